// What a planner needs of a robot: joints with one coordinate each, and the range of each.

import { InputError } from '../errors.ts';
import { isAxial } from '../joints/index.ts';
import type { Body, Robot } from '../model.ts';
import { quote } from '../names.ts';
import { partsOf } from './parts.ts';

/** Why no path can be planned for a robot that has spheres, or nothing where one can. */
export function whyUnplannable({ name, bodies, loops }: Robot): string | undefined {
  const wide = bodies.find(({ joint }) => !isAxial(joint.type))?.joint;
  if (wide) {
    const remedy = wide.type === 'floating' ? 'Fix it in place, or write it as' : 'Lock it, or write it as';
    const cause = `${quote(wide.name)} is a ${wide.type} joint, and a path is made of straight lines in q`;
    return `${cause}. ${remedy} a chain of revolute and prismatic joints.`;
  }
  if (loops?.length) {
    const cause = `${quote(loops[0].name)} is a closed loop, which a straight line in q would tear open`;
    return `${cause}. Take it out of the model, and lock the joints that it moves or make them mimic joints.`;
  }
  return bodies.length === 0 ? `${name} has no joint that moves.` : undefined;
}

export function requirePlannable(robot: Robot): void {
  const reason = whyUnplannable(robot);
  if (reason) throw new InputError(`No path can be planned: ${reason}`);
  partsOf(robot);
}

interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** The positions of its entry of q that keep one joint inside its limits. */
export function rangeOf({ joint: { limits, follows } }: Body): Range {
  const { lower = -Infinity, upper = Infinity } = limits;
  if (!follows) return { lower, upper };
  const { multiplier, offset } = follows;
  if (multiplier === 0) {
    return lower <= offset && offset <= upper
      ? { lower: -Infinity, upper: Infinity }
      : { lower: Infinity, upper: -Infinity };
  }
  /** Steps inward until the follower's own rounding is inside too. */
  const leading = (limit: number, inward: number): number => {
    let position = (limit - offset) / multiplier;
    const step = (inward * Number.EPSILON * (Math.abs(limit) + Math.abs(offset))) / multiplier;
    while (inward * (multiplier * position + offset - limit) < 0) position += step;
    return position;
  };
  const [first, second] = [leading(lower, 1), leading(upper, -1)];
  return multiplier > 0 ? { lower: first, upper: second } : { lower: second, upper: first };
}

/** For each entry of q, what its joint and that joint's followers allow. */
export function rangesOf({ bodies, nq }: Robot): Range[] {
  return Array.from({ length: nq }, (_, entry) => {
    const ranges = bodies.filter(({ qIndex }) => qIndex === entry).map(rangeOf);
    return {
      lower: Math.max(...ranges.map(({ lower }) => lower)),
      upper: Math.min(...ranges.map(({ upper }) => upper)),
    };
  });
}
