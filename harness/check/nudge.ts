import { type PortValues, signatureOf, type Workload } from '../../generators/ir/program/workload.ts';
import { rnea } from '../../reference/inverse-dynamics.ts';
import { zeros } from '../../reference/matrix.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Body, Joint, Matrix3, Robot, Vector3 } from '../../robots/model.ts';
import { largest } from './largest.ts';

/** Small enough for the response to be linear, and far above the reference's own rounding. */
export const NUDGE = 2 ** -36;

/** Every entry moves in proportion to the largest, zeros too, as they do once a vector has been turned. */
function nudgeVector([x, y, z]: Vector3, draw: Draw, size = largest([x, y, z])): Vector3 {
  const step = NUDGE * size;
  return [x + draw(-step, step), y + draw(-step, step), z + draw(-step, step)];
}

function nudgeMatrix(matrix: Matrix3, draw: Draw): Matrix3 {
  const size = largest(matrix.flat());
  return [nudgeVector(matrix[0], draw, size), nudgeVector(matrix[1], draw, size), nudgeVector(matrix[2], draw, size)];
}

function nudgeJoint(joint: Joint, draw: Draw): Joint {
  const { armature, follows } = joint;
  const nudged = (figure: number): number => figure * (1 + draw(-NUDGE, NUDGE));
  return {
    ...joint,
    axis: nudgeVector(joint.axis, draw),
    ...(armature && { armature: nudged(armature) }),
    ...(follows && { follows: { ...follows, multiplier: nudged(follows.multiplier), offset: nudged(follows.offset) } }),
  };
}

/** Positions move in proportion to `reach`, the body's distance from the root, as they do in a frame that all share. */
function nudgeBody({ joint, placement, inertia, ...rest }: Body, reach: number, draw: Draw): Body {
  const [[xx, xy, xz], [, yy, yz], [, , zz]] = nudgeMatrix(inertia.rotational, draw);
  return {
    ...rest,
    joint: nudgeJoint(joint, draw),
    placement: {
      rotation: nudgeMatrix(placement.rotation, draw),
      translation: nudgeVector(placement.translation, draw, reach),
    },
    inertia: {
      mass: inertia.mass * (1 + draw(-NUDGE, NUDGE)),
      centreOfMass: nudgeVector(inertia.centreOfMass, draw, reach + largest(inertia.centreOfMass)),
      rotational: [
        [xx, xy, xz],
        [xy, yy, yz],
        [xz, yz, zz],
      ],
    },
  };
}

/** The robot with every figure moved as rounding would move it, by up to `NUDGE` of its size. */
export function nudgeRobot(robot: Robot, draw: Draw): Robot {
  const reaches: number[] = [];
  for (const { parent, placement } of robot.bodies)
    reaches.push((reaches[parent] ?? 0) + Math.hypot(...placement.translation));
  return {
    ...robot,
    gravity: nudgeVector(robot.gravity, draw),
    bodies: robot.bodies.map((body, index) => nudgeBody(body, reaches[index], draw)),
  };
}

/**
 * No mass bears on a free fall, however the robot's figures move. A gradient by parameters and the bodies' accelerations
 * are then zero, and carry the rounding of gravity's forces all the same. That acts as a change of u.
 */
function withNudgedForces(workload: Workload, inputs: PortValues, draw: Draw): PortValues {
  const { robot, algorithm, options } = workload;
  if (
    !inputs.u ||
    !inputs.q ||
    !algorithm
      .signature(robot, options)
      .outputs.some(({ rows, columns }) => rows === 'parameters' || columns === 'bodies')
  )
    return inputs;
  const { tau } = rnea(robot, inputs.q, zeros(robot.nv), zeros(robot.nv));
  return { ...inputs, u: inputs.u.map((force, entry) => force + draw(-NUDGE, NUDGE) * tau[entry % robot.nv]) };
}

/**
 * Likewise the inputs. An angle of many turns is still exact, and its sine must be too, so it moves no more than a
 * small one; only an integrator, which adds to it, has to round it.
 */
export function nudgeInputs(workload: Workload, inputs: PortValues, draw: Draw): PortValues {
  const { inputs: given, outputs } = signatureOf(workload);
  // The derivatives of an integrator have weights for its state.
  const integrates =
    outputs.some(({ rows }) => rows === 'q') || [...given, ...outputs].some(({ rows }) => rows === 'state');
  const nudge = (name: string, value: number): number =>
    value + draw(-NUDGE, NUDGE) * Math.min(Math.abs(value), name === 'q' && !integrates ? 1 : Infinity);
  const nudged = Object.entries(inputs).map(([name, values]) => [name, values.map((value) => nudge(name, value))]);
  return withNudgedForces(workload, Object.fromEntries(nudged), draw);
}
