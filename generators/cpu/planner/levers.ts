// How far a body's spheres can be from each joint that carries them, which bounds how fast they move.

import { dot, scale, transformPoint } from '../../../robots/geometry.ts';
import type { Robot } from '../../../robots/model.ts';
import { type Ball, distance } from './balls.ts';
import { anchorOf, type Hull } from './hulls.ts';

interface Levers {
  /** From the hull's own body to the root: a bound on the distance of any centre from that body's axis. */
  readonly levers: readonly { readonly body: number; readonly length: number }[];
  /** A bound on the distance of any point of the hull's spheres from the anchor. */
  readonly reach: number;
}

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

/**
 * `path` has the bodies from the root to the hull's. Every slide is at zero; the planner adds their travel. Each centre is
 * followed as a ball that holds all its places.
 */
export function leversOf(robot: Robot, hull: Hull, path: readonly number[]): Levers {
  const balls = [hull, ...hull.clusters, ...hull.clusters.flatMap(({ spheres }) => spheres)];
  let places: Ball[] = balls.map(({ centre }) => ({ centre, radius: 0 }));
  const levers = path.toReversed().map((body) => {
    const { joint, placement } = robot.bodies[body];
    const swept = places.map(({ centre, radius }) => {
      const onAxis = scale(joint.axis, dot(joint.axis, centre));
      return { centre: onAxis, radius: radius + distance(centre, onAxis) };
    });
    places = (joint.type === 'revolute' ? swept : places).map(({ centre, radius }) => ({
      centre: transformPoint(placement, centre),
      radius,
    }));
    return { body, length: largest(swept.map(({ radius }) => radius)) };
  });
  const origin = hull.body < 0 ? ([0, 0, 0] as const) : anchorOf(robot);
  return {
    levers,
    reach: largest(places.map(({ centre, radius }, i) => distance(centre, origin) + radius + balls[i].radius)),
  };
}
