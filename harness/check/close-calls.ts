// Scenes in which a kernel that culls or stops early is wrong unless it is exactly right to.

import { narrowestGaps, sphereCentres } from '../../reference/clearance.ts';
import { addScaled, innerProduct, scaled, zeros } from '../../reference/matrix.ts';
import { multiplyQuaternions, quaternionOf } from '../../reference/quaternion.ts';
import { separationOfPoints } from '../../reference/solids.ts';
import { cross, type Vector } from '../../reference/spatial.ts';
import { type Obstacle, type Scene, SOLID_TYPES, type SolidType } from '../../robots/collision/scene.ts';
import { vector } from '../../robots/geometry.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Robot } from '../../robots/model.ts';
import { pick } from './random.ts';
import { pointFrom, randomObstacle, type Showing } from './scenes.ts';
import { configuration } from './states.ts';

const ATTEMPTS = 24;
const MOST_LINKS = 24;

/**
 * The obstacle between two copies that are smaller by `margin` all round. Whichever way a kernel goes through them, the
 * narrowest gap so far is then only just wider than the one that it must not skip.
 */
export function betweenRivals(obstacle: Obstacle, margin: number): Obstacle[] {
  const isRadius = (place: number): boolean => ({ box: -1, sphere: 0, cylinder: 1 })[obstacle.type] === place;
  const dimensions = obstacle.dimensions.map((size, place) => Math.max(0, size - (isRadius(place) ? 1 : 2) * margin));
  const rival = { ...obstacle, dimensions };
  return [rival, obstacle, rival];
}

/** In its own frame, a point of the solid that is furthest from its centre. */
function farthestPoint({ type, dimensions: [a, b, c] }: Obstacle): Vector {
  return { box: [a / 2, b / 2, c / 2], sphere: [a, 0, 0], cylinder: [b, 0, a / 2] }[type];
}

/** A solid whose corner or rim lies at `tip`, with its centre further along `away`. A ball around it is then no nearer. */
function pointingAt(type: SolidType, tip: Vector, away: Vector, size: number, draw: Draw): Obstacle {
  const solid = randomObstacle(type, [0, 0, 0], size, draw);
  const { distance, direction: inward } = separationOfPoints(zeros(3), farthestPoint(solid));
  const shortest = [...cross(inward, away), 1 + innerProduct(inward, away)];
  const [x, y, z, w] = multiplyQuaternions(quaternionOf(scaled(away, draw(0, 2 * Math.PI))), shortest);
  return { ...solid, position: vector((i) => tip[i] + distance * away[i]), orientation: [x, y, z, w] };
}

/** Such a solid just off the sphere of a link that stands out furthest, where a ball around the link is no nearer either. */
function offTheEnd(robot: Robot, link: number, type: SolidType, span: number, draw: Draw): Showing | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const q = configuration(robot, 'random', draw);
    const { spheres, centres } = sphereCentres(robot, q);
    const own = [...spheres.keys()].filter((i) => spheres[i].link === link);
    const middle = own.reduce((sum, i) => addScaled(sum, centres[i], 1 / own.length), zeros(3));
    // A little to the side, since a lone sphere has no outer end.
    const from = pointFrom(middle, 0.01 * span, draw);
    const reachOf = (i: number): number => separationOfPoints(centres[i], from).distance + spheres[i].radius;
    const end = pick(own.toSorted((a, b) => reachOf(b) - reachOf(a)).slice(0, 1 + attempt), draw);
    const { direction } = separationOfPoints(centres[end], from);
    const tip = addScaled(centres[end], direction, spheres[end].radius + span * draw(0, 0.05) * 0.8 ** attempt);
    const scene = [pointingAt(type, tip, direction, 0.3 * span, draw)];
    if (narrowestGaps(robot, q, scene).environment[0].sphere === spheres[end]) return { scene, states: [q] };
  }
  return undefined;
}

/** One for each link, with the kinds of solid in turn, and one at least for each kind. */
export function tightBounds(robot: Robot, span: number, draw: Draw): Showing[] {
  const links = [...new Set(robot.collision?.spheres.map(({ link }) => link))].slice(-MOST_LINKS).reverse();
  return Array.from({ length: Math.max(links.length, 2 * SOLID_TYPES.length) }).flatMap(
    (_, turn) => offTheEnd(robot, links[turn % links.length], SOLID_TYPES[turn % SOLID_TYPES.length], span, draw) ?? [],
  );
}

/** Solids all through the robot at q, so that the first that is hit is seldom the deepest. */
export function overlapping(robot: Robot, q: Vector, span: number, draw: Draw): Scene {
  const { centres } = sphereCentres(robot, q);
  return Array.from({ length: 9 }, (_, index) => {
    const position = pointFrom(pick(centres, draw), span * draw(0, 0.1), draw);
    return randomObstacle(SOLID_TYPES[index % SOLID_TYPES.length], position, 0.2 * span, draw);
  });
}
