// Balls around spheres, which let one test stand for many.

import { vector } from '../../../robots/geometry.ts';
import type { Vector3 } from '../../../robots/model.ts';

export interface Ball {
  readonly centre: Vector3;
  readonly radius: number;
}

export const distance = (a: Vector3, b: Vector3): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

const ROUNDS = 200;

/** Holds them all, and is near the smallest that does: its centre takes ever shorter steps to the farthest. */
export function enclosing(balls: readonly Ball[]): Ball {
  let { centre } = balls[0];
  let best: Ball = { centre, radius: Infinity };
  for (let round = 2; round < ROUNDS; round++) {
    const from = centre;
    const reaches = balls.map((ball) => distance(from, ball.centre) + ball.radius);
    const radius = reaches.reduce((a, b) => Math.max(a, b));
    if (radius < best.radius) best = { centre, radius };
    const farthest = balls[reaches.indexOf(radius)].centre;
    centre = vector((i) => from[i] + (farthest[i] - from[i]) / round);
  }
  return best;
}

/** Splits them into runs of at most `most` that lie close together, each time along the axis that does that best. */
export function clustered<Member extends Ball>(balls: readonly Member[], most: number): (readonly Member[])[] {
  if (balls.length <= most) return [balls];
  const runs = Math.ceil(balls.length / most);
  const cut = Math.round((balls.length * Math.floor(runs / 2)) / runs);
  const splits = [0, 1, 2].map((axis) => {
    const sorted = balls.toSorted((a, b) => a.centre[axis] - b.centre[axis]);
    const halves = [sorted.slice(0, cut), sorted.slice(cut)];
    return { halves, size: enclosing(halves[0]).radius + enclosing(halves[1]).radius };
  });
  return splits.reduce((a, b) => (b.size < a.size ? b : a)).halves.flatMap((half) => clustered(half, most));
}
