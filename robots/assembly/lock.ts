import { InputError } from '../errors.ts';
import { compose, identityRotation } from '../geometry.ts';
import { noInertia } from '../inertia.ts';
import { AXIAL, isAxial } from '../joints/index.ts';
import { quote, suggest } from '../names.ts';
import type { Description, JointDescription } from './description.ts';

/** The description with the named joints welded at their positions. */
export function lockJoints(description: Description, positions: Readonly<Record<string, number>>): Description {
  const links = [...description.links];
  const joints = [...description.joints];
  for (const [name, position] of Object.entries(positions)) {
    const index = joints.findIndex((joint) => joint.name === name);
    const cannot = (cause: string): InputError => new InputError(`Cannot lock ${quote(name)}: ${cause}`);
    if (index < 0) {
      const parts = joints.filter(({ partOf }) => partOf === name).map((part) => quote(part.name));
      if (parts.length > 0) throw cannot(`one position does not place it. Lock its parts: ${parts.join(', ')}.`);
      const movable = description.joints.filter(({ type }) => type !== 'fixed').map((joint) => joint.name);
      throw cannot(`the robot has no such joint. ${suggest(name, movable)}`);
    }
    if (!Number.isFinite(position)) throw cannot(`its position is ${position}.`);
    const { type, axis = identityRotation[2], source, child } = joints[index];
    const welded: JointDescription = { ...joints[index], type: 'fixed', lockedAt: position };
    joints[index] = welded;
    if (position === 0) continue;
    if (!isAxial(type)) throw cannot('only a revolute or prismatic joint takes a position.');
    const motion = AXIAL[type].placement(axis, position);
    if (welded.parameters?.length) {
      // The file's parameters set the joint's own origin, so the motion needs a frame of its own.
      const between = `${name} (locked)`;
      links.push({ name: between, source, inertia: noInertia });
      joints[index] = { ...welded, child: between };
      joints.push({ name: between, source, type: 'fixed', parent: between, child, origin: motion });
    } else {
      joints[index] = { ...welded, origin: compose(welded.origin, motion), anglesXyz: undefined };
    }
  }
  return { ...description, links, joints };
}
