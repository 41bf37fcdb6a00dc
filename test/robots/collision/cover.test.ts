import fc from 'fast-check';
import { expect, test } from 'vitest';
import { enclosingSpheres } from '../../../robots/collision/cover.ts';

const within = (least, most) => fc.integer({ min: 0, max: 1e6 }).map((k) => least + ((most - least) * k) / 1e6);
const size = within(-3, 0.3).map((power) => 10 ** power);
const triple = (entry) => fc.tuple(entry, entry, entry);
const solids = {
  box: fc.record({ halves: triple(size) }),
  ellipsoid: fc.record({ halves: triple(size) }),
  cylinder: fc.record({ radius: size, length: size }),
  capsule: fc.record({ radius: size, length: size }),
};

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** How far the solid reaches along a unit vector. */
function support({ type, halves, radius, length }, [x, y, z]) {
  if (type === 'box') return dot(halves, [x, y, z].map(Math.abs));
  if (type === 'ellipsoid') return Math.hypot(halves[0] * x, halves[1] * y, halves[2] * z);
  return (Math.abs(z) * length) / 2 + radius * (type === 'capsule' ? 1 : Math.hypot(x, y));
}

/** A point of the solid for each of the cube from -1 to 1. The cube's faces and edges go to the solid's. */
function pointOf({ type, halves, radius, length }, cube) {
  const rounded = (v) => v.map((entry) => (entry * Math.max(...v.map(Math.abs))) / (Math.hypot(...v) || 1));
  if (type === 'box' || type === 'ellipsoid')
    return (type === 'box' ? cube : rounded(cube)).map((u, k) => u * halves[k]);
  const rod = [...rounded(cube.slice(0, 2)).map((u) => u * radius), (cube[2] * length) / 2];
  if (type === 'cylinder') return rod;
  const cap = Math.sqrt(Math.max(0, radius ** 2 - rod[0] ** 2 - rod[1] ** 2));
  return rod.with(2, cube[2] * (length / 2 + cap));
}

const marks = Array.from({ length: 13 }, (_, k) => k / 6 - 1);
const lattice = marks.flatMap((x) => marks.flatMap((y) => marks.map((z) => [x, y, z])));
const directions = lattice
  .filter((v) => v.some((u) => Math.abs(u) === 1))
  .map((v) => v.map((u) => u / Math.hypot(...v)));
const loose = fc.array(triple(within(-1.5, 1.5).map((u) => Math.max(-1, Math.min(1, u)))), {
  minLength: 100,
  maxLength: 100,
});

test.each(Object.keys(solids))('at most 16 spheres hold every point of a %s, and keep to their overhang', (type) => {
  const holds = (sizes, points) => {
    const solid = { type, ...sizes };
    const spheres = enclosingSpheres(solid);
    expect(spheres.length).toBeLessThanOrEqual(16);
    const outside = (point) =>
      Math.min(...spheres.map(({ centre, radius }) => Math.hypot(...point.map((u, k) => u - centre[k])) - radius));
    expect(Math.max(...[...lattice, ...points].map((cube) => outside(pointOf(solid, cube))))).toBeLessThan(1e-12);
    for (const { centre, radius, overhang } of spheres) {
      const beyond = directions.map((direction) => dot(centre, direction) + radius - support(solid, direction));
      expect(Math.max(...beyond)).toBeLessThan(overhang + 1e-12);
    }
  };
  fc.assert(fc.property(solids[type], loose, holds), { seed: 21, numRuns: 40 });
});

test.each([
  [{ type: 'sphere', radius: 0.1 }, 1, 0],
  [{ type: 'capsule', radius: 0.1, length: 0 }, 1, 0],
  [{ type: 'ellipsoid', halves: [0.1, 0.1, 0.1] }, 1, 0],
  [{ type: 'capsule', radius: 0.05, length: 0.3 }, 8, 4.2],
  [{ type: 'cylinder', radius: 0.05, length: 0.3 }, 3, 20.7],
  [{ type: 'box', halves: [0.05, 0.05, 0.05] }, 8, 18.3],
  [{ type: 'box', halves: [0.01, 0.01, 0.03] }, 3, 7.3],
  [{ type: 'box', halves: [0.1, 0.1, 0] }, 16, 35.4],
])('%j takes %i spheres, which overhang by %d mm', (solid, count, millimetres) => {
  const spheres = enclosingSpheres(solid);
  expect(spheres).toHaveLength(count);
  expect(1000 * Math.max(...spheres.map(({ overhang }) => overhang))).toBeCloseTo(millimetres, 1);
});
