import { holdsConstraints, type PortValues, packingOf, type Workload } from '../../generators/ir/program/workload.ts';
import { isScene, type PackedPort, type Precision } from '../../generators/ir/signature.ts';
import { crba } from '../../reference/mass-matrix.ts';
import { type Scene, sceneNumbers } from '../../robots/collision/scene.ts';
import { gravityMagnitude } from '../../robots/gravity.ts';
import { independentBodies } from '../../robots/joints/entries.ts';
import { JOINTS } from '../../robots/joints/index.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Parameter, Robot } from '../../robots/model.ts';
import type { Problems } from '../workloads/ports.ts';
import { pack } from '../workloads/ports.ts';
import { allowedState } from './constraints.ts';
import { seededDraw } from './random.ts';

export const STATE_KINDS = ['random', 'resting', 'fast', 'at-limit', 'many-turn'] as const;

export type StateKind = (typeof STATE_KINDS)[number];

interface StateRequest {
  readonly count: number;
  readonly seed: number;
  /** Taken in turn; all of them by default. */
  readonly kinds?: readonly StateKind[];
  /** In place of the workload's own. */
  readonly scene?: Scene;
  /** Each problem's q, in place of a seeded one. */
  readonly positions?: readonly (readonly number[])[];
}

const USUAL = { speed: 2, acceleration: 5 };
const FAST = { speed: 25, acceleration: 100 };

export function configuration(robot: Robot, kind: StateKind, draw: Draw): number[] {
  const extreme = kind === 'at-limit' || kind === 'many-turn' ? kind : undefined;
  return independentBodies(robot).flatMap(({ joint }) => JOINTS[joint.type].sample(draw, joint.limits, extreme));
}

/** Near the model's own value, so that the inertias stay physical. A zero moves by a little of its field's usual size. */
function parameterValue(robot: Robot, { value, uses }: Parameter, draw: Draw): number {
  if (value !== 0 || uses.length === 0) return value * draw(0.95, 1.05);
  const { field, link } = uses[0];
  if (field === 'mass' || field === 'armature') return draw(0, 0.1);
  if (!field.startsWith('inertia.')) return draw(-0.01, 0.01);
  const { rotational } = robot.links[link].inertia;
  return draw(0, 0.05) * Math.min(...rotational.map((row, axis) => row[axis]));
}

/** For each body, a torque and a force in proportion to its inertia. */
function externalForces(robot: Robot, acceleration: number, draw: Draw): number[] {
  return robot.bodies.flatMap(({ inertia: { mass, rotational } }) =>
    [...rotational.map((row, axis) => row[axis]), mass, mass, mass].map(
      (size) => size * draw(-acceleration, acceleration),
    ),
  );
}

function portValues(robot: Robot, port: PackedPort, kind: StateKind, q: readonly number[], draw: Draw): number[] {
  const { speed, acceleration } = kind === 'fast' ? FAST : kind === 'resting' ? { speed: 0, acceleration: 0 } : USUAL;
  const within = (bound: number): number[] => Array.from({ length: port.size }, () => draw(-bound, bound));
  const holds = port.holds ?? port.name;
  if (holds === 'q' && port.size === robot.nq) return [...q];
  if (port.name === 'parameters') return robot.parameters.map((parameter) => parameterValue(robot, parameter, draw));
  if (holds === 'fext' && port.size === 6 * robot.bodies.length) return externalForces(robot, acceleration, draw);
  if (port.rows === 'q')
    return Array.from({ length: port.size / robot.nq }, () => configuration(robot, kind, draw)).flat();
  if (holds === 'qd') return within(speed);
  if (holds === 'qdd') return within(acceleration);
  if (holds === 'u' && port.rows === 'v') {
    // Equal forces would fling the light joints about, and their accelerations would hide errors in all the others.
    const mass = crba(robot, q);
    return within(acceleration).map((value, entry) => value * mass[entry % robot.nv][entry % robot.nv]);
  }
  return within(1);
}

/** Every other problem has all its contacts on. In a rollout some let go halfway, and none lands, which would take an impact. */
function contactSwitches({ size, stepSize }: PackedPort, problem: number, draw: Draw): number[] {
  const lasts = Array.from({ length: stepSize }, () =>
    problem % 2 === 0 ? size : Math.floor(draw(0, 3)) * (size / 2),
  );
  return Array.from({ length: size }, (_, entry) => Number(entry - (entry % stepSize) < lasts[entry % stepSize]));
}

/** Inputs for any signature, already rounded to the precision, so that the reference sees what a kernel does. */
export function seededProblems(workload: Workload, precision: Precision, request: StateRequest): Problems {
  const { count, seed, kinds = STATE_KINDS, scene = workload.options.scene ?? [], positions } = request;
  const { robot } = workload;
  const obstacles = sceneNumbers(scene);
  const draw = seededDraw(seed);
  const inputs = packingOf(workload, 'inputs');
  const states = Array.from({ length: count }, (_, index) => {
    const kind = kinds[index % kinds.length];
    const next = (q = positions?.[index] ?? configuration(robot, kind, draw)): PortValues =>
      Object.fromEntries(
        inputs.ports.map((port) => [port.name, isScene(port) ? obstacles : portValues(robot, port, kind, q, draw)]),
      );
    if (!holdsConstraints(workload)) return next();
    const active = inputs.ports.find(({ name }) => name === 'active');
    const switches = active && { active: contactSwitches(active, index, draw) };
    return allowedState(workload, (q) => ({ ...next(q), ...switches }), draw);
  });
  const round = precision === 'f32' ? Math.fround : Number;
  return { count, inputs: pack(inputs, states).map((value) => round(value)), gravity: round(gravityMagnitude(robot)) };
}
