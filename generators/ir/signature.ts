import type { Robot } from '../../robots/model.ts';

export type Precision = 'f32' | 'f64';

/** The axes that are several vectors of nv entries, one after another, with q in the tangent space. */
export const STACKS = { state: ['q', 'qd'], motion: ['q', 'qd', 'qdd'], drive: ['q', 'qd', 'u'] } as const;

/** A body's inertial parameters, about its origin and in its axes. */
export const INERTIAL_TERMS = ['m', 'mx', 'my', 'mz', 'Ixx', 'Ixy', 'Iyy', 'Ixz', 'Iyz', 'Izz'] as const;

/**
 * What one dimension of a value runs over: positions (nq), velocities (nv), one of `STACKS`, bodies, their
 * `INERTIAL_TERMS`, the robot's parameters, or a plain count.
 */
export type Axis = 'q' | 'v' | keyof typeof STACKS | 'bodies' | 'inertias' | 'parameters' | number;

export function isStack(axis?: Axis): axis is keyof typeof STACKS {
  return axis !== undefined && axis in STACKS;
}

/** One named input or output of a problem. A matrix is stored column by column. */
export interface Port {
  readonly name: string;
  readonly rows: Axis;
  readonly columns?: Axis;
  /** Holds one such value for each step, back to back. */
  readonly perStep?: boolean;
  /**
   * What an input is checked on. Without it, one named `q`, `qd`, `qdd`, `u` or `fext` holds that. A `scene` says its own
   * length, and one serves a whole batch: where each problem has room for a copy, kernels read the first.
   */
  readonly holds?: 'q' | 'qd' | 'qdd' | 'u' | 'fext' | 'scene';
  /** For an output of one row that is shown as a number, and not as a list of one. */
  readonly isScalar?: boolean;
  /** For an output such as the inverse mass matrix: entry (i, j) is judged on the scale of diagonal entries i and j. */
  readonly scaledByDiagonal?: boolean;
  /** Where `eval` shows it within another value: the key of that, and its own. */
  readonly shownUnder?: readonly [string, string];
}

export const isScene = ({ holds }: Port): boolean => holds === 'scene';

/**
 * A problem's inputs, and likewise its outputs, are packed port after port.
 *
 * With `steps`, the computation is repeated: each step reads its own part of the `perStep` inputs and writes its own
 * part of the outputs, and an output replaces the input of the same name for the next step.
 */
export interface Signature {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly steps?: number;
  /** The outputs are shown by name even where there is only one, as frames are. */
  readonly keyed?: boolean;
}

/**
 * The two single steps of a round trip, whose ports are joined by their names. `forward` has the state as its outputs.
 * `back` runs last step first, and reads the state before its step. Those of its outputs that are not `perStep` are
 * also its inputs: zero at first, and then what the step after it left.
 */
export type Legs<Leg> = Readonly<Record<'forward' | 'back', Leg>>;

export function mapLegs<From, To>({ forward, back }: Legs<From>, map: (leg: From) => To): Legs<To> {
  return { forward: map(forward), back: map(back) };
}

export function axisSize(robot: Robot, axis: Axis = 1): number {
  if (typeof axis === 'number') return axis;
  const { nq, nv, bodies, parameters } = robot;
  if (isStack(axis)) return STACKS[axis].length * nv;
  const inertias = INERTIAL_TERMS.length * bodies.length;
  return { q: nq, v: nv, bodies: bodies.length, inertias, parameters: parameters.length }[axis];
}

/** Where a port lies in a problem's packed numbers. */
export interface PackedPort extends Port {
  readonly offset: number;
  /** Entries for one step. */
  readonly stepSize: number;
  /** Entries for all steps. */
  readonly size: number;
}

export interface Packing {
  readonly ports: readonly PackedPort[];
  readonly size: number;
}

export function packing(robot: Robot, signature: Signature, side: 'inputs' | 'outputs'): Packing {
  let size = 0;
  const ports = signature[side].map((port): PackedPort => {
    const stepSize = axisSize(robot, port.rows) * axisSize(robot, port.columns);
    const packed = { ...port, offset: size, stepSize, size: stepSize * (port.perStep ? (signature.steps ?? 1) : 1) };
    size += packed.size;
    return packed;
  });
  return { ports, size };
}
