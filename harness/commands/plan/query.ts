// From the options of `plan`, and the files that they name, to what the planner is asked.

import { requirePlannable } from '../../../robots/collision/plannable.ts';
import { InputError } from '../../../robots/errors.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import type { Robot } from '../../../robots/model.ts';
import { quote, suggest } from '../../../robots/names.ts';
import { withScene } from '../../workloads/scene.ts';
import type { Checked } from '../options/check.ts';
import type { PLAN } from '../options/shapes.ts';
import type { Query } from './planner.ts';

const DEFAULT_TIME_LIMIT = 5;

function endOf(robot: Robot, end: 'start' | 'goal', q: readonly number[] | undefined): readonly number[] {
  if (!q) throw new InputError(`There is no ${end}. Give --request, or --start and --goal.`);
  if (q.length === robot.nq) return q;
  const names = entryNames(robot, 'q').map(quote).join(', ');
  throw new InputError(`The ${end} has ${q.length} positions, but needs ${robot.nq}: those of ${names}.`);
}

export async function queryOf(robot: Robot, options: Checked<typeof PLAN>): Promise<Query> {
  requirePlannable(robot);
  const { scene = [] } = await withScene(robot, options);
  const request =
    options.request === undefined
      ? undefined
      : (await import('../../../robots/formats/moveit/request.ts')).readRequest(options.request, robot);
  for (const warning of [robot.collision?.warnings, request?.warnings].flatMap((some) => some ?? [])) {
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
