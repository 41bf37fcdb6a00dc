// MoveIt's RobotState, which both a scene and a request hold.

import type { Body, Robot } from '../../model.ts';
import { quote, whyNotOwn } from '../../names.ts';
import type { Field } from './field.ts';
import { isNoMotion, type Pose, readTransform } from './pose.ts';

/** Where a message puts a joint. */
export interface Setting {
  readonly name: string;
  readonly position: number;
  readonly field: Field;
}

interface State {
  readonly settings: readonly Setting[];
  /** Of the robot's floating joints. */
  readonly poses: ReadonlyMap<Body, Pose>;
}

/** Two lists that go together, entry by entry. */
export function paired(names: Field, values: Field, what: string): [name: Field, value: Field][] {
  const [keys, entries] = [names.items(), values.items()];
  if (keys.length !== entries.length) values.refuse(`it has ${entries.length} entries for ${keys.length} ${what}.`);
  return keys.map((key, k) => [key, entries[k]]);
}

function readPoses(state: Field, robot: Robot): Map<Body, Pose> {
  const { joint_names, transforms } = state.fields('header', 'joint_names', 'transforms', 'twist', 'wrench');
  const poses = new Map<Body, Pose>();
  for (const [key, transform] of paired(joint_names, transforms, 'joints')) {
    const [name, pose] = [key.text(), readTransform(transform)];
    const own = robot.bodies.find(({ joint }) => joint.name === name && joint.type === 'floating');
    const whyNot = whyNotOwn(robot, name);
    // A joint that the model lacks is the SRDF's virtual one, between the world and the root link.
    const body = own ?? (robot.floating && !whyNot && !poses.has(robot.bodies[0]) ? robot.bodies[0] : undefined);
    if (body) poses.set(body, pose);
    else if (!isNoMotion(pose)) {
      const remedy =
        whyNot ?? 'Put that pose in the robot file, as a fixed joint from a link "world", and the identity here.';
      transform.refuse(
        `the joint ${quote(name)} is not at the identity, and the robot has no floating joint for it. ${remedy}`,
      );
    }
  }
  return poses;
}

export function readState(state: Field, robot: Robot): State {
  const parts = state.fields('joint_state', 'multi_dof_joint_state', 'attached_collision_objects', 'is_diff');
  for (const attached of parts.attached_collision_objects.items()) {
    const id = quote(attached.get('object').get('id').text(''));
    attached.refuse(`the attached object ${id} is not supported. Give its shapes to a link in the robot file.`);
  }
  const { name, position } = parts.joint_state.fields('header', 'name', 'position', 'velocity', 'effort');
  return {
    settings: paired(name, position, 'names').map(([key, field]) => ({
      name: key.text(),
      position: field.figure(),
      field,
    })),
    poses: readPoses(parts.multi_dof_joint_state, robot),
  };
}
