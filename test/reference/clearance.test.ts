import loadMujoco from '@mujoco/mujoco';
import { expect, test } from 'vitest';
import { seededDraw } from '../../harness/check/random.ts';
import { randomObstacle } from '../../harness/check/scenes.ts';
import { configuration } from '../../harness/check/states.ts';
import { reference } from '../../index.ts';
import { displace } from '../../reference/manifold.ts';
import { unitVector } from '../../reference/matrix.ts';
import { leastDistanceFrom, separationFrom } from '../../reference/solids.ts';
import { withParameterValues } from '../../robots/assembly/parameters.ts';
import { SOLID_TYPES } from '../../robots/collision/scene.ts';
import { parseRobot } from '../../robots/formats/parse.ts';
import { eventfulRobot } from '../support/random-robot.ts';
import { SCENE, withSpheres } from '../support/spheres.ts';

const upright = (type, dimensions) => ({
  name: type,
  type,
  position: [0, 0, 0],
  orientation: [0, 0, 0, 1],
  dimensions,
});

test.each([
  ['box', [2, 4, 6], [3, 0, 0], 2, [1, 0, 0]],
  ['box', [2, 4, 6], [-4, 6, 1], 5, [-0.6, 0.8, 0]],
  ['box', [2, 4, 6], [2, 4, -5], 3, [1 / 3, 2 / 3, -2 / 3]],
  ['box', [2, 4, 6], [0.2, -1.5, 1], -0.5, [0, -1, 0]],
  ['sphere', [2], [0, 0.6, 0.8], -1, [0, 0.6, 0.8]],
  ['cylinder', [4, 1], [3, 4, 1], 4, [0.6, 0.8, 0]],
  ['cylinder', [4, 1], [0.5, 0, -5], 3, [0, 0, -1]],
  // A capsule would give 4.66.
  ['cylinder', [4, 1], [0, 4, 6], 5, [0, 0.6, 0.8]],
  ['cylinder', [4, 1], [0.3, 0.4, 0], -0.5, [0.6, 0.8, 0]],
  ['cylinder', [4, 1], [0.3, 0.4, 1.75], -0.25, [0, 0, 1]],
])('a %s of %j is from %j by %d', (type, dimensions, point, distance, direction) => {
  const near = (value) => expect.closeTo(value, 14);
  expect(separationFrom(upright(type, dimensions))(point)).toEqual({
    distance: near(distance),
    direction: direction.map(near),
  });
});

test("turned solids are as far from a sphere as MuJoCo's are, outside and inside", async () => {
  const mujoco = await loadMujoco();
  const draw = seededDraw(3);
  const cases = Array.from({ length: 300 }, (_, k) => ({
    obstacle: randomObstacle(SOLID_TYPES[k % 3], [draw(-0.2, 0.2), draw(-0.2, 0.2), draw(-0.2, 0.2)], 1, draw),
    point: [0, 1, 2].map(() => draw(-0.6, 0.6)),
  }));
  const geoms = cases.map(({ obstacle: { type, position, orientation, dimensions: d }, point }) => {
    const size = { box: d.map((side) => side / 2), sphere: d, cylinder: [d[1], d[0] / 2] }[type];
    const quat = [orientation[3], ...orientation.slice(0, 3)];
    return `<geom size="0.05" pos="${point.join(' ')}"/>
      <geom type="${type}" size="${size.join(' ')}" pos="${position.join(' ')}" quat="${quat.join(' ')}"/>`;
  });
  mujoco.FS.writeFile('/solids.xml', `<mujoco><worldbody>${geoms.join('')}</worldbody></mujoco>`);
  const model = mujoco.MjModel.from_xml_path('/solids.xml');
  const data = new mujoco.MjData(model);
  mujoco.mj_forward(model, data);
  const ours = cases.map(({ obstacle, point }) => separationFrom(obstacle)(point).distance);
  const ends = new mujoco.DoubleBuffer(6);
  for (const [k, { obstacle, point }] of cases.entries()) {
    expect(ours[k] - 0.05, obstacle.type).toBeCloseTo(
      mujoco.mj_geomDistance(model, data, 2 * k, 2 * k + 1, 10, ends),
      12,
    );
    expect(leastDistanceFrom(obstacle)(point)).toBeLessThanOrEqual(ours[k] + 1e-14);
  }
  expect(ours.filter((distance) => distance < 0).length).toBeGreaterThan(40);
});

const ball = (z, radius) =>
  `<collision><origin xyz="0 0 ${z}"/><geometry><sphere radius="${radius}"/></geometry></collision>`;
const SLIDER = `<robot name="slider">
  <link name="base">${ball(0, 0.1)}</link><link name="mast">${ball(0, 0.05)}</link>
  <link name="cart">${ball(0, 0.2)}</link><link name="lid">${ball(0.1, 0.2)}</link>
  <joint name="a" type="fixed"><parent link="base"/><child link="mast"/></joint>
  <joint name="b" type="prismatic"><parent link="base"/><child link="cart"/><axis xyz="1 0 0"/></joint>
  <joint name="c" type="revolute"><parent link="cart"/><child link="lid"/><axis xyz="0 0 1"/></joint></robot>`;

test('the base counts against the scene, and links that are welded, locked or disabled not against each other', () => {
  const wall = [{ ...upright('box', [1, 9, 9]), position: [-1, 0, 0] }];
  const [robot, locked] = [parseRobot(SLIDER), parseRobot(SLIDER, { lock: { c: 0 } })];
  const near = (environment, self) => ({
    environment: expect.closeTo(environment, 14),
    self: expect.closeTo(self, 14),
  });
  expect(reference.clearance(robot, [2, 0], wall)).toEqual(near(0.4, -0.3));
  expect(reference.clearance(locked, [2], wall)).toEqual(near(0.4, 1.7));
  const disabled = { ...locked, collision: { ...locked.collision, disabledPairs: [[2, 0]] } };
  expect(reference.clearance(disabled, [2], [])).toEqual(near(1e9, Math.hypot(2, 0.1) - 0.3));
});

test('the gradients are those of differences, on a floating robot with balls, followers and parameters', () => {
  const robot = withSpheres(
    eventfulRobot(1, { joints: 5, floating: true, mimic: true, parameters: ['joint2.offset'] }),
  );
  const draw = seededDraw(2);
  const values = robot.parameters.map(({ value }) => value);
  const slope = (at) => {
    const [ahead, behind] = [at(1e-6), at(-1e-6)];
    return { environment: (ahead.environment - behind.environment) / 2e-6, self: (ahead.self - behind.self) / 2e-6 };
  };
  for (let turn = 0; turn < 20; turn++) {
    const q = configuration(robot, 'random', draw);
    const byQ = Array.from({ length: robot.nv }, (_, k) =>
      slope((h) => reference.clearance(robot, displace(robot, q, unitVector(robot.nv, k).with(k, h)), SCENE)),
    );
    const byParameters = values.map((value, k) =>
      slope((h) => reference.clearance(withParameterValues(robot, values.with(k, value + h)), q, SCENE)),
    );
    const mixed = (a, b) => (slopes) => expect.closeTo(a * slopes.environment + b * slopes.self, 6);
    expect(reference.clearanceGradient(robot, q, SCENE)).toEqual({
      environment: byQ.map(mixed(1, 0)),
      self: byQ.map(mixed(0, 1)),
    });
    expect(reference.clearanceVjp(robot, q, SCENE, [2, -3])).toEqual({
      dq: byQ.map(mixed(2, -3)),
      dparameters: byParameters.map(mixed(2, -3)),
    });
  }
});
