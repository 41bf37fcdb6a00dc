import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../../index.ts';
import { VARIANTS } from '../../support/agreement.ts';
import { ROOT, scratchFolder, torquebench } from '../../support/cli.ts';
import { fixturePath } from '../../support/robots.ts';

const { bench, defineAlgorithm, generate, InputError, loadRobot, parts, reference } = library;
const EXAMPLE = join(ROOT, 'examples/centre-of-mass.js');
const MODEL = fixturePath('cases/prismatic-mid-chain.urdf');

test('the example passes in every variant, from a folder with nothing installed', async () => {
  const cwd = scratchFolder();
  copyFileSync(EXAMPLE, join(cwd, 'mine.mjs'));
  const args = ['bench', '--robot', MODEL, '--plugin', 'mine.mjs', '--batch', '16', '--processes', '1'];
  const { exitCode, stdout, stderr } = await torquebench(args, { cwd });
  expect(exitCode, stdout + stderr).toBe(0);
  const { rows } = JSON.parse(readFileSync(join(cwd, 'results/results.json'), 'utf8'));
  expect(rows).toMatchObject(
    [...VARIANTS, 'reference'].map((variant) => ({
      variant,
      algorithm: 'centre-of-mass',
      status: variant === 'branching-column' ? 'skipped' : 'pass',
    })),
  );
});

test("the example's height gives the torques that hold the robot still", async () => {
  const robot = await loadRobot(MODEL);
  const [q, zero] = [(joint) => 0.3 + 0.1 * joint, () => 0].map((entry) =>
    robot.bodies.map((_, joint) => entry(joint)),
  );
  const states = join(scratchFolder(), 'states.json');
  writeFileSync(states, JSON.stringify({ states: [-1e-6, 1e-6].map((step) => ({ q: q.with(1, q[1] + step) })) }));
  const { stdout } = await torquebench(['eval', '--robot', MODEL, '--plugin', EXAMPLE, '--states', states]);
  const [low, high] = JSON.parse(stdout).results.map((result) => result['centre-of-mass'][2]);
  const weight = 9.81 * robot.bodies.reduce((sum, { inertia }) => sum + inertia.mass, 0);
  expect((weight * (high - low)) / 2e-6).toBeCloseTo(reference.rnea(robot, q, zero, zero).tau[1], 6);
});

test("a plugin's own error is one line that names its place", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'bad.mjs'), readFileSync(EXAMPLE, 'utf8').replace('return { centre };', 'return center;'));
  const states = fixturePath('robots/iiwa.json');
  const { exitCode, stderr } = await torquebench(
    ['eval', '--robot', 'iiwa', '--plugin', 'bad.mjs', '--states', states],
    { cwd },
  );
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/^error: the reference of centre-of-mass failed at bad.mjs:\d+: center is not defined$/);
});

/** A matrix that is not symmetric, written with selection by index, a topology look-up and a barrier of its own. */
const parentTable = {
  name: 'parent-table',
  description: "Each joint's position times a weight, over its parent's position.",
  signature: () => ({
    inputs: [
      { name: 'q', rows: 'q' },
      { name: 'weight', rows: 1 },
    ],
    outputs: [{ name: 'table', rows: 2, columns: 'v' }],
  }),
  build(program) {
    const { bodyTree, choose, less, mul, SCALAR, storeVector, times } = parts;
    const [tree, q, weighted] = [bodyTree(program), program.input('q'), program.scratch('weighted', program.robot.nv)];
    program.parallel('joint', tree.size, (joint) =>
      weighted.store(joint, mul(q.load(joint), program.input('weight').load(0))),
    );
    program.barrier();
    program.pass('Pairs', () =>
      program.parallel('joint', tree.size, (joint) => {
        const parent = choose(
          program,
          SCALAR,
          less(tree.parent(joint), 0),
          () => 0,
          () => q.load(tree.parent(joint)),
        );
        storeVector(program.output('table'), times(2, joint), [weighted.load(joint), parent]);
      }),
    );
  },
  reference: (robot, { q, weight }) => ({
    table: [q.map((entry) => entry * weight[0]), robot.bodies.map(({ parent }) => q[parent] ?? 0)],
  }),
};

test('the library benchmarks an algorithm that is given as an object', async () => {
  const robot = await loadRobot(fixturePath('cases/siblings-out-of-order.urdf'));
  const streamed = [];
  const options = { algorithms: [defineAlgorithm(parentTable)], variants: ['branching-group'], batches: [4] };
  const { rows } = await bench(robot, { ...options, onRow: (row) => streamed.push(row) });
  expect(rows).toMatchObject([{ algorithm: 'parent-table', status: 'pass' }]);
  expect(streamed).toEqual(rows);
});

test("a plugin's tolerance follows from its traits, whatever its name", async () => {
  const robot = await loadRobot(MODEL);
  const inverse = {
    description: 'The inverse mass matrix.',
    needsInverse: true,
    signature: () => ({ inputs: [{ name: 'q', rows: 'q' }], outputs: [{ name: 'W', rows: 'v', columns: 'v' }] }),
    build: (program) => parts.dynamicsAt(program, program.input('q')).inverseMassMatrix(program.output('W')),
    reference: (model, { q }) => ({ W: reference.minv(model, q) }),
  };
  const algorithms = [{ name: 'mine' }, { name: 'mine-grad' }, { name: 'once-grad', inverseUses: 1 }].map((traits) =>
    defineAlgorithm({ ...inverse, ...traits }),
  );
  const { rows } = await bench(robot, { algorithms, variants: ['reference'], batches: [1], processes: 1 });
  expect(rows.map(({ tolerance }) => tolerance / rows[0].tolerance)).toEqual([1, 1, 0.5]);
});

test('the library generates both targets, and refuses bad options', async () => {
  const robot = await loadRobot(MODEL);
  const [header] = await generate(robot, { algorithms: ['rnea', defineAlgorithm(parentTable)] });
  expect(header.path).toBe('grid.cuh');
  expect(header.text).toContain(parentTable.description);
  expect((await generate(robot, { target: 'cpp', algorithms: ['rnea'] })).map(({ path }) => path)).toContain(
    'CMakeLists.txt',
  );
  await expect(generate(robot, { target: 'rust' })).rejects.toThrow(InputError);
  await expect(bench(robot, { batches: [0] })).rejects.toThrow(InputError);
});

test.each([
  [{ name: 'rnea' }, /built-in/],
  [{ name: 'a; b' }, /name in lower case/],
  [{ inverseUses: 3 }, /inverseUses of the algorithm parent-table/],
  [{ reference: undefined }, /needs a function "reference"/],
  [{ signature: () => ({ inputs: [{ name: 'q', rows: 'nq' }], outputs: [] }) }, /rows and columns of "q"/],
  [{ reference: () => ({ table: [1] }) }, /must give 2 numbers for its output "table", but gave 1/],
])('a faulty definition %# is refused', async (fault, message) => {
  const robot = await loadRobot(fixturePath('cases/one-joint.urdf'));
  const run = async () =>
    bench(robot, { algorithms: [defineAlgorithm({ ...parentTable, ...fault })], variants: ['reference'] });
  await expect(run()).rejects.toThrow(message);
});

test('the exports are those that we have promised to keep', () => {
  expect(Object.keys(library).sort()).toEqual(
    'InputError ToolError UnsuitableError bench commentMarkdown defineAlgorithm generate hessianOf loadRobot loadScene parseReport parts plan reference vjpOf'.split(
      ' ',
    ),
  );
});
