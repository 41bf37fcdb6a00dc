import type { Algorithm } from '../ir/program/workload.ts';
import { centroidal } from './centroidal.ts';
import { clearance } from './clearance.ts';
import { clearanceGradient } from './clearance-grad.ts';
import { clearanceVjp } from './clearance-vjp.ts';
import { constrainedFd } from './constrained-fd.ts';
import { constrainedFdGradient } from './constrained-fd-grad.ts';
import { crba } from './crba.ts';
import { fd } from './fd.ts';
import { fdGradient } from './fd-grad.ts';
import { fdHessian } from './fd-hessian.ts';
import { fdVjp } from './fd-vjp.ts';
import { fk } from './fk.ts';
import { fkVjp } from './fk-vjp.ts';
import { jacobian } from './jacobian.ts';
import { minv } from './minv.ts';
import { regressor } from './regressor.ts';
import { rnea } from './rnea.ts';
import { rneaGradient } from './rnea-grad.ts';
import { rneaHessian } from './rnea-hessian.ts';
import { rneaVjp } from './rnea-vjp.ts';
import { rollout } from './rollout.ts';
import { rolloutVjp } from './rollout-vjp.ts';
import { step } from './step.ts';
import { stepGradient } from './step-grad.ts';
import { stepHessian } from './step-hessian.ts';
import { stepVjp } from './step-vjp.ts';

const DEFAULTS = [rnea, minv, fd, rneaGradient, fdGradient];

export const ALGORITHMS: readonly Algorithm[] = [
  ...DEFAULTS,
  crba,
  fk,
  jacobian,
  step,
  stepGradient,
  rollout,
  rneaVjp,
  fdVjp,
  stepVjp,
  rolloutVjp,
  fkVjp,
  rneaHessian,
  fdHessian,
  stepHessian,
  regressor,
  centroidal,
  constrainedFd,
  constrainedFdGradient,
  clearance,
  clearanceGradient,
  clearanceVjp,
];

export const DEFAULT_ALGORITHMS: readonly string[] = DEFAULTS.map(({ name }) => name);
