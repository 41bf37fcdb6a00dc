// Builds the C++ library's planner for a robot, and speaks to it as cuda/cpu/planner-driver.cpp says.

import { join } from 'node:path';
import { z } from 'zod';
import { plannerRobotHeader } from '../../../generators/cpu/planner/header.ts';
import { libraryNames } from '../../../generators/targets/cpp/identity.ts';
import { modelHeader } from '../../../generators/targets/cpp/model.ts';
import { type Scene, sceneNumbers } from '../../../robots/collision/scene.ts';
import { InputError } from '../../../robots/errors.ts';
import type { Robot } from '../../../robots/model.ts';
import { nativeTarget } from '../../backends/cpu/target.ts';
import { cachedBuild } from '../../toolchain/cache.ts';
import { compile } from '../../toolchain/compilers.ts';
import { failureOf, runTool } from '../../toolchain/process.ts';
import { cudaSources, libraryFiles } from '../../toolchain/sources.ts';

/** Vectors are in the order of q. */
export interface Query {
  readonly scene: Scene;
  readonly start: readonly number[];
  readonly goal: readonly number[];
  readonly held: readonly boolean[];
  readonly seed: number;
  readonly timeLimit: number;
  /** Checks to a radian, in place of the proof. */
  readonly resolution?: number;
}

const ANSWER = z.object({
  status: z.enum([
    'solved',
    'timed_out',
    'blocked',
    'start_in_collision',
    'goal_in_collision',
    'start_outside_limits',
    'goal_outside_limits',
    'beyond_precision',
  ]),
  searchSeconds: z.number(),
  shorteningSeconds: z.number(),
  path: z.array(z.array(z.number())),
  joint: z.int().optional(),
  collision: z.object({ link: z.int(), obstacle: z.int(), otherLink: z.int(), depth: z.number() }).optional(),
});

export type Answer = z.output<typeof ANSWER>;

const REFUSED = 2;

/** Gives the program's path. It serves every scene. */
export async function buildPlanner(robot: Robot): Promise<string> {
  const target = await nativeTarget();
  const files = {
    ...libraryFiles(),
    ...cudaSources('cpu/planner-driver.cpp'),
    'model.hpp': modelHeader(robot, libraryNames(robot, 'torquebench')),
    'planner/robot.hpp': plannerRobotHeader(robot),
  };
  const flags = [...target.flags, '-O2', '-I.'];
  const units = ['planner/plan.cpp', 'cpu/planner-driver.cpp', 'runtime/functions.cpp'];
  const folder = await cachedBuild({ kind: 'planner', key: [target, flags], files, outputs: ['plan'] }, async (cwd) => {
    const objects = units.map((_, index) => `${index}.o`);
    await Promise.all(
      units.map((unit, i) => compile(target.compiler, [...flags, '-c', unit, '-o', objects[i]], { cwd })),
    );
    await compile(target.compiler, [...flags, ...objects, '-o', 'plan'], { cwd });
  });
  return join(folder, 'plan');
}

function lineOf({ seed, timeLimit, resolution = 0, start, goal, held, scene }: Query): string {
  const numbers = [seed, timeLimit, resolution, start.length, ...start, ...goal, ...held.map(Number)];
  return `${numbers.concat(sceneNumbers(scene)).join(' ')}\n`;
}

/** Puts the queries to one run of a planner, which is a program and its arguments. */
export async function askPlanner([file, ...args]: readonly string[], queries: readonly Query[]): Promise<Answer[]> {
  const input = queries.map(lineOf).join('');
  const extraSeconds = queries.reduce((total, { timeLimit }) => total + timeLimit, 0);
  const result = await runTool(file, args, { input, extraSeconds, allowFailure: true });
  if (result.exitCode === REFUSED) throw new InputError(result.stderr.trim());
  const lines = result.stdout.split('\n').filter((line) => line !== '');
  if (result.exitCode !== 0 || lines.length !== queries.length) throw failureOf(file, result, result.stderr);
  return lines.map((line) => ANSWER.parse(JSON.parse(line)));
}
