import type { Pass } from '../../../reference/passes.ts';
import type { Scene } from '../../../robots/collision/scene.ts';
import type { Contact } from '../../../robots/constraints.ts';
import type { Robot } from '../../../robots/model.ts';
import { isScene, type Legs, mapLegs, type Packing, packing, type Signature } from '../signature.ts';
import type { Program } from './program.ts';

export type Integrator = 'euler' | 'rk4';

/** Settings that change what an algorithm computes. */
export interface AlgorithmOptions {
  /** The links that `fk` and `jacobian` report on. */
  readonly frames: readonly string[];
  /** Adds the input `fext`: for each body, the torque and then the force applied to it, in its own frame. */
  readonly externalForces: boolean;
  /** `euler` is semi-implicit. */
  readonly integrator: Integrator;
  /** The time step in seconds. */
  readonly dt: number;
  /** Steps in one `rollout`. */
  readonly steps: number;
  /** Frames that are held still. They add the input `active`. Like the next two, it is absent where it is not used. */
  readonly contacts?: readonly Contact[];
  /** Makes steps hold the contacts, and keep the robot's loops closed. */
  readonly constrained?: boolean;
  /** The rate in 1/s at which constraints make good their drift. */
  readonly stabilisation?: number;
  /** The obstacles that `clearance` is evaluated and timed among, and that libraries default to. No kernel holds them. */
  readonly scene?: Scene;
}

/** One problem's numbers by port name. Matrices are stored by columns, and steps back to back. */
export type PortValues = Readonly<Record<string, readonly number[]>>;

/** A number, a vector, or a matrix as an array of rows. With steps, an array of those. */
export type OutputValue = number | readonly OutputValue[];

/** All that is known of an algorithm, built in or a user's. Nothing about its checks follows from its name. */
export interface Algorithm {
  readonly name: string;
  /** One sentence, which becomes the doc comment of the generated function. */
  readonly description: string;
  /** Its name in the C++ library, where that differs. */
  readonly functionName?: string;
  /** The options that change what it computes; all of them where it does not say. */
  readonly usesOptions?: readonly (keyof AlgorithmOptions)[];
  /** Whether it needs the inverse of the mass matrix. */
  readonly needsInverse?: boolean;
  /** How often rounding passes through that inverse: twice in a gradient, and where it does not say. */
  readonly inverseUses?: 1 | 2;
  /** A function of the same inputs, whose rounding it carries even where it is zero throughout. */
  readonly derivativeOf?: Algorithm;
  /** Whether it holds contacts and loops: always, or with the option `constrained`. It is then checked on states that they allow. */
  readonly constraints?: 'always' | 'on request';
  /** For one that takes its steps and then walks them back. `build` is then `buildRoundTrip`. */
  readonly legs?: Legs<Algorithm>;
  signature(robot: Robot, options: AlgorithmOptions): Signature;
  build(program: Program): void;
  /** Gets each input as a flat array and gives each output by its name. Run-time parameters are already in `robot`. */
  reference(robot: Robot, inputs: PortValues, options: AlgorithmOptions): Readonly<Record<string, OutputValue>>;
  /** The right values after each pass, in order, by which `verify` finds the first that is wrong. */
  passes?(robot: Robot, inputs: PortValues, options: AlgorithmOptions): readonly Pass[];
}

/** One algorithm on one robot: all that a variant needs, but for the precision. */
export interface Workload {
  readonly robot: Robot;
  readonly algorithm: Algorithm;
  readonly options: AlgorithmOptions;
}

/** The options that apply where none is given. The default frames are the leaf links. */
export function defaultOptions(robot: Robot): AlgorithmOptions {
  const parents = new Set(robot.links.map((link) => link.parent));
  const frames = robot.links.filter((_, index) => !parents.has(index)).map((link) => link.name);
  return { frames, externalForces: false, integrator: 'euler', dt: 0.001, steps: 16 };
}

/** The algorithm's own ports, and after them the input `parameters` where the robot has any. */
export function signatureOf({ robot, algorithm, options }: Workload): Signature {
  const signature = algorithm.signature(robot, options);
  if (robot.parameters.length === 0) return signature;
  return { ...signature, inputs: [...signature.inputs, { name: 'parameters', rows: 'parameters' }] };
}

/** A variant cannot suit a workload. The message is the reason that its skipped row shows. */
export class UnsuitableError extends Error {
  override readonly name: string = 'UnsuitableError';
}

/** Nothing where `make` throws `UnsuitableError`. */
export function ifSuitable<Result>(make: () => Result): Result | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof UnsuitableError) return undefined;
    throw error;
  }
}

/** The options that a workload's result depends on. */
export function optionsOf({ algorithm, options }: Workload): (keyof AlgorithmOptions)[] {
  return (algorithm.usesOptions ?? (Object.keys(options) as (keyof AlgorithmOptions)[])).filter(
    (key) => key in options,
  );
}

export function packingOf(workload: Workload, side: 'inputs' | 'outputs'): Packing {
  return packing(workload.robot, signatureOf(workload), side);
}

/** The two workloads of which a round trip is made. */
export function legsOf(workload: Workload): Legs<Workload> | undefined {
  const { legs } = workload.algorithm;
  return legs && mapLegs(legs, (algorithm) => ({ ...workload, algorithm }));
}

export function holdsConstraints({ algorithm, options }: Workload): boolean {
  return algorithm.constraints === 'always' || (algorithm.constraints === 'on request' && options.constrained === true);
}

/** Whether it loops over a scene, which no variant can unroll. */
export function readsScene(workload: Workload): boolean {
  return signatureOf(workload).inputs.some(isScene);
}

/** The numbers that a launch reads and writes for each problem. */
export function numbersMoved(workload: Workload): number {
  const ports = [...packingOf(workload, 'inputs').ports, ...packingOf(workload, 'outputs').ports];
  return ports.reduce((total, port) => total + (isScene(port) ? 0 : port.size), 0);
}
