// Each straight line here grazes something small by just over 1 mm, so a planner that takes it has broken its promise.

import { expect, test } from 'vitest';
import { faultOfPath } from '../../harness/commands/plan/check.ts';
import { askPlanner, buildPlanner } from '../../harness/commands/plan/planner.ts';
import { clearance, sphereCentres } from '../../reference/clearance.ts';
import { fk } from '../../reference/kinematics.ts';
import { deepestOnPath } from '../../reference/path.ts';
import { rangesOf } from '../../robots/collision/plannable.ts';
import { parseRobot } from '../../robots/formats/parse.ts';
import { dot, scale, unit, vector } from '../../robots/geometry.ts';
import { mulberry32, randomUrdf } from '../support/random-robot.ts';

const RADII = [0, 0.0005, 0.0015, 0.003, 0.01, 0.03];
const AGAINST_SCENE = 400;

function attacker(seed, { far = 0, selves = 40, types = [], ...options }) {
  const random = mulberry32(seed);
  const between = (low, high) => low + (high - low) * random();
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const anyVector = (size) => vector(() => between(-size, size));
  const mix = (a, b, part) => a.map((entry, i) => entry + (b[i] - entry) * part);

  const text = randomUrdf(seed, { fixed: 2, anyJoint: true, ...options })
    .replace(/type="(spherical|floating|planar)"/g, 'type="continuous"')
    .replace(/(?<=name="joint(\d+)" type=")\w+/g, (type, number) => types[number - 1] ?? type)
    .replaceAll('lower="-0.5" upper="0.5"', `lower="${far - 0.5}" upper="${far + 0.5}"`);
  const bare = parseRobot(text, { mimic: !far });
  const spheres = bare.links.flatMap((_, link) =>
    Array.from({ length: pick([1, 1, 2, 7]) }, () => ({ link, centre: anyVector(0.2), radius: pick(RADII) })),
  );
  // With more pairs, most lines would be blocked by something else than what is planted.
  const tested = [0, 1].map(() => [
    pick([...bare.links.keys()].filter((link) => bare.links[link].body !== bare.links.at(-1).body)),
    bare.links.length - 1,
  ]);
  const disabledPairs = [...bare.links.keys()]
    .flatMap((a) => [...bare.links.keys()].slice(a + 1).map((b) => [a, b]))
    .filter((pair) => !tested.some((own) => String(own) === String(pair)));
  const withOnly = (some) => ({
    ...bare,
    collision: { spheres: some.toSorted((a, b) => a.link - b.link), disabledPairs, warnings: [] },
  });
  const anyQ = () =>
    rangesOf(bare).map(({ lower, upper }) => (upper < Infinity ? between(lower, upper) : between(-9, 9)));

  /** A line, and a sphere's centre on it as a link sees it, with a direction across its way: half the time outward. */
  function graze(among, link) {
    const start = anyQ();
    const [isAlone, entry] = [random() < 0.3, Math.floor(random() * bare.nq)];
    const goal = mix(start, anyQ(), pick([0.1, 0.3, 1])).map((value, i) => (isAlone && i !== entry ? start[i] : value));
    const [sphere, part] = [pick(among), between(0.05, 0.95)];
    const [before, centre, after] = [-1e-3, 0, 1e-3].map((step) => {
      const q = mix(start, goal, part + step);
      const [point] = sphereCentres(withOnly([sphere]), q).centres;
      if (link === undefined) return point;
      const [pose] = fk(bare, q, [bare.links[link].name]);
      return vector((i) => [0, 1, 2].reduce((sum, j) => sum + pose[j][i] * (point[j] - pose[j][3]), 0));
    });
    const along = unit(vector((i) => after[i] - before[i]));
    if (!along || Math.hypot(...vector((i) => after[i] - before[i])) < 1e-6) return graze(among, link);
    const wish = (random() < 0.5 && unit(vector((i) => 2 * centre[i] - before[i] - after[i]))) || anyVector(1);
    const across = unit(vector((i) => wish[i] - along[i] * dot(wish, along)));
    if (!across) return graze(among, link);
    const depth = between(0.00102, 0.0015);
    /** Where a thing with that half thickness has its centre. One that a tiny sphere is to be inside must be thick. */
    const placeFor = (thin) => {
      const half = Math.max(thin, depth - sphere.radius);
      return [half, vector((i) => centre[i] + across[i] * (sphere.radius + half - depth))];
    };
    return { start, goal, along, across, placeFor };
  }

  const turnOfZ = (to) => (to[2] > -0.999999 ? [-to[1], to[0], 0, 1 + to[2]] : [1, 0, 0, 0]);
  const againstScene = Array.from({ length: AGAINST_SCENE }, () => {
    const { start, goal, along, across, placeFor } = graze(spheres);
    const [half, position] = placeFor(pick([0, 0.0003]));
    const farther = (by) => vector((i) => position[i] + across[i] * by);
    const obstacle = pick([
      { type: 'sphere', position, orientation: [0, 0, 0, 1], dimensions: [half] },
      { type: 'box', position, orientation: turnOfZ(across), dimensions: scale([2, 2, 2], half) },
      {
        type: 'box',
        position: farther(0.1),
        orientation: turnOfZ(across),
        dimensions: [2 * half, 2 * half, 2 * half + 0.2],
      },
      { type: 'cylinder', position: farther(0.05), orientation: turnOfZ(along), dimensions: [2 * half, half + 0.05] },
    ]);
    return { start, goal, scene: [{ name: 'thing', ...obstacle }] };
  });
  const planted = [];
  const againstItself = Array.from({ length: selves }, () => {
    const [link, other] = pick(tested).toSorted(() => random() - 0.5);
    const { start, goal, placeFor } = graze(
      spheres.filter((sphere) => sphere.link === other),
      link,
    );
    const [radius, centre] = placeFor(0);
    planted.push({ link, centre, radius });
    return { start, goal, scene: [] };
  });
  return { robot: withOnly([...spheres, ...planted]), lines: [...againstScene, ...againstItself] };
}

test.each([
  [1, { joints: 2, shape: 'chain', selves: 0 }],
  [2, { joints: 4, shape: 'chain', aligned: true, selves: 15 }],
  [7, { joints: 6, shape: 'chain' }],
  [4, { joints: 7, shape: 'tree' }],
  [5, { joints: 14, shape: 'tree' }],
  [6, { joints: 5, shape: 'chain', far: 10 }],
  [
    8,
    {
      joints: 4,
      shape: 'chain',
      fixed: 0,
      far: 4,
      selves: 20,
      types: ['revolute', 'prismatic', 'revolute', 'prismatic'],
    },
  ],
])('no path of random robot %i %j is over 1 mm deep', async (seed, options) => {
  const { robot, lines } = attacker(seed, options);
  const queries = lines.map((line) => ({ ...line, held: line.start.map(() => false), seed, timeLimit: 0.003 }));
  const program = [await buildPlanner(robot)];
  const answers = await askPlanner(program, queries);
  const solved = [...queries.keys()].filter((at) => answers[at].status === 'solved');
  expect(solved.filter((at) => answers[at].path.length === 2)).toEqual([]);
  expect(solved.flatMap((at) => faultOfPath(robot, queries[at], answers[at].path) ?? [])).toEqual([]);
  for (const [at, query] of queries.entries()) {
    const depthAt = (q) => -Math.min(...Object.values(clearance(robot, q, query.scene)));
    const hit = ['start', 'goal'].find((end) => depthAt(query[end]) > 1e-6);
    expect(/^(.*)_in_collision/.exec(answers[at].status)?.[1]).toBe(hit);
  }

  // The attack has teeth: many lines only graze, and sampling alone takes those.
  const sampled = await askPlanner(
    program,
    queries.map((query) => ({ ...query, resolution: 32 })),
  );
  const fooled = queries.filter(({ scene }, at) => {
    const { path } = sampled[at];
    return path.length === 2 && deepestOnPath(robot, path, scene, 0.001).depth < 0.0016;
  });
  expect(fooled.length).toBeGreaterThan(30);
  expect(fooled.filter(({ scene }) => scene.length === 0).length).toBeGreaterThanOrEqual((options.selves ?? 40) / 20);
});
