// Says why there is no path.

import type { Intrusion } from '../../../reference/path.ts';
import { rangeOf } from '../../../robots/collision/plannable.ts';
import type { Scene } from '../../../robots/collision/scene.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import type { Body, Robot } from '../../../robots/model.ts';
import { quote } from '../../../robots/names.ts';
import type { Answer, Query } from './planner.ts';

type Collision = Pick<Intrusion, 'link' | 'other' | 'depth'>;

export function collisionText({ links }: Robot, scene: Scene, { link, other, depth }: Collision): string {
  const object = (index: number): string => (scene[index].name ? quote(scene[index].name) : `scene[${index}]`);
  const inside = 'link' in other ? `the link ${quote(links[other.link].name)}` : `the object ${object(other.obstacle)}`;
  return `the link ${quote(links[link].name)} is ${Number((depth * 1000).toPrecision(3))} mm inside ${inside}`;
}

function inCollision(robot: Robot, scene: Scene, { collision }: Answer): string {
  const { link, obstacle, otherLink, depth } = collision as NonNullable<Answer['collision']>;
  const text = collisionText(robot, scene, { link, depth, other: obstacle < 0 ? { link: otherLink } : { obstacle } });
  return `${text}.${obstacle < 0 ? ' If these two may overlap, disable the pair in the file for --srdf.' : ''}`;
}

/** Names the joint, or the follower of it, that is farthest outside. */
function outsideLimits(robot: Robot, q: readonly number[], { joint: entry = 0 }: Answer): string {
  const excess = (body: Body): number => Math.max(rangeOf(body).lower - q[entry], q[entry] - rangeOf(body).upper);
  const { name, limits, follows } = robot.bodies
    .filter(({ qIndex }) => qIndex === entry)
    .reduce((worst, body) => (excess(body) > excess(worst) ? body : worst)).joint;
  const position = follows ? follows.multiplier * q[entry] + follows.offset : q[entry];
  const place = follows ? `follows ${quote(follows.joint)} to` : 'is at';
  const isBelow = position < (limits.lower ?? -Infinity);
  const limit = isBelow ? `below its lower limit of ${limits.lower}` : `above its upper limit of ${limits.upper}`;
  return `the joint ${quote(name)} ${place} ${Number(position.toPrecision(12))}, ${limit}.`;
}

export function causeOf(
  robot: Robot,
  { scene, start, goal, held, timeLimit }: Query,
  answer: Answer,
): string | undefined {
  switch (answer.status) {
    case 'solved':
      return undefined;
    case 'timed_out':
      return `No path was found in ${timeLimit} s. There may be none; if there is, a longer --time-limit may find it.`;
    case 'blocked':
      return `There is no path: only ${quote(entryNames(robot, 'q')[held.indexOf(false)])} moves, and its way is blocked.`;
    case 'start_in_collision':
      return `The start is in collision: ${inCollision(robot, scene, answer)}`;
    case 'goal_in_collision':
      return `The goal is in collision: ${inCollision(robot, scene, answer)}`;
    case 'start_outside_limits':
      return `The start is outside the limits: ${outsideLimits(robot, start, answer)}`;
    case 'goal_outside_limits':
      return `The goal is outside the limits: ${outsideLimits(robot, goal, answer)}`;
    case 'beyond_precision':
      return 'No path can be proved free: the start or goal is nearer to something than single precision can tell at such distances or angles. Bring the joints nearer to zero, or make the largest round obstacle a box.';
  }
}
