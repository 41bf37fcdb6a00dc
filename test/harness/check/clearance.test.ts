import { describe, expect, test } from 'vitest';
import { CaseBook } from '../../../harness/check/cases.ts';
import { answersTo } from '../../../harness/check/expectation.ts';
import { judge } from '../../../harness/check/judge.ts';
import { showingsAt } from '../../../harness/check/launches.ts';
import { seededDraw } from '../../../harness/check/random.ts';
import { configuration, seededProblems } from '../../../harness/check/states.ts';
import { selectWorkloads } from '../../../harness/workloads/select.ts';
import { clearance, narrowestGaps, sphereCentres } from '../../../reference/clearance.ts';
import { distanceOfPoints } from '../../../reference/solids.ts';
import { sceneIn } from '../../../robots/collision/scene.ts';
import { parseRobot } from '../../../robots/formats/parse.ts';
import { randomRobot } from '../../support/random-robot.ts';
import { SCENE, withSpheres } from '../../support/spheres.ts';

const robot = withSpheres(randomRobot(4, { joints: 5, shape: 'chain', fixed: 1 }));
const { spheres, disabledPairs } = robot.collision;
const withModel = (changes) => ({ ...robot, collision: { ...robot.collision, ...changes } });

describe('the scenes and states that are searched for', () => {
  const book = new CaseBook(selectWorkloads(robot, ['clearance'], { scene: SCENE })[0], 'f32', [1]);
  const batches = [...showingsAt(book, 8)].map(({ batch }) => batch);

  /** Whether they fail a kernel that computes `distances`. */
  const catches = (distances) =>
    batches.some((batch) => {
      const { inputs, count } = batch.problems;
      const scene = sceneIn([...inputs.subarray(robot.nq, inputs.length / count)]);
      const outputs = Array.from({ length: count }, (_, problem) => {
        const { environment, self } = distances(
          [...inputs.subarray((problem * inputs.length) / count)].slice(0, robot.nq),
          scene,
        );
        return [environment, self];
      });
      return !judge(batch, Float64Array.from(outputs.flat(), Math.fround)).passed;
    });
  const misreading = (change) => (q, scene) => clearance(robot, q, change(scene));

  test('pass what is right', () => expect(catches((q, scene) => clearance(robot, q, scene))).toBe(false));

  test.each(['box', 'sphere', 'cylinder'])('catch any one sphere that is not tested against a %s', (type) => {
    const missed = spheres.filter((sphere) => {
      const without = withModel({ spheres: spheres.filter((other) => other !== sphere) });
      return !catches((q, scene) => {
        const some = (wanted) => scene.filter((obstacle) => (obstacle.type === type) === wanted);
        const both = [clearance(without, q, some(true)), clearance(robot, q, some(false))];
        return { environment: Math.min(...both.map(({ environment }) => environment)), self: both[1].self };
      });
    });
    expect(missed).toEqual([]);
  });

  test('catch any pair of links that is left out, of those that 3000 other states find the nearest', () => {
    const draw = seededDraw(77);
    const pairs = new Map();
    for (let turn = 0; turn < 3000; turn++) {
      const [{ sphere, other }] = narrowestGaps(robot, configuration(robot, 'random', draw), []).self;
      pairs.set(`${sphere.link} ${other.link}`, [sphere.link, other.link]);
    }
    expect(pairs.size).toBeGreaterThan(5);
    for (const pair of pairs.values()) {
      const without = withModel({ disabledPairs: [...disabledPairs, pair] });
      expect(
        catches((q, scene) => clearance(without, q, scene)),
        String(pair),
      ).toBe(true);
    }
  });

  const clamped = (low, high) => (q, scene) => {
    const { environment, self } = clearance(robot, q, scene);
    return { environment: environment === 1e9 ? 1e9 : Math.min(high, Math.max(low, environment)), self };
  };
  /** Goes through the obstacles, and passes over those for which `skips` holds. */
  const culling = (skips) => (q, scene) => {
    const { centres } = sphereCentres(robot, q);
    const environment = scene.reduce(
      (least, one) => (skips(least, one, centres) ? least : Math.min(least, clearance(robot, q, [one]).environment)),
      1e9,
    );
    return { environment, self: clearance(robot, q).self };
  };
  const byBalls =
    (share) =>
    (least, { type, position, dimensions: [a, b, c] }, centres) => {
      const ball = share * { box: Math.hypot(a, b, c) / 2, sphere: a, cylinder: Math.hypot(a / 2, b) }[type];
      return centres.every((centre, i) => distanceOfPoints(centre, position) - ball - spheres[i].radius > least);
    };
  const turning = (change) =>
    misreading((scene) => scene.map((one) => ({ ...one, orientation: change(...one.orientation) })));

  test('pass culling that is right', () => expect(catches(culling(byBalls(1)))).toBe(false));

  test.each([
    ['bounding balls half a percent too small', culling(byBalls(0.995))],
    ['a stop at the first obstacle that is hit', culling((least) => least < 0)],
    ["the sign of the quaternion's w lost", turning((x, y, z, w) => [x, y, z, Math.abs(w)])],
    ['what is upright taken for not turned', turning((x, y, z, w) => (x || y ? [x, y, z, w] : [0, 0, 0, 1]))],
    ['the timed scene built in', misreading(() => SCENE)],
    ['only the first 32 obstacles', misreading((scene) => scene.slice(0, 32))],
    ['no first obstacle of several', misreading((scene) => scene.slice(Number(scene.length > 1)))],
    ['no turned obstacles', turning(() => [0, 0, 0, 1])],
    ['no depth inside a solid', clamped(-0.07, Infinity)],
    ['nothing beyond ten metres', clamped(-Infinity, 10)],
    [
      'cylinders as boxes',
      misreading((scene) =>
        scene.map(({ type, dimensions: [a, b, c], ...rest }) => ({
          ...rest,
          ...(type === 'cylinder' ? { type: 'box', dimensions: [2 * b, 2 * b, a] } : { type, dimensions: [a, b, c] }),
        })),
      ),
    ],
    [
      'radii a tenth of a millimetre short',
      (q, scene) =>
        clearance(withModel({ spheres: spheres.map((one) => ({ ...one, radius: one.radius - 1e-4 })) }), q, scene),
    ],
  ])('catch a kernel with %s', (_, distances) => expect(catches(distances)).toBe(true));
});

test('a gradient is not judged where two gaps are equally narrow, but the distance is', () => {
  const slider = parseRobot(`<robot name="slider"><link name="base"/>
    <link name="cart"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
    <joint name="x" type="prismatic"><parent link="base"/><child link="cart"/></joint></robot>`);
  const scene = [-1, 1].map((x) => ({ ...SCENE[1], position: [x, 0, 0] }));
  const judged = (name) => {
    const [workload] = selectWorkloads(slider, [name], { scene });
    const problems = seededProblems(workload, 'f32', { count: 3, seed: 1, positions: [[0], [1e-3], [1]] });
    return answersTo(workload, 'f32', problems).expected.map((ports) => ports.map(Boolean));
  };
  // The last is at an obstacle's very centre.
  expect(judged('clearance-grad')).toEqual([false, true, false].map((isJudged) => [true, true, isJudged, true]));
  expect(judged('clearance')).toEqual(Array(3).fill([true, true]));
});
