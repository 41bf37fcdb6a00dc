import { z } from 'zod';
import { type PortValues, packingOf, type Workload } from '../../../generators/ir/program/workload.ts';
import { isScene, type PackedPort } from '../../../generators/ir/signature.ts';
import { SingularMassError } from '../../../reference/articulated.ts';
import { singularJoints } from '../../../reference/condition.ts';
import { forceToOuter, transformOf } from '../../../reference/spatial.ts';
import { sceneNumbers } from '../../../robots/collision/scene.ts';
import { InputError } from '../../../robots/errors.ts';
import { JOINTS } from '../../../robots/joints/index.ts';
import { byName, check, listOf } from '../../../robots/json.ts';
import type { Robot } from '../../../robots/model.ts';
import { quote } from '../../../robots/names.ts';
import { robotOfProblem } from '../../workloads/reference.ts';
import { findNamed } from '../../workloads/select.ts';
import type { JointOrder, Nested } from './order.ts';
import type { State } from './states-file.ts';

/** A quaternion this far from unit length is a mistake, such as a wrong order of q, and not rounding. */
const MOST_QUATERNION_ERROR = 0.01;

/** Numbers in the shape of `places`. */
function shapedLike(places: Nested<number>): z.ZodType<Nested<number>> {
  if (typeof places === 'number') return z.number();
  const [first = 0] = places;
  return listOf(places.length, shapedLike(first), Array.isArray(first) ? 'lists' : 'numbers');
}

const flat = (nested: Nested<number>): number[] => (typeof nested === 'number' ? [nested] : nested.flatMap(flat));

/** Gives the port's entries as they are stored. */
function portSchema(port: PackedPort, order: JointOrder): z.ZodType<number[]> {
  const places = order.places(port);
  const targets = flat(places);
  const whole = shapedLike(places);
  const schema = port.perStep && Array.isArray(places) ? z.union([shapedLike(places[0]), whole]) : whole;
  return schema.transform((nested) => {
    const given = flat(nested);
    const values = new Array<number>(port.size);
    // One step's value is held for all steps.
    for (const [index, target] of targets.entries()) values[target] = given[index % given.length];
    return values;
  });
}

/** By link name, or six numbers for each body in the file's order. */
function forcesSchema({ bodies }: Robot): z.ZodType<Map<string, number[]> | number[]> {
  return z.union([
    byName(z.string(), listOf(6, z.number()), 'an object with six numbers for each link that it names'),
    z.preprocess((value) => (Array.isArray(value) ? value.flat() : value), listOf(6 * bodies.length, z.number())),
  ]);
}

function forcesOnBodies(robot: Robot, order: JointOrder, given: Map<string, number[]> | number[]): number[] {
  const forces = robot.bodies.map(() => [0, 0, 0, 0, 0, 0]);
  if (Array.isArray(given)) {
    for (const [place, body] of order.bodies.entries()) forces[body] = given.slice(6 * place, 6 * place + 6);
    return forces.flat();
  }
  for (const [name, force] of given) {
    const { body, placement } = findNamed('link', name, robot.links);
    const onBody = forceToOuter(transformOf(placement), force);
    // The ground takes a force on a link that is fixed to it.
    if (body >= 0) forces[body] = forces[body].map((sum, entry) => sum + onBody[entry]);
  }
  return forces.flat();
}

/** By name, the others keeping the model's values, or all in the robot's order. */
function parametersSchema({ parameters }: Robot): z.ZodType<number[]> {
  const key = z.string().refine(() => parameters.length > 0, 'name it in --parameters too');
  const named = byName(key, z.number(), 'an object with a number for each parameter that it names');
  return z.union([named, listOf(parameters.length, z.number())]).transform((given) => {
    if (Array.isArray(given)) return given;
    for (const name of given.keys()) findNamed('parameter', name, parameters);
    return parameters.map(({ name, value }) => given.get(name) ?? value);
  });
}

function switchesOf(values: number[], path: string): number[] {
  const odd = values.find((value) => value !== 0 && value !== 1);
  if (odd !== undefined) throw new InputError(`${path}.active takes a 0 or 1 for each contact, not ${odd}`);
  return values;
}

function withUnitQuaternions(robot: Robot, q: readonly number[], path: string): number[] {
  const unit = [...q];
  for (const { joint, qIndex } of robot.bodies) {
    const labels = JOINTS[joint.type].labels.q;
    if (!labels.includes('qx')) continue;
    const start = qIndex + labels.indexOf('qx');
    const length = Math.hypot(...q.slice(start, start + 4));
    if (Math.abs(length - 1) > MOST_QUATERNION_ERROR) {
      const place = `${qIndex === 0 ? 'starts' : `holds, for ${quote(joint.name)},`} ${labels.join(' ')}`;
      throw new InputError(`${path} ${place}, but that quaternion has length ${length.toPrecision(3)}, not 1`);
    }
    for (let entry = start; entry < start + 4; entry++) unit[entry] /= length;
  }
  return unit;
}

/** Gives the function that reads what the workload needs from one state, in the robot's own order. */
export function stateReader(workload: Workload, order: JointOrder): (state: State, index: number) => PortValues {
  const { robot, algorithm } = workload;
  const ports = packingOf(workload, 'inputs').ports.map((port) => ({ port, schema: portSchema(port, order) }));
  const scene = sceneNumbers(workload.options.scene ?? []);
  const [anyParameters, anyForces] = [parametersSchema(robot), forcesSchema(robot)];
  return (state, index) => {
    const path = `states[${index}]`;
    const checked = <Value>(name: string, schema: z.ZodType<Value>, value: unknown): Value =>
      check(schema, value, undefined, ['states', index, name]);
    const parameters = checked('parameters', anyParameters, state.parameters ?? {});
    const posed = robotOfProblem(robot, { parameters });
    const read = (port: PackedPort, schema: z.ZodType<number[]>): number[] => {
      const { name, rows } = port;
      if (isScene(port)) return scene;
      if (name === 'parameters') return parameters;
      if (name === 'fext') return forcesOnBodies(posed, order, checked(name, anyForces, state.fext ?? {}));
      if (name === 'active' && algorithm.constraints)
        return switchesOf(checked(name, schema, state.active ?? Array(rows).fill(1)), path);
      if (state[name] === undefined)
        throw new InputError(`${path} has no ${quote(name)}, which ${algorithm.name} reads`);
      const values = checked(name, schema, state[name]);
      return rows === 'q' ? withUnitQuaternions(robot, values, `${path}.${name}`) : values;
    };
    const values = Object.fromEntries(ports.map(({ port, schema }) => [port.name, read(port, schema)]));
    // Generated code would give NaN for this, or worse, large numbers.
    const joints = algorithm.needsInverse && values.q ? singularJoints(posed, values.q) : [];
    if (joints.length > 0) throw new InputError(`at ${path}, ${new SingularMassError(joints).message}`);
    return values;
  };
}
