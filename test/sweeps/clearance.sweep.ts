import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { seededDraw } from '../../harness/check/random.ts';
import { configuration } from '../../harness/check/states.ts';
import { bench, reference } from '../../index.ts';
import { sceneNumbers } from '../../robots/collision/scene.ts';
import { scratchFolder } from '../support/cli.ts';
import { emulatedLibrary } from '../support/emulated-library.ts';
import { needPython, python, scriptPath, writeTarget } from '../support/python.ts';
import { eventfulRobot, randomRobot } from '../support/random-robot.ts';
import { SCENE, withSpheres } from '../support/spheres.ts';

const WARNINGS = '-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wdouble-promotion -Werror';
const ALL = ['clearance', 'clearance-grad', 'clearance-vjp'];

const robot = withSpheres(randomRobot(4, { joints: 5, fixed: 1, parameters: ['joint2.offset'] }));
const draw = seededDraw(1);
const states = Array.from({ length: 19 }, () => configuration(robot, 'random', draw));
/** The last of the 301 obstacles that the clients make. The others are far off. */
const CAN = [{ type: 'cylinder', position: [0, 0, 2], orientation: [1, 0, 0, 1], dimensions: [1, 0.5] }];

const bySide = (solve, scene, some = states) =>
  ['environment', 'self'].map((side) => some.map((q) => solve(robot, q, scene)[side]));
const withGradients = [...bySide(reference.clearance, SCENE), ...bySide(reference.clearanceGradient, SCENE)];
const closeTo = (values, digits) => values.flat(2).map((value) => expect.closeTo(value, digits));

test('a thread and a group pass verify in double, on a floating robot with balls and followers', async () => {
  const floating = withSpheres(eventfulRobot(1, { joints: 5, floating: true, mimic: true }));
  const variants = ['branching-group', 'unrolled-thread'];
  const options = { algorithms: ['clearance-grad'], variants, scene: SCENE, precision: 'f64', verify: true };
  const { rows } = await bench(floating, { ...options, batches: [5] });
  expect(rows).toMatchObject(variants.map((variant) => ({ variant, status: 'pass' })));
});

test.each(['g++', 'clang++'])('the C++ library takes any scene and any scalar, under %s', async (compiler) => {
  const cwd = scratchFolder();
  await writeTarget(cwd, robot, { target: 'cpp', namespace: 'arm', algorithms: ALL.slice(0, 2) });
  const sources = ['clearance', 'clearance_gradient', 'runtime/batch', 'runtime/functions', 'runtime/thread_pool'];
  const flags = [...WARNINGS.split(' '), '-std=c++17', '-O1', '-pthread', '-Iinclude', '-Iinclude/arm/runtime'];
  const data = [`-DCOUNT=${states.length}`, `-DPOSITIONS=${states.flat()}`, `-DSCENE=${sceneNumbers(SCENE)}`];
  const files = [scriptPath('cpp/clearance.cpp'), ...sources.map((name) => `src/${name}.cpp`)];
  await execa(compiler, [...flags, '-isystem/usr/include/eigen3', ...data, ...files, '-o', 'client'], { cwd });
  const { stdout } = await execa(join(cwd, 'client'));
  const numbers = (label) =>
    [...stdout.matchAll(new RegExp(`^${label}: (.*)$`, 'gm'))].flatMap(([, line]) => line.split(' ').map(Number));
  expect(numbers('float')).toEqual(closeTo(withGradients, 4));
  expect(numbers('double')).toEqual(closeTo(withGradients, 12));
  expect(numbers('one')).toEqual(closeTo(bySide(reference.clearance, CAN, states.slice(0, 1)), 12));
  expect(numbers('dual')).toEqual(closeTo(bySide(reference.clearanceGradient, CAN, states.slice(0, 1)), 12));
  expect(stdout).toContain('refused: scene has 4 entries, but needs 23');
});

test('the Python package has the scene as its default, takes any other, and has a backward pass', async (context) => {
  needPython(context);
  const folder = scratchFolder();
  await writeTarget(folder, robot, { target: 'python', namespace: 'arm', algorithms: ALL.slice(0, 2), scene: SCENE });
  const emulated = { EMULATED: await emulatedLibrary(join(folder, 'arm/library')), CXX: 'no-cpu-half' };
  for (const [args, env] of [[[]], [['arm', '--emulated'], emulated]]) {
    const input = JSON.stringify(states);
    const found = JSON.parse(
      (await python(folder, [scriptPath('python/clearance.py'), ...args], { input, env })).stdout,
    );
    expect(found.default.flat(2)).toEqual(closeTo(withGradients, 12));
    expect(found.given.flat()).toEqual(closeTo(bySide(reference.clearance, CAN), 12));
  }
});

test("the C library's kernel for large batches passes, and fails once it drops the base's sphere for cylinders", async () => {
  const folder = scratchFolder();
  await writeTarget(folder, robot, { target: 'c', algorithms: ['clearance'] });
  const kernel = join(folder, 'src/cuda/clearance.cu');
  const options = { algorithms: ['clearance'], scene: SCENE, kernel, variants: [], batches: [40] };
  const judged = async () => (await bench(robot, { ...options, defines: ['TORQUEBENCH_KERNEL=2'] })).rows;
  expect(await judged()).toMatchObject([{ status: 'pass' }]);
  const right = readFileSync(kernel, 'utf8');
  writeFileSync(kernel, right.replace(/(if \(code == 3\) [^}]*?for \(int sphere = )0/g, '$11'));
  expect(await judged()).toMatchObject([{ status: 'fail', reason: expect.stringMatching(/^environment is /) }]);
});

test("verify calls the header's functions, and finds a pair that one of them leaves out", async () => {
  const [folder, plain] = [scratchFolder(), { ...robot, parameters: [] }];
  await writeTarget(folder, plain, { algorithms: ['rnea', 'clearance'] });
  const header = join(folder, 'grid.cuh');
  const text = readFileSync(header, 'utf8');
  writeFileSync(header, text.replace(/(namespace per_thread \{[\s\S]*?for \(int run = )0/, '$11'));
  const options = {
    algorithms: ['rnea', 'clearance'],
    header,
    variants: [],
    precision: 'f32',
    verify: true,
    batches: [1],
  };
  const [{ findings }, own] = (await bench(plain, options)).rows;
  expect(own).toMatchObject({ algorithm: 'clearance', status: 'fail' });
  expect(findings.length).toBeGreaterThan(0);
  for (const { message } of findings) expect(message).toMatch(/^per_thread::clearance_device.*: self is /);
});
