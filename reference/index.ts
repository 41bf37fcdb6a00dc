import { InputError } from '../robots/errors.ts';
import type { Robot } from '../robots/model.ts';
import * as bodies from './bodies.ts';
import * as momentum from './centroidal.ts';
import * as gaps from './clearance.ts';
import * as condition from './condition.ts';
import * as constrained from './constrained-dynamics.ts';
import * as forward from './forward-dynamics.ts';
import * as gradients from './gradients.ts';
import * as hessians from './hessians.ts';
import * as inverse from './inverse-dynamics.ts';
import * as kinematics from './kinematics.ts';
import * as mass from './mass-matrix.ts';
import * as products from './products.ts';
import * as regressors from './regressor.ts';
import type { Vector } from './spatial.ts';
import * as steps from './step.ts';
import * as stepGradients from './step-gradient.ts';
import * as stepProducts from './step-products.ts';

export type { Centroidal } from './centroidal.ts';
export type { ConstrainedMotion, Holding } from './constrained-dynamics.ts';
export type { Gradient } from './gradients.ts';
export type { InverseDynamics } from './inverse-dynamics.ts';
export { bodyAccelerations, bodyForces, bodyVelocities, jointForces } from './inverse-dynamics.ts';
export { bodyPoses } from './kinematics.ts';
export type { Matrix } from './matrix.ts';
export { inertialParameters } from './regressor.ts';
export type { State } from './runge-kutta.ts';
export type { SpatialVector, Transform, Vector } from './spatial.ts';
export type { StepOptions } from './step.ts';
export type { StepGradient } from './step-gradient.ts';

type VectorName = 'q' | 'qd' | 'qdd' | 'u' | 'weights' | 'state weights' | 'fext';

function checkEntries(robot: Robot, name: string, vector: Vector | undefined, size: number): void {
  if (vector?.length !== size)
    throw new InputError(`${name} must have ${size} entries for ${robot.name}, not ${vector?.length ?? 'none'}`);
  const bad = vector.findIndex((entry) => !Number.isFinite(entry));
  if (bad >= 0) throw new InputError(`${name}[${bad}] must be a finite number, not ${vector[bad]}`);
}

function checkVector(robot: Robot, name: VectorName, vector: Vector | undefined): void {
  if (name === 'fext' && vector === undefined) return;
  if (name === 'state weights') checkEntries(robot, 'weights', vector, 2 * robot.nv);
  else
    checkEntries(robot, name, vector, name === 'q' ? robot.nq : name === 'fext' ? 6 * robot.bodies.length : robot.nv);
}

/** The same function, but refusing vectors that would give NaN. `names` are the arguments that follow the robot. */
function checked<Arguments extends unknown[], Result>(
  run: (robot: Robot, ...rest: Arguments) => Result,
  ...names: (VectorName | 'controls')[]
): (robot: Robot, ...rest: Arguments) => Result {
  return (robot, ...rest) => {
    for (const [index, name] of names.entries()) {
      if (name === 'controls') for (const u of rest[index] as Vector[]) checkVector(robot, 'u', u);
      else checkVector(robot, name, rest[index] as Vector | undefined);
    }
    return run(robot, ...rest);
  };
}

