import { modelLimits } from '../../limits.ts';
import type { Robot } from '../../model.ts';
import { quote, suggest } from '../../names.ts';
import type { Field } from './field.ts';
import { composePoses, isNoMotion, NO_MOTION, type Pose, poseOfPlacement, readTransform } from './pose.ts';

/** ROS 1 allowed a slash before a frame's name. */
const frameName = (field: Field): string => field.text('').replace(/^\//, '');

/** The name of the frame that a message's `header` gives. */
const frameOf = (header: Field): Field => header.fields('seq', 'stamp', 'frame_id').frame_id;

/** Gives the pose in the world of a header's frame: a link that is welded to the world, or one of the scene's own. */
export function frameFinder(transforms: Field, robot: Robot): (header: Field) => Pose {
  const fixed = new Map<string, { parent: Field; pose: Pose }>();
  for (const entry of transforms.items()) {
    const { header, child_frame_id, transform } = entry.fields('header', 'child_frame_id', 'transform');
    const name = frameName(child_frame_id);
    if (fixed.has(name)) child_frame_id.refuse(`the frame ${quote(name)} is given twice.`);
    fixed.set(name, { parent: frameOf(header), pose: readTransform(transform) });
  }
  function find(frame: Field, depth: number): Pose {
    const name = frameName(frame);
    if (name === '') return NO_MOTION;
    const [link, given] = [robot.links.find((candidate) => candidate.name === name), fixed.get(name)];
    if (link && link.body < 0) return poseOfPlacement(link.placement);
    if (link && name !== 'world')
      frame.refuse(`the link ${quote(name)} moves, and obstacles must stand still in the world.`);
    if (!given) {
      if (name === 'world') return NO_MOTION;
      const known = new Set([
        'world',
        ...fixed.keys(),
        ...robot.links.flatMap((each) => (each.body < 0 ? each.name : [])),
      ]);
      frame.refuse(
        `the frame ${quote(name)} is neither a link nor in fixed_frame_transforms. ${suggest(name, [...known])}`,
      );
    }
    // MoveIt lists the frame that it plans in as a child of itself.
    if (frameName(given.parent) === name && isNoMotion(given.pose)) return NO_MOTION;
    if (depth > modelLimits.nesting) frame.refuse(`the frame ${quote(name)} never leads to the world.`);
    return composePoses(find(given.parent, depth + 1), given.pose);
  }
  return (header) => find(frameOf(header), 0);
}
