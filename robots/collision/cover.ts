// Spheres that enclose a solid. It is cut into cells, and each sphere reaches the farthest point of its cell.

import type { Vector3 } from '../model.ts';

/** A solid about its own origin. Cylinders and capsules lie along z, and a capsule's length leaves out its caps. */
export type Solid =
  | { readonly type: 'sphere'; readonly radius: number }
  | { readonly type: 'cylinder' | 'capsule'; readonly radius: number; readonly length: number }
  | { readonly type: 'box' | 'ellipsoid'; readonly halves: Vector3 };

interface Ball {
  readonly centre: Vector3;
  readonly radius: number;
  /** No point of it is further than this from the solid. */
  readonly overhang: number;
}

/** The work of testing a robot against itself grows with the square of its spheres. */
const MOST_SPHERES = 16;

/** What one more sphere must take off the overhang, in metres. */
const SPHERE_PRICE = 1e-3;

const upTo = (most: number): number[] => Array.from({ length: Math.floor(most) }, (_, k) => k + 1);

/** The middles of `count` equal parts of the span from `-half` to `half`. */
const middles = (half: number, count: number): number[] => upTo(count).map((k) => (half * (2 * k - 1 - count)) / count);

const overhangOf = (balls: readonly Ball[]): number => Math.max(...balls.map(({ overhang }) => overhang));

function least<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}

/** A way to cut a solid. Its spheres are made only once it is chosen. */
interface Layout {
  readonly count: number;
  readonly overhang: number;
  balls(): Ball[];
}

function grid(halves: Vector3, counts: Vector3): Layout {
  const cell = halves.map((half, axis) => half / counts[axis]);
  const radius = Math.hypot(...cell);
  const overhang = radius - Math.min(...cell);
  const balls = (): Ball[] => {
    const [xs, ys, zs] = halves.map((half, axis) => middles(half, counts[axis]));
    return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Ball => ({ centre: [x, y, z], radius, overhang }))));
  };
  return { count: counts[0] * counts[1] * counts[2], overhang, balls };
}

function boxLayouts(halves: Vector3): Layout[] {
  return upTo(MOST_SPHERES).flatMap((x) =>
    upTo(MOST_SPHERES / x).flatMap((y) => upTo(MOST_SPHERES / x / y).map((z) => grid(halves, [x, y, z]))),
  );
}

/** Slices, each of a core that takes `core` of the radius, and a ring of `sectors` around it. Either may be absent. */
function slicedCylinder(outer: number, half: number, slices: number, sectors: number, core: number): Layout {
  const [thickness, inner, angle] = [half / slices, core * outer, Math.PI / sectors];
  const ballAt = (out: number, reach: number): Ball => {
    const radius = Math.hypot(reach, thickness);
    return { centre: [out, 0, 0], radius, overhang: radius - Math.min(outer - out, thickness) };
  };
  const inSector = (out: number): Ball =>
    ballAt(out, Math.max(...[inner, outer].map((r) => Math.hypot(r * Math.cos(angle) - out, r * Math.sin(angle)))));
  const middle = core > 0 ? [ballAt(0, inner)] : [];
  const places = sectors > 0 ? upTo(9).map((tenths) => inSector((outer * tenths) / 10)) : [];
  const ring = sectors > 0 ? [least(places, ({ overhang }) => overhang)] : [];
  const balls = (): Ball[] =>
    middles(half, slices).flatMap((z) => [
      ...middle.map((ball): Ball => ({ ...ball, centre: [0, 0, z] })),
      ...ring.flatMap(({ centre: [out], ...ball }) =>
        upTo(sectors).map(
          (k): Ball => ({ ...ball, centre: [out * Math.cos(2 * k * angle), out * Math.sin(2 * k * angle), z] }),
        ),
      ),
    ]);
  return { count: slices * (middle.length + sectors), overhang: overhangOf([...middle, ...ring]), balls };
}

/** Sectors and core: the whole disc, wedges, and rings about a core. */
const DISCS = [[0, 1], ...[3, 4, 5].map((k) => [k, 0]), ...[6, 7, 9, 11, 15].map((k) => [k, 0.5])];

function cylinderLayouts(radius: number, half: number): Layout[] {
  return DISCS.flatMap(([sectors, core]) =>
    upTo(MOST_SPHERES / (sectors + Math.ceil(core))).map((slices) =>
      slicedCylinder(radius, half, slices, sectors, core),
    ),
  );
}

/** A row whose neighbours meet on the capsule's side, and whose ends touch its tips. */
function capsuleRow(radius: number, half: number, count: number): Layout {
  const gaps = count - 1;
  // The root of (half - overhang)^2 = gaps^2 ((radius + overhang)^2 - radius^2).
  const linear = gaps ** 2 * radius + half;
  const overhang = half && half ** 2 / (linear + Math.sqrt(linear ** 2 + (gaps ** 2 - 1) * half ** 2));
  const ballAt = (k: number): Ball => ({
    centre: [0, 0, gaps && ((half - overhang) * (2 * k - 1 - count)) / gaps],
    radius: radius + overhang,
    overhang,
  });
  return { count, overhang, balls: () => upTo(count).map(ballAt) };
}

/** Slices across the longest axis. The farthest point of each is on one of its two rims. */
function slicedEllipsoid(halves: Vector3, count: number): Layout {
  const [short, middle, long] = halves.toSorted((a, b) => a - b);
  const focal = long ** 2 - short ** 2;
  const depthAt = (z: number): number =>
    Math.abs(z) * long < focal ? short * Math.sqrt(1 - z ** 2 / focal) : long - Math.abs(z);
  const rimAt = (z: number): number => middle * Math.sqrt(Math.max(0, 1 - (z / long) ** 2));
  const balls = middles(long, count).map((slice) => {
    const ends = [slice - long / count, slice + long / count];
    const ballAt = (z: number): Ball => {
      const radius = Math.max(...ends.map((end) => Math.hypot(end - z, rimAt(end))));
      const centre = ([0, 0, 0] as number[]).with(halves.indexOf(long), z) as unknown as Vector3;
      return { centre, radius, overhang: radius - depthAt(z) };
    };
    // From the second place, the two rims of a slice of a spheroid are equally far.
    return least([slice, slice * (1 - (middle / long) ** 2)].map(ballAt), ({ overhang }) => overhang);
  });
  return { count, overhang: overhangOf(balls), balls: () => balls };
}

function layoutsOf(solid: Exclude<Solid, { type: 'sphere' }>): Layout[] {
  switch (solid.type) {
    case 'box':
      return boxLayouts(solid.halves);
    case 'ellipsoid':
      return upTo(MOST_SPHERES).map((count) => slicedEllipsoid(solid.halves, count));
    case 'cylinder':
      return cylinderLayouts(solid.radius, solid.length / 2);
    case 'capsule':
      return upTo(MOST_SPHERES).map((count) => capsuleRow(solid.radius, solid.length / 2, count));
  }
}

/** Every point of the solid is in one of these. Its sizes are finite and not negative, and one is above zero. */
export function enclosingSpheres(solid: Solid): Ball[] {
  if (solid.type === 'sphere') return [{ centre: [0, 0, 0], radius: solid.radius, overhang: 0 }];
  return least(layoutsOf(solid), ({ count, overhang }) => overhang + count * SPHERE_PRICE).balls();
}
