import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS } from '../../generators/algorithms/index.ts';
import { traceWorkload } from '../../generators/ir/program/unrolled.ts';
import { defaultOptions, packingOf, UnsuitableError } from '../../generators/ir/program/workload.ts';
import { seededProblems } from '../../harness/check/states.ts';
import { unpack } from '../../harness/workloads/ports.ts';
import { expectComputed } from '../support/compute.ts';
import { randomRobot } from '../support/random-robot.ts';

const settings = fc.record({
  seed: fc.nat(),
  joints: fc.integer({ min: 1, max: 7 }),
  floating: fc.boolean(),
  externalForces: fc.boolean(),
  integrator: fc.constantFrom('euler', 'rk4'),
  parameters: fc.constantFrom([], ['*.mass', 'link1.com', 'joint1.offset']),
});

describe.each(['serial', 'branching', 'unrolled'])('with the %s topology', (topology) => {
  // Those that read weights are in derivatives.test.ts.
  test.each(
    ALGORITHMS.filter(({ name }) => !/vjp|hessian|clearance/.test(name)).map((algorithm) => [
      algorithm.name,
      algorithm,
    ]),
  )('%s agrees with the reference', (_, algorithm) => {
    const agrees = ({ seed, joints, floating, parameters, ...options }) => {
      const shape = topology === 'serial' ? 'chain' : 'tree';
      const robot = randomRobot(seed, { joints, floating, parameters, shape, fixed: 2 });
      const workload = { robot, algorithm, options: { ...defaultOptions(robot), ...options, dt: 0.01, steps: 1 } };
      const problems = seededProblems(workload, 'f64', { count: 1, seed });
      const inputs = unpack(packingOf(workload, 'inputs'), problems.inputs, 0);
      expectComputed(workload, inputs, topology);
    };
    fc.assert(fc.property(settings, agrees), { seed: 1, numRuns: 12 });
  });
});

test.each(['step', 'step-grad'])('%s is right where a floating base turns by over a radian in one step', (name) => {
  const robot = randomRobot(3, { joints: 1, floating: true });
  const algorithm = ALGORITHMS.find((candidate) => candidate.name === name);
  const inputs = { q: [1, 2, 3, 0.5, 0.5, 0.5, 0.5, 0.2], qd: [1, 0, 2, 9, -8, 12, 0], u: [0, 0, 0, 0, 0, 0, 0] };
  expectComputed({ robot, algorithm, options: { ...defaultOptions(robot), dt: 0.1 } }, inputs, 'branching');
});

test('an algorithm that is too large to unroll is refused before it exhausts the memory', () => {
  const robot = randomRobot(1, { joints: 1 });
  const endless = {
    ...ALGORITHMS[0],
    build(program) {
      const { graph } = program.input('q').load(0);
      program.loop('turn', 0, 1e9, () => graph.input());
    },
  };
  expect(() => traceWorkload({ robot, algorithm: endless, options: defaultOptions(robot) })).toThrow(UnsuitableError);
});
