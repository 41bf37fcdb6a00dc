import {
  holdsConstraints,
  type PortValues,
  packingOf,
  readsScene,
  UnsuitableError,
  type Workload,
} from '../../generators/ir/program/workload.ts';
import type { Packing, Precision } from '../../generators/ir/signature.ts';
import { SingularMassError } from '../../reference/articulated.ts';
import { FAR } from '../../robots/collision/scene.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Problems } from '../workloads/ports.ts';
import { unpack } from '../workloads/ports.ts';
import { referenceValues, requireComputable, robotOfProblem, underGravity } from '../workloads/reference.ts';
import { isNearSingular, type Spectrum, spectrumOf } from './constraints.ts';
import { rightAngleGap } from './digits.ts';
import { gapTolerances } from './gap-tolerance.ts';
import { largest } from './largest.ts';
import { NUDGE, nudgeInputs, nudgeRobot } from './nudge.ts';
import { seededDraw } from './random.ts';
import type { StateKind } from './states.ts';
import {
  constraintCondition,
  inverseShares,
  isSingularIn,
  massCondition,
  relativeTolerance,
  tolerance,
} from './tolerance.ts';

export interface ExpectedPort {
  readonly values: readonly number[];
  /** The largest difference that any entry may have. */
  readonly tolerance: number;
  /** What code may differ by on top of that, if it takes the model file's right angles for true ones. */
  readonly forDigits?: number;
  /** Part of the tolerance, known without the work that the rest takes. Right code nearly always stays within it. */
  readonly atLeast?: number;
  /** It only says that there is nothing to measure, and so is no scale for an error. */
  readonly isNominal?: boolean;
  /** Where entries differ in their natural size, the part of the tolerance that each gets. */
  readonly shares?: readonly number[];
}

/**
 * One problem's output ports. `undefined` where its outputs need only be finite: it is too ill-conditioned, or outside
 * the sample. Empty where the mass matrix is singular to the precision, so that any output will do. A single port is
 * `undefined` where it alone has no one right value.
 */
export type Answer = readonly (ExpectedPort | undefined)[] | undefined;

/** The right answers to some problems. Make it once, and judge every variant by it. */
export interface Expectation {
  readonly workload: Workload;
  readonly precision: Precision;
  readonly problems: Problems;
  readonly outputs: Packing;
  readonly expected: readonly Answer[];
  /** The kinds of state that take turns in the problems, where those are not all. */
  readonly kinds?: readonly StateKind[];
}

/** One nudge can miss a sensitive direction by chance; three do not. */
const NUDGES = 3;
/** A check that allowed more than this share of an output would prove nothing. */
const MOST_TOLERANCE = 0.1;

/** Errors in all the joints' angles can add up, where the nudges' random ones partly cancel. */
const DIGITS_MARGIN = 4;

function portsOf(workload: Workload, inputs: PortValues): number[][] {
  const values = referenceValues(workload, inputs);
  return packingOf(workload, 'outputs').ports.map(({ name }) => values[name]);
}

function sensitivities(workload: Workload, inputs: PortValues, exact: readonly number[][], draw: Draw): number[] {
  const nudged = Array.from({ length: NUDGES }, () =>
    portsOf({ ...workload, robot: nudgeRobot(workload.robot, draw) }, nudgeInputs(workload, inputs, draw)),
  );
  return exact.map((values, port) => Math.max(...nudged.map((other) => largest(values, other[port]))) / NUDGE);
}

/** A gradient can be zero throughout, as a gantry's is, and yet carry the rounding of the function that it differentiates. */
function scaleOfFunction(workload: Workload, inputs: PortValues, draw: Draw): number {
  const algorithm = workload.algorithm.derivativeOf;
  if (!algorithm) return 0;
  const exact = portsOf({ ...workload, algorithm }, inputs);
  return Math.max(largest(exact[0]), sensitivities({ ...workload, algorithm }, inputs, exact, draw)[0]);
}

/**
 * Constraints can cancel the whole of what the free robot would do, and leave its rounding. In free fall their forces
 * are nothing but that. Gives the free robot's outputs' sizes, and then those of the forces that could stop them.
 */
function unheldSizes({ robot, algorithm, options }: Workload, inputs: PortValues, { heaviest }: Spectrum): number[] {
  const free = { robot: { ...robot, loops: undefined }, algorithm, options: { ...options, contacts: undefined } };
  const sizes = portsOf(free, inputs).map((values) => largest(values));
  return [...sizes, ...sizes.map((size) => size * heaviest)];
}

