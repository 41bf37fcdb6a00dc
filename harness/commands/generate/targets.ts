import { z } from 'zod';
import type { Progress } from '../../../reports/terminal/progress.ts';
import type { Robot } from '../../../robots/model.ts';
import { withScene } from '../../workloads/scene.ts';
import { checkOptions, type Shape, strayOptions } from '../options/check.ts';
import { c } from './c.ts';
import { cpp } from './cpp.ts';
import { cuda } from './cuda.ts';
import { python } from './python.ts';
import { COMMON, type GeneratedFile, type Target } from './target.ts';

/** The first is the default. */
export const TARGETS = [cuda, cpp, c, python] as const;

/** The options that are some target's own. */
export const TARGET_OPTIONS: Shape = Object.assign({}, ...TARGETS.map(({ options }) => options));

/** Checks the options, as the library and the command line give them, and hands them to their target. */
export async function generateFiles(robot: Robot, options: object, progress?: Progress): Promise<GeneratedFile[]> {
  const shared = { ...COMMON, target: z.enum(TARGETS.map(({ name }) => name)) };
  const request = checkOptions(shared, options);
  const target: Target = TARGETS.find(({ name }) => name === request.target) ?? TARGETS[0];
  // A value that no target takes is an error even where the option does not apply.
  const own = checkOptions({ ...TARGET_OPTIONS, ...target.options }, options);
  const strays = strayOptions({ ...shared, ...target.options }, options, `the target ${target.name}`);
  for (const stray of strays) request.notify?.(`warning: ${stray}`);
  return target.generate({ ...(await withScene(robot, request)), robot, progress }, own);
}
