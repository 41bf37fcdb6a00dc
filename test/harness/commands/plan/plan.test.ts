import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { runProgram } from '../../../../harness/cli/program.ts';
import { faultOfPath } from '../../../../harness/commands/plan/check.ts';
import { askPlanner, buildPlanner } from '../../../../harness/commands/plan/planner.ts';
import { queryOf } from '../../../../harness/commands/plan/query.ts';
import { InputError, loadRobot, plan } from '../../../../index.ts';
import { clearance } from '../../../../reference/clearance.ts';
import { deepestOnPath } from '../../../../reference/path.ts';
import { silentProgress } from '../../../../reports/terminal/progress.ts';
import { scratchFolder } from '../../../support/cli.ts';
import { box, GANTRY, gantry, SPIN, WALL } from './gantry.ts';

const robot = gantry();
const ACROSS = { scene: [WALL], start: [0.1234567890123, 0, 0], goal: [2, 0.1, 7] };

/** Grazes the tip by `depth` where it has spun by 0.4567, which is no sample of any even spacing. */
const spike = (depth) => {
  const out = 0.302 - depth;
  const position = [out * Math.cos(0.4567), out * Math.sin(0.4567), 0];
  return { name: 'spike', type: 'cylinder', position, orientation: [0, 0, 0, 1], dimensions: [1, 0] };
};
const PAST_SPIKE = { start: [0, 0, 0], goal: [0, 0, 1] };

/** By plain sampling, which shares nothing with either proof. */
function leastClearance(path, scene) {
  const samples = path
    .slice(1)
    .flatMap((to, at) =>
      Array.from({ length: 2001 }, (_, k) => to.map((entry, i) => path[at][i] + ((entry - path[at][i]) * k) / 2000)),
    );
  return samples.reduce((least, q) => Math.min(least, ...Object.values(clearance(robot, q, scene))), 1);
}

describe('a path', () => {
  test('goes round a wall of no thickness, from exactly the start to exactly the goal', async () => {
    const { status, path } = await plan(robot, ACROSS);
    expect([status, path[0], path.at(-1)]).toEqual(['solved', ACROSS.start, ACROSS.goal]);
    expect(leastClearance(path, [WALL])).toBeGreaterThan(-1e-3);
    expect(Math.max(...path.map(([, y]) => y))).toBeGreaterThan(0.5);
  });

  test('avoids a spike that 32 samples to a radian miss', async () => {
    const query = await queryOf(robot, { ...PAST_SPIKE, scene: [spike(0.0012)] });
    const [sampled, proved] = await askPlanner([await buildPlanner(robot)], [{ ...query, resolution: 32 }, query]);
    expect(faultOfPath(robot, query, sampled.path)).toMatch(/"tip" is 1\.(2|1\d) mm inside the object "spike"/);
    expect(proved.path.length).toBeGreaterThan(2);
    expect(leastClearance(proved.path, query.scene)).toBeGreaterThan(-1e-3);
  });

  test('is the same for one seed, whatever the time limit, and differs for another', async () => {
    const pathOf = async (seed, timeLimit) => (await plan(robot, { ...ACROSS, seed, timeLimit })).path;
    expect(await pathOf(3, 2)).toEqual(await pathOf(3, 200));
    expect(await pathOf(3, 2)).not.toEqual(await pathOf(4, 2));
  });

  test("stays inside a follower's limits, and a held joint stays exactly", async () => {
    const options = { start: [0, 0, 0.1], goal: [2, 0, 0.1], hold: [SPIN], timeLimit: 0.05 };
    const openBelow = (y) => [box('wall', [1, y + 5, 0], [0, 10, 1])];
    const { path } = await plan(robot, { ...options, scene: openBelow(-0.64), timeLimit: 60 });
    expect(Math.min(...path.map(([, y]) => y))).toBeGreaterThanOrEqual(-0.7);
    expect(new Set(path.map((q) => q[2]))).toEqual(new Set([0.1]));
    expect(await plan(robot, { ...options, scene: openBelow(-0.66) })).toMatchObject({
      status: 'timed_out',
      path: [],
      cause: expect.stringContaining('No path was found in 0.05 s'),
    });
  });

  test('takes a slide with no limits far beyond its start and goal', async () => {
    const scene = [box('fence', [0, 0.4, 0], [60, 0.01, 1])];
    const { path } = await plan(robot, { scene, start: [0, 0, 0], goal: [0, 0.8, 0], timeLimit: 60 });
    expect(Math.max(...path.map(([x]) => Math.abs(x)))).toBeGreaterThan(30);
  });

  test('may touch a vast floor all the way', async () => {
    const floor = box('floor', [0, 0, -500.05], [1e6, 1e6, 1000]);
    expect((await plan(robot, { ...ACROSS, scene: [floor, WALL] })).status).toBe('solved');
  });

  test('is straight in an empty scene, and from the start to itself', async () => {
    expect((await plan(robot, { ...ACROSS, scene: [] })).path).toEqual([ACROSS.start, ACROSS.goal]);
    expect((await plan(robot, { ...ACROSS, goal: ACROSS.start })).path).toEqual([ACROSS.start, ACROSS.start]);
  });

  test('may start a rounding error outside a limit', async () => {
    const [start, notes] = [[0, 0.900001, 0], []];
    const { path } = await plan(robot, { ...ACROSS, start, notify: (note) => notes.push(note) });
    expect(path[0]).toEqual(start);
    expect(notes).toEqual([expect.stringMatching(/The start has "y" 0.0000010 outside its limits/)]);
  });
});

