import {
  type Axis,
  axisSize,
  INERTIAL_TERMS,
  isStack,
  type PackedPort,
  STACKS,
} from '../../../generators/ir/signature.ts';
import { InputError } from '../../../robots/errors.ts';
import { entriesOf, independentBodies } from '../../../robots/joints/entries.ts';
import type { Robot } from '../../../robots/model.ts';
import { jointNames, quote, suggest, whyNotOwn } from '../../../robots/names.ts';

/** Converts between the joint order of a states file and the robot's own. A floating base is first in both. */
export class JointOrder {
  readonly joints: readonly string[];
  readonly #robot: Robot;
  /** The robot's body at each place in the file's order. Where that lists the joints, followers come last. */
  readonly bodies: readonly number[];

  constructor(robot: Robot, listed?: readonly string[]) {
    const own = jointNames(robot);
    const base = robot.floating ? [robot.bodies[0].joint.name] : [];
    const partsOf = (name: string): string[] => {
      const parts = independentBodies(robot).filter(({ joint }) => joint.partOf === name);
      return parts.length > 0 ? parts.map(({ joint }) => joint.name) : [name];
    };
    const joints = listed?.filter((name, place) => place > 0 || name !== base[0]).flatMap(partsOf) ?? own;
    for (const [place, name] of joints.entries()) {
      if (joints.indexOf(name) !== place) throw new InputError(`"joints" lists ${quote(name)} twice`);
      if (own.includes(name)) continue;
      const hint = whyNotOwn(robot, name) ?? suggest(name, own);
      throw new InputError(`"joints" lists ${quote(name)}, which is no moving joint of ${robot.name}. ${hint}`);
    }
    const missing = own.filter((name) => !joints.includes(name));
    if (missing.length > 0) {
      throw new InputError(`"joints" leaves out ${missing.map(quote).join(', ')}. List every joint, or use --lock.`);
    }
    this.joints = joints;
    this.#robot = robot;
    const bodyOf = new Map(robot.bodies.map(({ joint }, body) => [joint.name, body]));
    const followers = robot.bodies.flatMap(({ joint }) => (joint.follows ? [joint.name] : []));
    const order = listed ? [...base, ...joints, ...followers] : [...bodyOf.keys()];
    this.bodies = order.map((name) => bodyOf.get(name) as number);
  }

  /** The robot's index at each place along an axis. */
  #along(axis: Axis = 1): readonly number[] {
    const robot = this.#robot;
    if (axis === 'bodies') return this.bodies;
    if (axis === 'inertias')
      return this.#along('bodies').flatMap((body) => INERTIAL_TERMS.map((_, k, all) => all.length * body + k));
    if (isStack(axis))
      return STACKS[axis].flatMap((_, part) => this.#along('v').map((index) => part * robot.nv + index));
    if (axis === 'q' || axis === 'v') return this.bodies.flatMap((body) => entriesOf(robot.bodies[body], axis));
    return Array.from({ length: axisSize(robot, axis) }, (_, index) => index);
  }

  /** Where each of a port's entries is stored, in the shape that JSON gives it: step, then row, then column. */
  places(port: PackedPort): Nested<number> {
    if (port.isScalar && !port.perStep) return 0;
    const [rows, columns] = [this.#along(port.rows), this.#along(port.columns)];
    const step = (start: number): Nested<number> =>
      rows.map((row) =>
        port.columns === undefined ? start + row : columns.map((column) => start + column * rows.length + row),
      );
    if (!port.perStep) return step(0);
    return Array.from({ length: port.size / port.stepSize }, (_, index) => step(index * port.stepSize));
  }
}

export type Nested<Leaf> = Leaf | Nested<Leaf>[];

/** A port's stored entries, in the shape of `places`. */
export function arrange(places: Nested<number>, values: readonly number[]): Nested<number> {
  return typeof places === 'number' ? values[places] : places.map((inner) => arrange(inner, values));
}
