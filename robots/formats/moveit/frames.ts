import { modelLimits } from '../../limits.ts';
import type { Robot } from '../../model.ts';
import { quote, suggest } from '../../names.ts';
import type { Field } from './field.ts';
import { composePoses, isNoMotion, NO_MOTION, type Pose, poseOfPlacement, readTransform } from './pose.ts';

/** ROS 1 allowed a slash before a frame's name. */
const frameName = (field: Field): string => field.text('').replace(/^\//, '');

/** The name of the frame that a message's `header` gives. */
const frameOf = (header: Field): Field => header.fields('seq', 'stamp', 'frame_id').frame_id;

interface FixedFrames {
  /** The frame that MoveIt plans in, which it lists as a child of itself. */
  readonly planning?: Field;
  readonly poses: ReadonlyMap<string, { readonly parent: Field; readonly pose: Pose }>;
}

/**
 * MoveIt gives the pose of the header's frame in the child, which is always the one that it plans in. Where the child
 * is no frame of the world, the entry is read the other way round, as tf has it.
 */
function readFixedFrames(transforms: Field, standing: readonly string[]): FixedFrames {
  const entries = transforms.items().map((entry) => {
    const { header, child_frame_id: child, transform } = entry.fields('header', 'child_frame_id', 'transform');
    const [head, pose] = [frameOf(header), readTransform(transform)];
    const isItself = isNoMotion(pose) && ['', frameName(child)].includes(frameName(head));
    return { entry, head, child, pose, isItself };
  });
  const planning = entries.find(({ isItself }) => isItself)?.child;
  const isPlanning = (frame: Field): boolean => planning !== undefined && frameName(frame) === frameName(planning);
  const stands = (frame: Field): boolean => ['', ...standing].includes(frameName(frame));
  const poses = new Map<string, { parent: Field; pose: Pose }>();
  for (const { entry, head, child, pose, isItself } of entries) {
    if (isItself && isPlanning(child)) continue;
    if (stands(head) && stands(child) && !isPlanning(child)) {
      if (isNoMotion(pose)) continue;
      entry.refuse('it moves one frame of the world against another. Place the robot in its own file.');
    }
    const [frame, parent] = isPlanning(child) || stands(child) ? [head, child] : [child, head];
    const name = frameName(frame) || 'world';
    if (poses.has(name)) frame.refuse(`the frame ${quote(name)} is given twice.`);
    poses.set(name, { parent, pose });
  }
  return { planning, poses };
}

/** Gives the pose in the world of a header's frame: a link that is welded to the world, or one of the scene's own. */
export function frameFinder(transforms: Field, robot: Robot): (header: Field) => Pose {
  const standing = ['world', ...robot.links.flatMap(({ name, body }) => (body < 0 ? name : []))];
  const { planning, poses } = readFixedFrames(transforms, standing);
  const home = planning ? frameName(planning) : 'world';
  function find(frame: Field, depth: number): Pose {
    const name = frameName(frame) || home;
    const [link, given] = [robot.links.find((candidate) => candidate.name === name), poses.get(name)];
    if (link && link.body < 0) return poseOfPlacement(link.placement);
    if (link && name !== 'world')
      frame.refuse(`the link ${quote(name)} moves, and obstacles must stand still in the world.`);
    if (!given) {
      if (name === 'world' || name === home) return NO_MOTION;
      const hint = suggest(name, [...new Set([...standing, home, ...poses.keys()])]);
      frame.refuse(`the frame ${quote(name)} is neither a link nor in fixed_frame_transforms. ${hint}`);
    }
    if (depth > modelLimits.nesting) frame.refuse(`the frame ${quote(name)} never leads to the world.`);
    return composePoses(find(given.parent, depth + 1), given.pose);
  }
  return (header) => find(frameOf(header), 0);
}
