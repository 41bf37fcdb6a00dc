import { z } from 'zod';
import { DEFAULT_ALGORITHMS } from '../../generators/algorithms/index.ts';
import type { Results } from '../../reports/results/schema.ts';
import type { RobotOptions } from '../../robots/assembly/options.ts';
import { loadRobot as readRobot } from '../../robots/formats/load.ts';
import { check } from '../../robots/json.ts';
import type { Robot } from '../../robots/model.ts';
import { completeSettings } from '../backends/common/settings.ts';
import { withScene } from '../workloads/scene.ts';
import type { COMMON, GeneratedFile } from './generate/target.ts';
import type { TARGETS } from './generate/targets.ts';
import { accepting, checkOptions, type Given, strayOptions } from './options/check.ts';
import type { BENCH, PLAN, precision, WORK } from './options/shapes.ts';
import { workloadsAsked } from './options/workloads.ts';
import type { Plan } from './plan/run.ts';

type AnyTarget = (typeof TARGETS)[number];
type AllOf<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** Each option is the command line's flag of the same name, and has its default. */
export type WorkOptions = Given<typeof WORK & { precision: typeof precision }>;
export type BenchOptions = Given<typeof BENCH>;
export type PlanOptions = Given<typeof PLAN>;
export type GenerateOptions = Given<typeof COMMON & AllOf<AnyTarget['options']>> & {
  readonly target?: AnyTarget['name'];
};

const ROBOT = {
  floating: z.boolean(),
  lock: z.record(z.string(), z.number()),
  mimic: z.boolean(),
  armature: z.union([z.literal('file'), z.record(z.string(), z.union([z.number(), z.literal('file')]))]),
  parameters: z.array(z.string()),
  srdf: z.string(),
} satisfies Record<keyof RobotOptions, z.ZodType>;

const loaded = accepting<Robot>('what loadRobot gives, once awaited', (robot) => Array.isArray(robot?.bodies));

/** A built-in robot by its name, or the robot in a file. Throws `InputError`. */
export async function loadRobot(nameOrPath: string, options: RobotOptions = {}): Promise<Robot> {
  checkOptions(ROBOT, options);
  const robot = await readRobot(check(z.string(), nameOrPath, undefined, ['nameOrPath']), options);
  return { ...robot, warnings: [...robot.warnings, ...strayOptions(ROBOT, options, 'loadRobot')] };
}

/** The files that `torquebench generate` would write. Nothing is written. */
export async function generate(robot: Robot, options: GenerateOptions = {}): Promise<GeneratedFile[]> {
  const { generateFiles } = await import('./generate/targets.ts');
  return generateFiles(check(loaded, robot, undefined, ['robot']), options);
}

/** What `torquebench bench` would write to results.json. A variant that is wrong is a row, and no exception. */
export async function bench(robot: Robot, options: BenchOptions = {}): Promise<Results> {
  const [{ runBench }, { BENCH }] = await Promise.all([import('./bench/run.ts'), import('./options/shapes.ts')]);
  const { precision = 'f32', backend, arch, threads, launcher, ...request } = checkOptions(BENCH, options);
  const settings = completeSettings({ backend, arch, threads, launcher, notify: request.notify });
  for (const stray of strayOptions(BENCH, options, 'bench')) settings.notify(`warning: ${stray}`);
  const workloads = workloadsAsked(
    check(loaded, robot, undefined, ['robot']),
    await withScene(robot, request),
    DEFAULT_ALGORITHMS,
  );
  const verify = request.verify ? (options.precision ? 'timed' : 'both') : undefined;
  return (await runBench({ ...request, workloads, precision, verify }, settings)).results;
}

/** The path that `torquebench plan` would write. Finding none is a status with its cause, and no exception. */
export async function plan(robot: Robot, options: PlanOptions = {}): Promise<Plan> {
  const [{ PLAN }, { queryOf }, { runPlan }] = await Promise.all([
    import('./options/shapes.ts'),
    import('./plan/query.ts'),
    import('./plan/run.ts'),
  ]);
  const request = checkOptions(PLAN, options);
  for (const stray of strayOptions(PLAN, options, 'plan')) request.notify?.(`warning: ${stray}`);
  return runPlan(robot, await queryOf(check(loaded, robot, undefined, ['robot']), request), request.notify);
}
