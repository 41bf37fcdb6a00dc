// From the options of `plan`, and the files that they name, to what the planner is asked.

import { z } from 'zod';
import { requirePlannable } from '../../../robots/collision/plannable.ts';
import { type Scene, SOLIDS, type SolidType } from '../../../robots/collision/scene.ts';
import { InputError } from '../../../robots/errors.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import { expecting } from '../../../robots/json.ts';
import type { Robot } from '../../../robots/model.ts';
import { quote, suggest } from '../../../robots/names.ts';
import { accepting, type Checked } from '../options/check.ts';
import type { Query } from './planner.ts';

const DEFAULT_TIME_LIMIT = 5;

const number = z.number();
const vector = z.array(number).readonly();

const obstacle = z
  .object({
    name: z.string(),
    type: z.enum(Object.keys(SOLIDS) as SolidType[]),
    position: z.tuple([number, number, number]).readonly(),
    orientation: z.tuple([number, number, number, number]).readonly().default([0, 0, 0, 1]),
    dimensions: vector,
  })
  .refine(
    ({ type, dimensions }) => dimensions.length === SOLIDS[type].dimensions,
    expecting("an obstacle whose dimensions are a box's three sides, a radius, or a cylinder's height and radius"),
  );

export const PLAN = {
  /** A MoveIt planning scene's file, or the obstacles. */
  scene: z.union([z.string(), z.array(obstacle).readonly()]),
  /** A MoveIt motion plan request's file. */
  request: z.string(),
  /** In the order of q. Each replaces the request's. */
  start: vector,
  goal: vector,
  /** Joints that stay at their start. */
  hold: z.array(z.string()).readonly(),
  seed: z.int().min(0),
  /** In seconds. */
  timeLimit: number.positive(),
  /** Gets the warnings that the command line would print. */
  notify: accepting<(message: string) => void>('a function', (value) => typeof value === 'function'),
};

type Options = Checked<typeof PLAN>;

async function sceneOf(robot: Robot, { scene = [] }: Options): Promise<{ scene: Scene; warnings: readonly string[] }> {
  if (typeof scene !== 'string') return { scene, warnings: [] };
  return (await import('../../../robots/formats/moveit/scene.ts')).readScene(scene, robot);
}

function endOf(robot: Robot, end: 'start' | 'goal', q: readonly number[] | undefined): readonly number[] {
  if (!q) throw new InputError(`There is no ${end}. Give --request, or --start and --goal.`);
  if (q.length === robot.nq) return q;
  const names = entryNames(robot, 'q').map(quote).join(', ');
  throw new InputError(`The ${end} has ${q.length} positions, but needs ${robot.nq}: those of ${names}.`);
}

export async function queryOf(robot: Robot, options: Options): Promise<Query> {
  requirePlannable(robot);
  const { scene, warnings } = await sceneOf(robot, options);
  const request =
    options.request === undefined
      ? undefined
      : (await import('../../../robots/formats/moveit/request.ts')).readRequest(options.request, robot);
  for (const warning of [robot.collision?.warnings, warnings, request?.warnings].flatMap((some) => some ?? [])) {
    options.notify?.(`warning: ${warning}`);
  }

  const names = entryNames(robot, 'q');
  const { hold = [], seed = 0, timeLimit = request?.timeLimit ?? DEFAULT_TIME_LIMIT } = options;
  const stray = hold.find((name) => !names.includes(name));
  if (stray !== undefined) throw new InputError(`q has no joint ${quote(stray)} to hold. ${suggest(stray, names)}`);

  const isLeftOut = (entry: number): boolean => !options.goal && request?.moves[entry] === false;
  const start = endOf(robot, 'start', options.start ?? request?.start);
  const goal = endOf(robot, 'goal', options.goal ?? request?.goal).map((value, i) => (isLeftOut(i) ? start[i] : value));
  const held = names.map((name, entry) => hold.includes(name) || isLeftOut(entry));
  const torn = held.findIndex((isHeld, entry) => isHeld && goal[entry] !== start[entry]);
  if (torn >= 0) {
    throw new InputError(`${quote(names[torn])} is held at ${start[torn]}, but its goal is ${goal[torn]}.`);
  }
  return { scene, start, goal, held, seed, timeLimit };
}
