// MoveIt's MotionPlanRequest, from joint positions to joint positions.

import { entriesOf, entryNames, independentBodies } from '../../joints/entries.ts';
import type { Robot } from '../../model.ts';
import { named, quote, suggest, whyNotOwn } from '../../names.ts';
import { type Field, readMessage } from './field.ts';
import { readState, type Setting } from './state.ts';

/** Vectors are in the order of q. */
interface Request {
  start: number[];
  goal: number[];
  /** False for an entry that the goal does not name, and that stays where it starts. */
  moves: boolean[];
  /** In seconds. */
  timeLimit?: number;
  warnings: string[];
}

/** How far a locked joint or a follower may be from where a request has it, which is often a measured position. */
const SAME_PLACE = 1e-4;

const CONSTRAINTS = [
  'joint_constraints',
  'position_constraints',
  'orientation_constraints',
  'visibility_constraints',
] as const;

/** They tune MoveIt's own planners, or the timing of a path. */
const OF_NO_EFFECT =
  `workspace_parameters reference_trajectories pipeline_id planner_id group_name num_planning_attempts
  max_velocity_scaling_factor max_acceleration_scaling_factor cartesian_speed_end_effector_link
  cartesian_speed_limited_link max_cartesian_speed smoothness_level`.split(/\s+/);

/** Puts each setting in `q`, and gives those that have no entry there. */
function place(settings: readonly Setting[], q: (number | undefined)[], robot: Robot): Setting[] {
  const [names, seen] = [entryNames(robot, 'q'), new Set<string>()];
  return settings.filter(({ name, position, field }) => {
    if (seen.has(name)) field.refuse(`the joint ${quote(name)} is named twice.`);
    seen.add(name);
    if (names.includes(name)) q[names.indexOf(name)] = position;
    return !names.includes(name);
  });
}

/** Of settings that have no entry in q: passes over fixed joints, and tells `onUnknown` of those that the robot lacks. */
function checkOthers(
  settings: readonly Setting[],
  q: readonly number[],
  robot: Robot,
  onUnknown: (field: Field, cause: string) => void,
): void {
  for (const { name, position, field } of settings) {
    const body = robot.bodies.find(({ joint }) => joint.name === name);
    const link = robot.links.find(({ jointName }) => jointName === name);
    const follows = body?.joint.follows;
    if (body ? !follows : !link) {
      const hint = body ? '' : (whyNotOwn(robot, name) ?? suggest(name, entryNames(robot, 'q')));
      onUnknown(
        field,
        body
          ? `one position does not place the ${body.joint.type} joint ${quote(name)}.`
          : `the robot has no joint ${quote(name)}. ${hint}`,
      );
      continue;
    }
    const stands = body && follows ? follows.multiplier * q[body.qIndex] + follows.offset : link?.lockedAt;
    if (stands === undefined || Math.abs(stands - position) <= SAME_PLACE) continue;
    const why = follows ? `follows ${quote(follows.joint)} to` : 'is locked at';
    field.warn(`the joint ${quote(name)} ${why} ${Number(stands.toPrecision(6))}, so ${position} is not used.`);
  }
}

function readStart(field: Field, robot: Robot): number[] {
  const { settings, poses } = readState(field, robot);
  const q: (number | undefined)[] = Array.from({ length: robot.nq });
  for (const [{ qIndex }, { position, orientation }] of poses) q.splice(qIndex, 7, ...position, ...orientation);
  const others = place(settings, q, robot);
  const missing = independentBodies(robot).filter((body) =>
    entriesOf(body, 'q').some((entry) => q[entry] === undefined),
  );
  if (missing.length > 0) {
    const joints = named(
      'joint',
      missing.map(({ joint }) => joint.name),
    );
    const stray = others.find(({ name }) => !robot.links.some(({ jointName }) => jointName === name));
    const hint = stray ? `It names ${quote(stray.name)}, which the robot lacks.` : 'Add it there, or use --lock.';
    field.refuse(`it has no position for the ${joints}. ${hint}`);
  }
  checkOthers(others, q as number[], robot, (entry, cause) => entry.warn(cause));
  return q as number[];
}

function readGoal(goals: Field): Setting[] {
  const [goal, second] = goals.items();
  if (!goal) goals.refuse('the request has no goal.');
  if (second) second.refuse('several goals to choose from are not supported. Keep one.');
  const parts = goal.fields('name', ...CONSTRAINTS);
  for (const kind of CONSTRAINTS.slice(1)) {
    if (!parts[kind].isEmpty)
      parts[kind].refuse('only joint positions are supported as a goal. Give joint_constraints.');
  }
  return parts.joint_constraints.items().map((constraint) => {
    const { joint_name, position } = constraint.fields(
      'joint_name',
      'position',
      'tolerance_above',
      'tolerance_below',
      'weight',
    );
    return { name: joint_name.text(), position: position.figure(), field: constraint };
  });
}

/** The start and the goal of a motion plan request in YAML. Throws `InputError`. */
export function readRequest(path: string, robot: Robot): Request {
  const warnings: string[] = [];
  const message = readMessage(path, 'request', warnings);
  if (!message.get('world').isAbsent) message.refuse('this is a planning scene, not a motion plan request.');
  const parts = message.fields(
    ...['start_state', 'goal_constraints', 'path_constraints', 'trajectory_constraints', 'allowed_planning_time'],
    ...OF_NO_EFFECT,
  );
  const onTheWay = parts.path_constraints.fields('name', ...CONSTRAINTS);
  for (const field of [
    ...CONSTRAINTS.map((kind) => onTheWay[kind]),
    parts.trajectory_constraints.fields('constraints').constraints,
  ]) {
    if (!field.isEmpty) field.refuse('constraints along the path are not supported.');
  }
  const start = readStart(parts.start_state, robot);
  const wanted: (number | undefined)[] = start.map(() => undefined);
  const others = place(readGoal(parts.goal_constraints), wanted, robot);
  const [goal, moves] = [start.map((value, k) => wanted[k] ?? value), wanted.map((value) => value !== undefined)];
  checkOthers(others, goal, robot, (entry, cause) => entry.refuse(cause));
  if (!moves.includes(true)) parts.goal_constraints.refuse('the goal names no joint that can move.');
  const timeLimit = parts.allowed_planning_time.number(0);
  if (timeLimit < 0) parts.allowed_planning_time.refuse('it is negative.');
  return { start, goal, moves, ...(timeLimit > 0 && { timeLimit }), warnings };
}