/** The sensitivity takes most of the time, so it is worked out when a tolerance is first asked for. */
function expectedPorts(workload: Workload, precision: Precision, given: PortValues, seed: number): Answer {
  // The parameters go into the robot first, since applying them later would undo its nudges.
  const { parameters: _, ...inputs } = given;
  const settled = { ...workload, robot: robotOfProblem(workload.robot, given) };
  const ofMass = workload.algorithm.needsInverse && inputs.q ? massCondition(settled.robot, inputs.q) : 1;
  if (isSingularIn(precision, ofMass)) return [];
  const spectrum = holdsConstraints(workload) ? spectrumOf(settled, inputs) : undefined;
  if (spectrum && isNearSingular(spectrum, precision)) return undefined;
  const condition = ofMass + (spectrum ? constraintCondition(precision, spectrum) : 0);
  if (relativeTolerance(precision) * condition > MOST_TOLERANCE) return undefined;
  const exact = portsOf(settled, inputs);
  if (!exact.every((values) => Number.isFinite(largest(values)))) return [];

  let known: number[] | undefined;
  const sensitivityOf = (port: number): number => {
    if (known) return known[port];
    const draw = seededDraw(seed);
    const floor = scaleOfFunction(settled, inputs, draw);
    const free = spectrum ? unheldSizes(settled, inputs, spectrum) : [];
    // A nudge that leaves the reference's domain earns no allowance.
    known = sensitivities(settled, inputs, exact, draw)
      .map((own, index) => Math.max(own, floor, free[index] ?? 0))
      .map((own) => (own < Infinity ? own : 0));
    return known[port];
  };
  const usesInverseTwice = workload.algorithm.needsInverse === true && workload.algorithm.inverseUses !== 1;
  return packingOf(workload, 'outputs').ports.map(({ scaledByDiagonal }, port): ExpectedPort => {
    const values = exact[port];
    const scale = { size: largest(values), condition, usesInverseTwice };
    return {
      values,
      shares: scaledByDiagonal ? inverseShares(values, Math.sqrt(values.length)) : undefined,
      atLeast: tolerance(precision, { ...scale, sensitivity: 0 }),
      get tolerance() {
        return tolerance(precision, { ...scale, sensitivity: sensitivityOf(port) });
      },
      get forDigits() {
        return DIGITS_MARGIN * rightAngleGap(workload.robot) * Math.max(scale.size, sensitivityOf(port));
      },
    };
  });
}

function expectedGaps(workload: Workload, precision: Precision, inputs: PortValues, seed: number): Answer {
  const names = packingOf(workload, 'outputs').ports.map(({ name }) => name);
  const robot = robotOfProblem(workload.robot, inputs);
  const tolerances = gapTolerances(robot, inputs, names, relativeTolerance(precision), seededDraw(seed));
  return portsOf(workload, inputs).map((values, port) => {
    const tolerance = tolerances[port];
    if (!Number.isFinite(tolerance)) return undefined;
    return {
      values,
      tolerance,
      isNominal: values[0] === FAR,
      get forDigits() {
        return (DIGITS_MARGIN * rightAngleGap(robot) * tolerance) / relativeTolerance(precision);
      },
    };
  });
}

/** The right answer to one of the problems. */
export function answerTo(workload: Workload, precision: Precision, problems: Problems, index: number): Answer {
  const weighted = { ...workload, robot: underGravity(workload.robot, problems.gravity) };
  const expected = readsScene(workload) ? expectedGaps : expectedPorts;
  try {
    return expected(weighted, precision, unpack(packingOf(workload, 'inputs'), problems.inputs, index), index);
  } catch (error) {
    // Axes can line up at one position of a robot that is otherwise sound.
    if (error instanceof SingularMassError) return [];
    throw error;
  }
}

/** How many of the answers have all their values to judge by. */
export function judgeable(expected: readonly Answer[]): number {
  return expected.filter((ports) => ports?.length && ports.every(Boolean)).length;
}

export function answersTo(workload: Workload, precision: Precision, problems: Problems): Expectation {
  // These few are judged by their whole tolerance, which rows report.
  const expected = Array.from({ length: problems.count }, (_, index) =>
    answerTo(workload, precision, problems, index)?.map((port) => port && { ...port, atLeast: undefined }),
  );
  return { workload, precision, problems, outputs: packingOf(workload, 'outputs'), expected };
}

/** The same. Throws `UnsuitableError` where the mass matrix is singular, or too near it for the precision. */
export function expectationOf(workload: Workload, precision: Precision, problems: Problems): Expectation {
  requireComputable(workload);
  const expectation = answersTo(workload, precision, problems);
  if (2 * judgeable(expectation.expected) < problems.count) {
    const advice = precision === 'f32' ? '; use --precision f64' : '';
    throw new UnsuitableError(`too ill-conditioned to be checked in ${precision}${advice}`);
  }
  return expectation;
}
