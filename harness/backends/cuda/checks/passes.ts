import { type PortValues, packingOf } from '../../../../generators/ir/program/workload.ts';
import type { PackedPort } from '../../../../generators/ir/signature.ts';
import type { Pass } from '../../../../reference/passes.ts';
import type { Robot } from '../../../../robots/model.ts';
import { type Batch, batchFrom } from '../../../check/cases.ts';
import { entryName } from '../../../check/entries.ts';
import { judge } from '../../../check/judge.ts';
import { largest } from '../../../check/largest.ts';
import { NUDGE, nudgeInputs, nudgeRobot } from '../../../check/nudge.ts';
import { seededDraw } from '../../../check/random.ts';
import { massCondition, tolerance } from '../../../check/tolerance.ts';
import { unpack } from '../../../workloads/ports.ts';
import { robotOfProblem, underGravity } from '../../../workloads/reference.ts';
import type { CudaBackend } from '../backend.ts';
import { buildUnit, withUnit } from '../runner.ts';
import type { CudaUnit } from '../unit.ts';
import type { Trial } from './trials.ts';

type Reported = readonly [name: string, index: number, value: string];

interface PassDifference {
  readonly pass: string;
  /** Completes "the first pass that differs is ...". */
  readonly description: string;
}

const NUDGES = 3;

/** Each pass's right values, with a tolerance by the rule for outputs. */
function expectedPasses({ workload, precision, problems }: Batch): (Pass & { tolerance: number })[] {
  const given = unpack(packingOf(workload, 'inputs'), problems.inputs, 0);
  const { parameters: _, ...inputs } = given;
  const robot = robotOfProblem(underGravity(workload.robot, problems.gravity), given);
  const passesOf = (model: Robot, state: PortValues): readonly Pass[] =>
    workload.algorithm.passes?.(model, state, workload.options) ?? [];
  const draw = seededDraw(0);
  const nudged = Array.from({ length: NUDGES }, () =>
    passesOf(nudgeRobot(robot, draw), nudgeInputs(workload, inputs, draw)),
  );
  let condition = 1;
  return passesOf(robot, inputs).map(({ name, values }, pass) => {
    if (name === 'inverse mass matrix') condition = massCondition(robot, inputs.q);
    const change = largest(nudged.flatMap((other) => other[pass].values.map((value, entry) => value - values[entry])));
    // A pass of zeros still carries the rounding of what it was made from.
    const size = largest(values) || 1;
    return {
      name,
      values,
      tolerance: tolerance(precision, { size, sensitivity: change / NUDGE, condition, usesInverseTwice: false }),
    };
  });
}

function nameOfEntry(robot: Robot, { name, values }: Pass, index: number): string {
  const size = values.length;
  const isMatrix = /matrix|gradient/.test(name);
  const isPerBody = !isMatrix && !name.includes('joint');
  const shape: Pick<PackedPort, 'rows' | 'columns'> = isPerBody
    ? { rows: size / robot.bodies.length, columns: 'bodies' }
    : { rows: 'v', columns: isMatrix ? (name.includes('gradient') ? 'state' : 'v') : undefined };
  return entryName(robot, { name: '', ...shape, offset: 0, stepSize: size, size }, index);
}

function firstDifference(batch: Batch, reported: readonly Reported[]): PassDifference | undefined {
  let lastAgreeing: string | undefined;
  for (const expected of expectedPasses(batch)) {
    const own = reported.filter(([name, index]) => name === expected.name && index in expected.values);
    const wrong = own.find(
      ([, index, value]) => !(Math.abs(Number(value) - expected.values[index]) <= expected.tolerance),
    );
    if (wrong) {
      const [pass, index, value] = wrong;
      const [actual, right] = [Number(value), expected.values[index]].map((number) => Number(number.toPrecision(9)));
      const entry = nameOfEntry(batch.workload.robot, expected, index);
      return { pass, description: `"${pass}", whose entry ${entry} is ${actual} but should be ${right}` };
    }
    if (own.length > 0) lastAgreeing = expected.name;
  }
  if (lastAgreeing === undefined) return undefined;
  return {
    pass: `after ${lastAgreeing}`,
    description: `the one after ${lastAgreeing}, which is the last that reports and agrees`,
  };
}

/** Solves the wrong problem alone on the emulator, in a build that reports the values between its passes. */
export async function findDifferingPass(
  unit: CudaUnit,
  backend: CudaBackend,
  { batch, problem, trial }: { readonly batch: Batch; readonly problem: number; readonly trial: Trial },
): Promise<PassDifference | undefined> {
  if (!unit.code.includes('TORQUEBENCH_PROBE')) return undefined;
  const alone = batchFrom(batch, problem, 1);
  const executable = await buildUnit(unit, { ...backend, name: 'emulator' }, { probed: true });
  return withUnit(executable, async (runner) => {
    runner.shape({ threads: trial.threads });
    await runner.load(alone.problems);
    // A fault that needs other problems beside this one lies in no pass.
    if (judge(alone, await runner.run()).passed) return undefined;
    return firstDifference(alone, JSON.parse(await runner.driver.request('probes', 'probes')));
  });
}
