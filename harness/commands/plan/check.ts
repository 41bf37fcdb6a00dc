// Holds a path to the planner's promises, by the reference alone.

import { DEPTH_PRECISION, deepestOnPath } from '../../../reference/path.ts';
import type { Robot } from '../../../robots/model.ts';
import { quote } from '../../../robots/names.ts';
import { collisionText } from './causes.ts';
import type { Query } from './planner.ts';

type Path = readonly (readonly number[])[];

/** In metres. */
const DEEPEST_ALLOWED = 1e-3;

/** A start or goal may be a rounding error outside a limit, and a joint that is held stays there. */
function jointOutside({ bodies }: Robot, { held }: Query, q: readonly number[]): string | undefined {
  return bodies.find(({ qIndex, joint: { limits, follows = { multiplier: 1, offset: 0 } } }) => {
    const position = follows.multiplier * q[qIndex] + follows.offset;
    return !held[qIndex] && !(position >= (limits.lower ?? -Infinity) && position <= (limits.upper ?? Infinity));
  })?.joint.name;
}

/** What is wrong with the path, or nothing. */
export function faultOfPath(robot: Robot, query: Query, path: Path): string | undefined {
  const { start, goal, held, scene } = query;
  if (path.length < 2 || path.some((q) => q.length !== robot.nq)) return 'it is not a list of waypoints';
  const isAt = (q: readonly number[], end: readonly number[]): boolean => q.every((entry, i) => entry === end[i]);
  if (!isAt(path[0], start) || !isAt(path[path.length - 1], goal)) return 'it does not join the start to the goal';
  if (path.some((q) => q.some((entry, i) => held[i] && entry !== start[i]))) return 'it moves a joint that is held';
  for (const q of path.slice(1, -1)) {
    const joint = jointOutside(robot, query, q);
    if (joint !== undefined) return `it takes ${quote(joint)} outside its limits`;
  }
  const deepest = deepestOnPath(robot, path, scene, DEEPEST_ALLOWED);
  if (!deepest || deepest.depth + DEPTH_PRECISION <= DEEPEST_ALLOWED) return undefined;
  return `after waypoint ${deepest.segment + 1}, ${collisionText(robot, scene, deepest)}`;
}