/** Each body's frame in its parent's: the first pass of every algorithm. */
export const bodyTransforms = checked(bodies.bodyTransforms, 'q');
/** Inverse dynamics: the joint forces `tau`, and each body's v, a and f. */
export const rnea = checked(inverse.rnea, 'q', 'qd', 'qdd', 'fext');
/** The mass matrix. */
export const crba = checked(mass.crba, 'q');
/** The inverse of the mass matrix. */
export const minv = checked(forward.minv, 'q');
/** The mass matrix's condition number, to about 1%; Infinity where it is singular. */
export const conditionNumber = checked((robot, q: Vector) => condition.conditionNumber(robot, q), 'q');
/** Forward dynamics: the joint accelerations. */
export const fd = checked(forward.fd, 'q', 'qd', 'u', 'fext');
/** The gradient of inverse dynamics. */
export const rneaGradient = checked(gradients.rneaGradient, 'q', 'qd', 'qdd', 'fext');
/** The gradient of forward dynamics. */
export const fdGradient = checked(gradients.fdGradient, 'q', 'qd', 'u', 'fext');
/** Forward dynamics with contacts held and the robot's loops closed: `qdd`, and the constraints' `forces`. */
export const constrainedFd = checked(constrained.constrainedFd, 'q', 'qd', 'u');
/** The derivatives of both by q, qd and u. */
export const constrainedFdGradient = checked(constrained.constrainedFdGradient, 'q', 'qd', 'u');
/** For each named link, the 4 x 4 transform from it to the world. */
export const fk = checked(kinematics.fk, 'q');
/** For each named link, 6 x nv: linear rows, then angular, in world axes at the link's origin. */
export const jacobian = checked(kinematics.jacobian, 'q');
/** One time step. */
export const step = checked(steps.step, 'q', 'qd', 'u');
/** The A and B matrices of one time step. */
export const stepGradient = checked(stepGradients.stepGradient, 'q', 'qd', 'u');
/** The state after each step, with one vector of joint forces for each. */
export const rollout = checked(steps.rollout, 'q', 'qd', 'controls');
/** The gradient of weights . `rnea`, by each input and by the robot's parameters. */
export const rneaVjp = checked(products.rneaVjp, 'q', 'qd', 'qdd', 'weights', 'fext');
/** The gradient of weights . `fd`. */
export const fdVjp = checked(products.fdVjp, 'q', 'qd', 'u', 'weights', 'fext');
/** The gradient of weights . `fk`, with 16 weights for each frame, by rows. */
export const fkVjp: typeof products.fkVjp = checked((robot, q, frames, weights) => {
  checkEntries(robot, 'weights', weights, 16 * frames.length);
  return products.fkVjp(robot, q, frames, weights);
}, 'q');
/** The gradient of weights . `step`, with nv weights for q, in the tangent space, and nv for qd. */
export const stepVjp = checked(stepProducts.stepVjp, 'q', 'qd', 'u', 'state weights');
/** The gradient of the sum of each step's weights . the state after it. */
export const rolloutVjp: typeof stepProducts.rolloutVjp = checked(
  (robot, q, qd, controls, weights, options) => {
    if (weights?.length !== controls.length)
      throw new InputError(`weights must have a vector for each of the ${controls.length} steps`);
    for (const own of weights) checkVector(robot, 'state weights', own);
    return stepProducts.rolloutVjp(robot, q, qd, controls, weights, options);
  },
  'q',
  'qd',
  'controls',
);
/** The Hessian of weights . `rnea` by q, qd and qdd, stacked. */
export const rneaHessian = checked(hessians.rneaHessian, 'q', 'qd', 'qdd', 'weights', 'fext');
/** The Hessian of weights . `fd` by q, qd and u, stacked. */
export const fdHessian = checked(hessians.fdHessian, 'q', 'qd', 'u', 'weights', 'fext');
/** The symmetric Hessian of weights . `step` by q, qd and u, stacked. */
export const stepHessian = checked(hessians.stepHessian, 'q', 'qd', 'u', 'state weights');
/** The matrix that takes `inertialParameters` to `rnea` without armature. */
export const regressor = checked(regressors.regressor, 'q', 'qd', 'qdd');
/** The centre of mass, and the matrix and drift of the momentum about it. */
export const centroidal = checked(momentum.centroidal, 'q', 'qd');
/** The least signed distance from the robot's spheres to the scene, and to each other. */
export const clearance = checked(gaps.clearance, 'q');
/** The gradient of each by q. */
export const clearanceGradient = checked(gaps.clearanceGradient, 'q');
/** The gradient of weights . `clearance`, with a weight for the environment and one for the robot itself. */
export const clearanceVjp: typeof gaps.clearanceVjp = checked((robot, q, scene, weights) => {
  checkEntries(robot, 'weights', weights, 2);
  return gaps.clearanceVjp(robot, q, scene, weights);
}, 'q');
