// How deep a path goes into anything, at any point of it and not only at samples.

import type { Scene } from '../robots/collision/scene.ts';
import type { Body, Robot, Sphere } from '../robots/model.ts';
import { bodyTransforms } from './bodies.ts';
import { rosterOf } from './clearance.ts';
import { bodyPoses, linkPose } from './kinematics.ts';
import { separationFrom, separationOfPoints } from './solids.ts';
import { pointToOuter, transformOf, type Vector } from './spatial.ts';

export interface Intrusion {
  readonly depth: number;
  readonly link: number;
  readonly other: { readonly obstacle: number } | { readonly link: number };
  /** The waypoint before it. */
  readonly segment: number;
}

/** A sphere against an obstacle, or against another sphere. */
interface Test {
  readonly sphere: number;
  readonly obstacle: number;
  readonly partner: number;
  /** The most that its distance changes over the whole segment. */
  readonly speed: number;
}

/** No point is deeper than the deepest that is found by more than this, in metres. */
export const DEPTH_PRECISION = 2e-5;

const positionOf = ({ joint: { follows }, qIndex }: Body, q: Vector): number =>
  follows ? follows.multiplier * q[qIndex] + follows.offset : q[qIndex];

/** For each body that carries the sphere, the most that its joint moves the centre: no lever outreaches its links. */
function travelsOf({ links, bodies }: Robot, { link, centre }: Sphere, from: Vector, to: Vector): Map<number, number> {
  const travels = new Map<number, number>();
  let lever = Math.hypot(...pointToOuter(transformOf(links[link].placement), centre));
  for (let index = links[link].body; index >= 0; index = bodies[index].parent) {
    const body = bodies[index];
    const [first, last, slides] = [positionOf(body, from), positionOf(body, to), body.joint.type === 'prismatic'];
    travels.set(index, Math.abs(last - first) * (slides ? 1 : lever));
    lever += Math.hypot(...body.placement.translation) + (slides ? Math.max(Math.abs(first), Math.abs(last)) : 0);
  }
  return travels;
}

/** A joint that carries both leaves their distance alone. */
function travelApart(own: ReadonlyMap<number, number>, other?: ReadonlyMap<number, number>): number {
  let total = 0;
  for (const [body, travel] of own) if (!other?.has(body)) total += travel;
  return total;
}

/**
 * The deepest point of a path of straight lines in q, for a robot whose joints turn or slide. Where no point is deeper
 * than `allowed`, it may give a shallower one or none. Each segment is halved until the distance in the middle of every
 * piece, less the most that it can change within the piece, rules that piece out.
 */
export function deepestOnPath(robot: Robot, path: readonly Vector[], scene: Scene, allowed = 0): Intrusion | undefined {
  const { spheres, pairs } = rosterOf(robot);
  const measures = scene.map(separationFrom);
  let deepest: Intrusion | undefined;

  /** Gives the tests that could be too deep within `half` of the segment from q. */
  function doubtful(tests: readonly Test[], segment: number, q: Vector, half: number): Test[] {
    const bodies = bodyPoses(robot, bodyTransforms(robot, q));
    const centres: Vector[] = [];
    const centreOf = (i: number): Vector =>
      (centres[i] ??= pointToOuter(linkPose(robot.links[spheres[i].link], bodies), spheres[i].centre));
    return tests.filter(({ sphere, obstacle, partner, speed }) => {
      const [centre, { link, radius }] = [centreOf(sphere), spheres[sphere]];
      const depth =
        partner < 0
          ? radius - measures[obstacle](centre).distance
          : radius + spheres[partner].radius - separationOfPoints(centre, centreOf(partner)).distance;
      if (depth > (deepest?.depth ?? 0)) {
        deepest = { depth, link, other: partner < 0 ? { obstacle } : { link: spheres[partner].link }, segment };
      }
      return depth + speed * half > Math.max(allowed, (deepest?.depth ?? 0) + DEPTH_PRECISION);
    });
  }

  for (const [segment, from] of path.slice(0, Math.max(1, path.length - 1)).entries()) {
    const to = path[segment + 1] ?? from;
    const travels = spheres.map((sphere) => travelsOf(robot, sphere, from, to));
    const search = (tests: readonly Test[], middle: number, half: number): void => {
      const q = from.map((entry, i) => entry + (to[i] - entry) * middle);
      const left = doubtful(tests, segment, q, half);
      if (left.length > 0) for (const side of [-1, 1]) search(left, middle + (side * half) / 2, half / 2);
    };
    const againstScene = travels.flatMap((own, sphere) => {
      const speed = travelApart(own);
      return scene.map((_, obstacle) => ({ sphere, obstacle, partner: -1, speed }));
    });
    const againstItself = pairs.map(([sphere, partner]) => {
      const speed = travelApart(travels[sphere], travels[partner]) + travelApart(travels[partner], travels[sphere]);
      return { sphere, obstacle: -1, partner, speed };
    });
    search([...againstScene, ...againstItself], 0.5, 0.5);
  }
  return deepest;
}
