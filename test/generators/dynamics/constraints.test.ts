import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packingOf } from '../../../generators/ir/program/workload.ts';
import { completeSettings } from '../../../harness/backends/common/settings.ts';
import { selectRunners } from '../../../harness/backends/select.ts';
import { expectationOf } from '../../../harness/check/expectation.ts';
import { judge } from '../../../harness/check/judge.ts';
import { seededProblems } from '../../../harness/check/states.ts';
import { pack } from '../../../harness/workloads/ports.ts';
import { referenceValues } from '../../../harness/workloads/reference.ts';
import { selectWorkloads, workloadWarnings } from '../../../harness/workloads/select.ts';
import { builtinRobot } from '../../../robots/builtin/index.ts';
import { expectClose } from '../../reference/support.ts';
import { scratchFolder, torquebench } from '../../support/cli.ts';
import { interpret } from '../../support/interpret.ts';
import { fourBar, MECHANISMS } from '../../support/mechanisms.ts';
import { fixturePath } from '../../support/robots.ts';

function expected(name, algorithm, precision, count = 4) {
  const [robot, options] = MECHANISMS[name]();
  const [workload] = selectWorkloads(robot, [algorithm], options);
  return expectationOf(workload, precision, seededProblems(workload, precision, { count, seed: 1 }));
}

// `npm run sweep -- constraints` compiles all of these in every variant.
test.each(Object.keys(MECHANISMS))('straight-line code is right: %s', (name) => {
  for (const [algorithm, precision] of [
    ['constrained-fd', 'f32'],
    ['constrained-fd-grad', 'f64'],
  ]) {
    const expectation = expected(name, algorithm, precision);
    expect(judge(expectation, interpret(expectation.workload, precision, expectation.problems)).reason).toBeUndefined();
  }
});

test('so are threads that share a problem', async () => {
  const expectation = expected('a planar loop on a floating base, and a contact', 'constrained-fd-grad', 'f32');
  const { workload, problems } = expectation;
  const settings = completeSettings({ backend: 'emulator', machineCode: false });
  const [runner] = await selectRunners(workload.robot, { variants: ['branching-block'] }, settings);
  expect(judge(expectation, await (await runner.prepare(workload, 'f32')).evaluate(problems)).reason).toBeUndefined();
});

test('the check refuses forces that hold the foot but are not the least', () => {
  const expectation = expected('a foot on four points', 'constrained-fd', 'f32', 1);
  const [qdd, { values }] = expectation.expected[0];
  const size = Math.hypot(...values);
  const strained = values.map((force, k) => force + (k === 0 ? 0.02 : k === 3 ? -0.02 : 0) * size);
  expect(judge(expectation, Float64Array.from([...qdd.values, ...values])).passed).toBe(true);
  expect(judge(expectation, Float64Array.from([...qdd.values, ...strained])).passed).toBe(false);
});

test.each(['f32', 'f64'])(
  'an arm that stands straight up with its hand held has the least forces in %s',
  (precision) => {
    const contacts = ['iiwa_link_7:weld'];
    const [workload] = selectWorkloads(builtinRobot('iiwa'), ['constrained-fd'], { contacts });
    const state = { q: Array(7).fill(0), qd: Array(7).fill(0), u: [1, -2, 3, 0.5, 0.2, -0.1, 0.01], active: [1] };
    const outputs = interpret(workload, precision, {
      count: 1,
      inputs: pack(packingOf(workload, 'inputs'), [state]),
      gravity: 9.81,
    });
    expectClose(
      [...outputs],
      Object.values(referenceValues(workload, state)).flat(),
      precision === 'f32' ? 1e-3 : 1e-9,
    );
  },
);

test('what leaves loops open or ignores contacts says so, and other steps refuse them', () => {
  const contacts = [{ type: 'point', frame: 'crank' }];
  const warnings = (robot, names, options) => workloadWarnings(selectWorkloads(robot, names, options));
  expect(warnings(fourBar(), ['fk', 'fd', 'step', 'constrained-fd'])).toEqual([
    expect.stringMatching(/^fd, step: .*"loop" left open/),
  ]);
  expect(warnings(fourBar(), ['step'], { constrained: true })).toEqual([]);
  expect(warnings({ ...fourBar(), loops: undefined }, ['fd'], { contacts })).toEqual([
    expect.stringContaining('contacts are ignored by fd'),
  ]);
  expect(() => selectWorkloads(fourBar(), ['step-vjp'], { contacts })).toThrow(/step-vjp takes no contacts/);
});

test("eval takes a file's contacts and a state's switches, and shows the forces' derivatives under their key", async () => {
  const path = join(scratchFolder(), 'states.json');
  const state = { q: [0], qd: [0], u: [0] };
  writeFileSync(
    path,
    JSON.stringify({ contacts: [{ type: 'weld', frame: 'arm' }], states: [state, { ...state, active: [0] }] }),
  );
  const { stdout, stderr } = await torquebench([
    'eval',
    '--robot',
    fixturePath('inputs/rotor.urdf'),
    '--armature',
    'file',
    '--states',
    path,
    '--algorithm',
    'constrained-fd,constrained-fd-grad',
  ]);
  const [held, free] = JSON.parse(stdout).results;
  expect(stderr).toBe('');
  expectClose(Object.values(held['constrained-fd']).flat(), [0, 0, 0, 0, 0, -9.81, 0], 1e-14);
  expectClose(held['constrained-fd-grad'].forces.du, [0, 0, 0, 0, -1, 0], 1e-14);
  expectClose(Object.values(free['constrained-fd']).flat(), [9.81 / 1.51, 0, 0, 0, 0, 0, 0], 1e-14);
});
