// Seeded obstacles about a robot.

import { sphereCentres } from '../../reference/clearance.ts';
import type { Vector } from '../../reference/spatial.ts';
import { type Obstacle, type Scene, SOLID_TYPES, type SolidType } from '../../robots/collision/scene.ts';
import { vector } from '../../robots/geometry.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Robot, Vector3 } from '../../robots/model.ts';
import { pick } from './random.ts';
import { configuration } from './states.ts';

/** States that share a scene, and so a launch. */
export interface Showing {
  readonly scene: Scene;
  readonly states: readonly Vector[];
}

/** A point at that distance from another, in any direction. */
export function pointFrom(from: Vector, distance: number, draw: Draw): Vector3 {
  const [z, angle] = [draw(-1, 1), draw(0, 2 * Math.PI)];
  const direction = [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  return vector((i) => from[i] + distance * direction[i]);
}

/** No part of it is further than `size` from its centre. Its quaternion is not of unit length, as it need not be. */
export function randomObstacle(type: SolidType, position: Vector3, size: number, draw: Draw): Obstacle {
  const bounds = { box: [1.15, 1.15, 1.15], sphere: [1], cylinder: [1.4, 0.7] }[type];
  const orientation = [draw(-1, 1), draw(-1, 1), draw(-1, 1), draw(0.2, 1) * pick([1, -1], draw)] as const;
  return { name: type, type, position, orientation, dimensions: bounds.map((most) => size * most * draw(0.25, 1)) };
}

/** The furthest that a sphere's surface is from the first one's centre, at q. */
export function spanOf(robot: Robot, q: Vector): number {
  const { spheres, centres } = sphereCentres(robot, q);
  const reaches = centres.map(
    (centre, i) => Math.hypot(...vector((k) => centre[k] - centres[0][k])) + spheres[i].radius,
  );
  return Math.max(1e-3, ...reaches);
}

/** Solids of each kind in turn, small enough and far enough out that the nearest differs from state to state. */
export function randomScene(robot: Robot, count: number, draw: Draw): Obstacle[] {
  const q = configuration(robot, 'random', draw);
  const [span, { centres }] = [spanOf(robot, q), sphereCentres(robot, q)];
  return Array.from({ length: count }, (_, index) => {
    const position = pointFrom(centres[0], span * draw(0.7, 1.3), draw);
    return randomObstacle(SOLID_TYPES[index % SOLID_TYPES.length], position, (span * 0.6) / Math.cbrt(count), draw);
  });
}
