import { ALGORITHMS } from '../../../generators/algorithms/index.ts';
import type { Workload } from '../../../generators/ir/program/workload.ts';
import { singularJoints } from '../../../reference/condition.ts';
import { named } from '../../../robots/names.ts';
import { requireComputable } from '../../workloads/reference.ts';
import { workloadsAsked } from '../options/workloads.ts';
import type { GenerateRequest } from './target.ts';

/** A scene or an SRDF adds these to any target's defaults. */
const CLEARANCE = ['clearance', 'clearance-grad'];

/** What was asked for, which the robot must allow; or else as many of a target's `defaults` as it allows. */
export function workloadsToGenerate(request: GenerateRequest, defaults: readonly string[]): Workload[] {
  const { robot, algorithms } = request;
  const wantsClearance = request.scene !== undefined || Boolean(robot.collision?.disabledPairs.length);
  const workloads = workloadsAsked(robot, request, [...defaults, ...(wantsClearance ? CLEARANCE : [])], true);
  if (algorithms) workloads.forEach(requireComputable);
  const joints = algorithms ? [] : singularJoints(robot);
  if (joints.length === 0) return workloads;
  const names = workloads.flatMap(({ algorithm }) => (algorithm.needsInverse ? algorithm.name : []));
  request.notify?.(
    `warning: the mass matrix is singular at the ${named('joint', joints)}, so ${names.join(', ')} are left out`,
  );
  return workloads.filter(({ algorithm }) => !algorithm.needsInverse);
}

/** Adds the built-in algorithms of those names, where there are such, with the same robot and options. */
export function withCompanions(workloads: readonly Workload[], names: readonly string[]): Workload[] {
  const isNew = (name: string): boolean => !workloads.some(({ algorithm }) => algorithm.name === name);
  const added = ALGORITHMS.filter(({ name }) => names.includes(name) && isNew(name));
  const more = added.map((algorithm) => ({ ...workloads[0], algorithm }));
  more.forEach(requireComputable);
  return [...workloads, ...more];
}