test.each([
  [{ start: [0.96, 0, 0] }, 'The start is in collision: the link "cart" is 10 mm inside the object "wall".'],
  [{ goal: [0, -0.67, 0] }, 'The goal is in collision: the link "cart" is 20 mm inside the link "base". If these'],
  [{ scene: [WALL, box('', [0, -0.8, 0], [1, 0.01, 1])] }, 'the link "base" is 5 mm inside the object scene[1].'],
  [{ start: [0, 0.95, 0] }, 'The start is outside the limits: the joint "y" is at 0.95, above its upper limit of 0.9.'],
  [{ goal: [2, -0.8, 0] }, 'the joint "wave" follows "y" to 1.7, above its upper limit of 1.5.'],
  [{ goal: [2, 0, 0], hold: ['y', SPIN] }, 'There is no path: only "x" moves, and its way is blocked.'],
  [{ start: [0.948, 0, 1e5], goal: [0, 0, 1e5] }, 'than single precision can tell'],
])('%j has no path, and says why', async (changes, cause) => {
  expect(await plan(robot, { ...ACROSS, ...changes })).toMatchObject({
    path: [],
    cause: expect.stringContaining(cause),
  });
});

test.each([
  [{ goal: undefined }, /no goal/],
  [{ start: [0, 0] }, /has 2 positions, but needs 3: those of "x", "y"/],
  [{ start: [1e7, 0, 0] }, /from -1e6 to 1e6/],
  [{ hold: ['wave'] }, /no joint "wave" to hold/],
  [{ hold: ['y'] }, /"y" is held at 0, but its goal is 0.1/],
  [{ timeLimit: 0 }, /timeLimit/],
])('%j is refused', async (changes, cause) => {
  const error = await plan(robot, { ...ACROSS, ...changes }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});

test('robots that no straight line in q can move are refused with advice', async () => {
  const ends = [0, 1].map((link) => ({ link, placement: robot.links[0].origin }));
  await expect(plan(gantry({ floating: true }))).rejects.toThrow(/floating joint.*Fix it in place/);
  await expect(plan(gantry({}, GANTRY.replace('continuous', 'spherical')))).rejects.toThrow(/ball joint.*Lock it/);
  await expect(plan({ ...robot, loops: [{ name: 'strut', type: 'point', ends }] })).rejects.toThrow(
    /"strut" is a closed loop/,
  );
  await expect(plan(await loadRobot('iiwa'))).rejects.toThrow(/no collision shapes/);
});

describe("the reference's check", () => {
  const straight = Object.values(PAST_SPIKE);

  test('finds the depth between waypoints', () => {
    expect(deepestOnPath(robot, straight, [spike(0.0007)])).toMatchObject({
      depth: expect.closeTo(0.0007, 4),
      segment: 0,
    });
    expect(deepestOnPath(robot, straight, [spike(-0.0001)])).toBeUndefined();
    const pastPost = [-1, 1.1].map((x) => [x, -0.653, 1.5]);
    expect(deepestOnPath(robot, pastPost, [])).toMatchObject({ depth: expect.closeTo(0.003, 4), other: { link: 2 } });
  });

  test('holds a path to each promise', async () => {
    const query = await queryOf(robot, { ...PAST_SPIKE, hold: ['x'], scene: [spike(0.0009)] });
    const by = (q) => faultOfPath(robot, query, [straight[0], q, straight[1]]);
    expect(by([0, 0, 0.2])).toBeUndefined();
    expect(faultOfPath(robot, { ...query, scene: [spike(0.00101)] }, straight)).toMatch(/inside the object "spike"/);
    expect(by([1e-9, 0, 0])).toMatch(/held/);
    expect(by([0, -0.7001, 0])).toMatch(/"wave" outside its limits/);
    expect(faultOfPath(robot, query, straight.toReversed())).toMatch(/does not join/);
  });
});

test('the command writes a path and its page, and leaves neither after a failure', async () => {
  const cwd = scratchFolder();
  const pose = { position: WALL.position, orientation: WALL.orientation };
  const wall = { id: 'wall', primitives: [{ type: 'box', dimensions: [0.001, 5, 1] }], primitive_poses: [pose] };
  const request = {
    start_state: { joint_state: { name: ['x', 'y', SPIN], position: [0.1234567890123, 0, 0.3] } },
    goal_constraints: [
      { joint_constraints: ['x', 'y'].map((joint_name, i) => ({ joint_name, position: [2, 0.1][i] })) },
    ],
  };
  writeFileSync(join(cwd, 'robot.urdf'), GANTRY);
  writeFileSync(join(cwd, 'scene.yaml'), JSON.stringify({ world: { collision_objects: [wall] } }));
  writeFileSync(join(cwd, 'request.yaml'), JSON.stringify(request));
  const notes = [];
  const session = {
    signal: new AbortController().signal,
    progress: silentProgress,
    notify: (note) => notes.push(note),
  };
  const paths = { robot: 'robot.urdf', scene: 'scene.yaml', request: 'request.yaml', out: 'out' };
  const flags = Object.entries(paths).flatMap(([flag, name]) => [`--${flag}`, join(cwd, name)]);
  const run = (...more) => runProgram(['plan', '--mimic', ...flags, ...more], session);
  const written = () => ['path.csv', 'path.html'].filter((name) => existsSync(join(cwd, 'out', name)));

  expect(await run()).toBe(0);
  const [header, ...rows] = parse(readFileSync(join(cwd, 'out/path.csv')));
  expect([header, rows[0], rows.at(-1)]).toEqual([
    ['q.x', 'q.y', `q.${SPIN}`],
    ['0.1234567890123', '0', '0.3'],
    ['2', '0.1', '0.3'],
  ]);
  expect(new Set(rows.map((row) => row[2]))).toEqual(new Set(['0.3']));
  await expect(run('--goal', '1')).rejects.toThrow('The goal has 1 positions, but needs 3');
  expect(written()).toHaveLength(2);

  expect([await run('--goal', '1,-0.1,0'), written()]).toEqual([1, []]);
  expect(notes.at(-1)).toBe('error: The goal is in collision: the link "cart" is 50.5 mm inside the object "wall".');
});
