import { rangesOf } from '../../../robots/collision/plannable.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import type { Robot } from '../../../robots/model.ts';
import { quote } from '../../../robots/names.ts';
import { WrongResultError } from '../../check/errors.ts';
import { causeOf } from './causes.ts';
import { faultOfPath } from './check.ts';
import { type Answer, askPlanner, buildPlanner, type Query } from './planner.ts';

export interface Plan {
  readonly status: Answer['status'];
  /** Waypoints in the order of q, from the start to the goal. Empty unless it is solved. */
  readonly path: readonly (readonly number[])[];
  /** Why there is no path. */
  readonly cause?: string;
  /** The planner's own time, without its build and the reference's check. */
  readonly searchSeconds: number;
  readonly shorteningSeconds: number;
}

export function lengthOf(path: Plan['path']): number {
  const steps = path.slice(1).map((q, at) => Math.hypot(...q.map((entry, i) => entry - path[at][i])));
  return steps.reduce((total, step) => total + step, 0);
}

function roundedEnds(robot: Robot, query: Query): string[] {
  const names = entryNames(robot, 'q');
  return (['start', 'goal'] as const).flatMap((end) =>
    rangesOf(robot).flatMap(({ lower, upper }, entry) => {
      const excess = Math.max(lower - query[end][entry], query[end][entry] - upper);
      const outside = `${excess.toPrecision(2)} outside its limits, which is taken for rounding`;
      return excess > 0 ? [`The ${end} has ${quote(names[entry])} ${outside}.`] : [];
    }),
  );
}

/** Gives only a path that the reference has checked, and throws `WrongResultError` for one that fails. */
export async function runPlan(robot: Robot, query: Query, notify?: (message: string) => void): Promise<Plan> {
  const [answer] = await askPlanner([await buildPlanner(robot)], [query]);
  const { status, path, searchSeconds, shorteningSeconds } = answer;
  const plan = { status, path, searchSeconds, shorteningSeconds };
  if (status !== 'solved') return { ...plan, cause: causeOf(robot, query, answer) };
  const fault = faultOfPath(robot, query, path);
  if (fault)
    throw new WrongResultError(
      `The planner's path fails the reference's check, which is a fault in torquebench: ${fault}.`,
    );
  for (const warning of roundedEnds(robot, query)) notify?.(`warning: ${warning}`);
  return plan;
}
