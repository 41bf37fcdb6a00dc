// Each body's spheres in a tree of balls, and the pairs of those that are tested against each other.

import { partsOf, testedPairs } from '../../../robots/collision/parts.ts';
import { transformPoint, vector } from '../../../robots/geometry.ts';
import type { Robot, Vector3 } from '../../../robots/model.ts';
import { type Ball, clustered, enclosing } from './balls.ts';

/** Spheres of one link that lie close together. */
interface Cluster extends Ball {
  readonly link: number;
  readonly spheres: readonly Ball[];
}

/** All the spheres of one body, or of the world, in its frame. */
export interface Hull extends Ball {
  readonly body: number;
  readonly clusters: readonly Cluster[];
}

interface HullPair {
  readonly hulls: readonly [Hull, Hull];
  /** A cluster of the first hull, and those of the second that it is tested against. */
  readonly rows: readonly { readonly cluster: Cluster; readonly others: readonly Cluster[] }[];
}

/** The planner's origin, which lies at the first joint so that a robot far from the world's keeps its digits. */
export const anchorOf = (robot: Robot): Vector3 => robot.bodies[0].placement.translation;

/** The last body comes first, since the tips of a robot hit the most. The world comes last. */
export function hullsOf(robot: Robot): Hull[] {
  const anchor = anchorOf(robot);
  const clusters = partsOf(robot).flatMap(({ link, spheres }): Cluster[] => {
    const { body, placement } = robot.links[link];
    const inBody = spheres.map(({ centre, radius }) => {
      const placed = transformPoint(placement, centre);
      return { centre: body < 0 ? vector((i) => placed[i] - anchor[i]) : placed, radius };
    });
    const most = Math.max(4, Math.ceil(Math.sqrt(spheres.length)));
    return clustered(inBody, most).map((members) => ({ ...enclosing(members), link, spheres: members }));
  });
  const bodies = new Set(clusters.map(({ link }) => robot.links[link].body));
  return [...bodies]
    .sort((a, b) => b - a)
    .map((body) => {
      const own = clusters.filter(({ link }) => robot.links[link].body === body);
      return { ...enclosing(own.flatMap(({ spheres }) => spheres)), body, clusters: own };
    });
}

export function hullPairs(robot: Robot, hulls: readonly Hull[]): HullPair[] {
  const parts = partsOf(robot);
  const key = (a: number, b: number): number => Math.min(a, b) * robot.links.length + Math.max(a, b);
  const tested = new Set(testedPairs(robot, parts).map(([a, b]) => key(parts[a].link, parts[b].link)));
  return hulls.flatMap((first, index) =>
    hulls.slice(index + 1).flatMap((second): HullPair[] => {
      const rows = first.clusters
        .map((cluster) => ({
          cluster,
          others: second.clusters.filter(({ link }) => tested.has(key(cluster.link, link))),
        }))
        .filter(({ others }) => others.length > 0);
      return rows.length > 0 ? [{ hulls: [first, second], rows }] : [];
    }),
  );
}
