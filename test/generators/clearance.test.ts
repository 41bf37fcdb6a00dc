import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cpuProgram } from '../../generators/cpu/variant.ts';
import { CUDA_VARIANTS } from '../../generators/cuda/variants.ts';
import { completeSettings } from '../../harness/backends/common/settings.ts';
import { selectRunners } from '../../harness/backends/select.ts';
import { workloadHash } from '../../harness/commands/bench/workload-hash.ts';
import { selectWorkloads } from '../../harness/workloads/select.ts';
import { bench, loadRobot } from '../../index.ts';
import { sceneNumbers } from '../../robots/collision/scene.ts';
import { scratchFolder, torquebench } from '../support/cli.ts';
import { eventfulRobot } from '../support/random-robot.ts';
import { SCENE, withSpheres } from '../support/spheres.ts';

const robot = withSpheres(eventfulRobot(1, { joints: 5, floating: true, mimic: true, parameters: ['joint2.offset'] }));

// test/sweeps/clearance.sweep.ts has the other variants, and the targets.
test.each([
  ['clearance-grad', 'cpu'],
  ['clearance-vjp', 'branching-block'],
])('%s is right in %s, on a floating robot with balls, followers and parameters', async (algorithm, variant) => {
  const options = { algorithms: [algorithm], variants: [variant], scene: SCENE, batches: [5], processes: 1 };
  expect((await bench(robot, options)).rows).toMatchObject([{ status: 'pass' }]);
});

test('the scene is no part of the code, but it and the spheres are part of what a time is of', () => {
  const workloadOf = (scene, model = robot) => selectWorkloads(model, ['clearance-grad'], { scene })[0];
  const [one, other] = [workloadOf(SCENE), workloadOf(SCENE.slice(1))];
  expect(cpuProgram(one, 'f32').source).toBe(cpuProgram(other, 'f32').source);
  expect(cpuProgram(one, 'f32').flops).toBeGreaterThan(cpuProgram(other, 'f32').flops);
  for (const name of ['branching-block', 'branching-group', 'unrolled-thread']) {
    const { generate } = CUDA_VARIANTS.find((variant) => variant.name === name);
    expect(generate(one, 'f32').source).toBe(generate(other, 'f32').source);
  }
  const changed = [{ spheres: robot.collision.spheres.slice(1) }, { disabledPairs: [] }].map((change) =>
    workloadOf(SCENE, { ...robot, collision: { ...robot.collision, ...change } }),
  );
  expect(new Set([one, other, ...changed].map(workloadHash)).size).toBe(4);
});

test('a position or an obstacle that is no number gives NaN, and is never passed over as free space', async () => {
  const [workload] = selectWorkloads(robot, ['clearance-grad'], { scene: SCENE });
  const [runner] = await selectRunners(robot, { variants: ['cpu'] }, completeSettings({}));
  const { evaluate } = await runner.prepare(workload, 'f32');
  const q = Array(robot.nq).fill(0.5);
  const outputs = (position, scene) => {
    const inputs = [...position, ...scene, ...Array(1 + 11 * 64 - scene.length).fill(0), 0, 0, 0];
    return evaluate({ count: 1, inputs: Float64Array.from(inputs), gravity: 1 });
  };
  const sound = sceneNumbers(SCENE);
  expect((await outputs(q, sound)).every(Number.isFinite)).toBe(true);
  const spoilt = [
    [q.with(-1, Number.NaN), sound],
    [q.with(0, Infinity), sound],
    ...[
      [0, -1],
      [0, 2.5],
      [0, Number.NaN],
      [1, 4],
      [1, 1.5],
      [2, Number.NaN],
      [9, -0.3],
      [19, 0],
    ].map(([entry, value]) => [q, sound.with(entry, value)]),
  ];
  for (const [position, scene] of spoilt) expect((await outputs(position, scene)).every(Number.isNaN)).toBe(true);
});

test('eval gives two numbers, and says what they leave out', async () => {
  const cwd = scratchFolder();
  const shape = (geometry) => `<collision><geometry>${geometry}</geometry></collision>`;
  const files = {
    'slider.urdf': `<robot name="slider"><link name="base">${shape('<mesh filename="base.stl"/>')}</link>
      <link name="cart">${shape('<sphere radius="0.25"/>')}</link>
      <joint name="x" type="prismatic"><parent link="base"/><child link="cart"/></joint></robot>`,
    'states.json': '{"states": [{"q": [0.5], "scene": "wall.yaml"}]}',
    'wall.yaml': `world: {collision_objects: [{id: wall, primitives: [{type: box, dimensions: [1, 4, 4]}],
      primitive_poses: [{position: [2, 0, 0], orientation: [0, 0, 0, 1]}]}]}`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const run = (...args) => torquebench(['eval', '--robot', 'slider.urdf', '--states', 'states.json', ...args], { cwd });
  const [among, alone, idle, rows] = await Promise.all([
    run('--algorithm', 'clearance,clearance-grad', '--scene', 'wall.yaml'),
    run('--algorithm', 'clearance'),
    run('--algorithm', 'fk', '--scene', 'wall.yaml'),
    torquebench(['inspect', '--robot', 'slider.urdf', '--scene', 'wall.yaml'], { cwd }),
  ]);
  const distances = { environment: 0.75, self: 1e9 };
  expect(JSON.parse(among.stdout).results).toEqual([
    { clearance: distances, 'clearance-grad': { ...distances, denvironment: [-1], dself: [0] } },
  ]);
  expect(among.stderr).toMatch(/mesh.*"base"|"base".*mesh/);
  expect(among.stderr).toContain('No two links are tested');
  expect(alone.stderr).toContain('No scene is given');
  expect(alone.stderr).toContain('the key "scene" of states[0] is ignored. Use --scene.');
  expect(idle.stderr).toContain('The scene is ignored');
  expect(idle.stderr).not.toContain('mesh');
  expect(rows.stdout.split('\n').slice(1)).toEqual(['1 2 0 0 0 0 0 1 1 4 4  # box wall']);
});

test('a robot without spheres, and an obstacle that is none, are refused', async () => {
  await expect(bench(await loadRobot('iiwa'), { algorithms: ['clearance'] })).rejects.toThrow(/no collision shapes/);
  const scene = [{ ...SCENE[0], dimensions: [1, 1] }];
  await expect(bench(robot, { algorithms: ['clearance'], scene })).rejects.toThrow(/scene\[0\]: a box has three/);
});
