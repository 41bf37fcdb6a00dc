import { z } from 'zod';
import type { Algorithm, AlgorithmOptions } from '../../../generators/ir/program/workload.ts';
import type { Row } from '../../../reports/results/schema.ts';
import { SOLID_TYPES, SOLIDS } from '../../../robots/collision/scene.ts';
import { expecting, isObject } from '../../../robots/json.ts';
import { findDevice } from '../../cost/index.ts';
import { MOST_PROBLEMS } from '../bench/run.ts';
import { accepting, type Shape } from './check.ts';

const texts = z.array(z.string()).readonly();
const callback = <Value>() => accepting<(value: Value) => void>('a function', (value) => typeof value === 'function');

export const precision = z.enum(['f32', 'f64']);

export const count = accepting<number>(
  `a whole number from 1 to ${MOST_PROBLEMS}`,
  (value) => Number.isInteger(value) && value >= 1 && value <= MOST_PROBLEMS,
);

const algorithm = accepting<string | Algorithm>(
  'a name, or an algorithm from defineAlgorithm',
  (value) => typeof value === 'string' || (isObject(value) && typeof value.signature === 'function'),
);

const figure = z.number();

const obstacle = z
  .object({
    name: z.string().default(''),
    type: z.enum(SOLID_TYPES),
    position: z.tuple([figure, figure, figure]).readonly(),
    orientation: z
      .tuple([figure, figure, figure, figure])
      .readonly()
      .refine((parts) => parts.some(Boolean), 'it must not be all zeros; no rotation is [0, 0, 0, 1]')
      .default([0, 0, 0, 1]),
    dimensions: z.array(figure.min(0)).readonly(),
  })
  .strict()
  .refine(
    ({ type, dimensions }) => dimensions.length === SOLIDS[type].dimensions,
    'a box has three dimensions, a sphere its radius, and a cylinder its height and radius',
  );

/** What is computed. `selectWorkloads` goes on to check the names and ranges. */
export const WORK = {
  /** Names of built-in algorithms, and algorithms from `defineAlgorithm`. */
  algorithms: z.array(algorithm).readonly(),
  frames: texts,
  externalForces: z.boolean(),
  integrator: z.enum(['euler', 'rk4']),
  dt: z.number(),
  steps: z.int(),
  contacts: z.array(z.union([z.string(), z.object({ type: z.enum(['point', 'weld']), frame: z.string() })])).readonly(),
  constrained: z.boolean(),
  stabilisation: z.number(),
  /** A MoveIt planning scene's file, or the obstacles. */
  scene: z.union([z.string(), z.array(obstacle).readonly()]),
  /** Gets the warnings that the command line would print. */
  notify: callback<string>(),
} satisfies Shape & Record<keyof AlgorithmOptions, z.ZodType>;

/** Where kernels run and are timed. */
export const RUN = {
  backend: z.enum(['auto', 'gpu', 'emulator']),
  arch: z.string().regex(/^sm_\d{2,3}[af]?$/, expecting('an architecture such as "sm_86"')),
  device: z.string().refine(findDevice),
  threads: count,
  /** A command and its arguments. */
  launcher: texts,
};

export const BENCH = {
  ...WORK,
  ...RUN,
  precision,
  variants: texts,
  header: z.string(),
  kernel: z.string(),
  /** The header takes only blocks whose rows are a multiple of this many threads. */
  blockMultiple: accepting<number>('a whole number from 1 to 1024', (n) => Number.isInteger(n) && n >= 1 && n <= 1024),
  /** As `-I`, `-D` and `--include`. */
  includeDirs: texts,
  defines: texts,
  includes: texts,
  peers: texts,
  batches: z.array(count).readonly(),
  processes: count,
  /** Adds `verify`'s checks; without `precision`, in both precisions. */
  verify: z.boolean(),
  seed: accepting<number>('a whole number', Number.isInteger),
  /** Runs only one of `count` parts. The first has the index 1. */
  shard: accepting<{ readonly index: number; readonly count: number }>(
    '{index, count}, with a whole index from 1 to the count',
    ({ index, count }) => [index, count].every(Number.isInteger) && index >= 1 && index <= count,
  ),
  /** Called as each row is finished, in no fixed order. */
  onRow: callback<Row>(),
};

export const PLAN = {
  scene: WORK.scene,
  /** A MoveIt motion plan request's file. */
  request: z.string(),
  /** In the order of q. Each replaces the request's. */
  start: z.array(figure).readonly(),
  goal: z.array(figure).readonly(),
  /** Joints that stay at their start. */
  hold: texts,
  seed: z.int().min(0),
  /** In seconds. */
  timeLimit: figure.positive(),
  notify: WORK.notify,
};
