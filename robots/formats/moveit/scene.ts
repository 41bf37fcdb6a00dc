// MoveIt's PlanningScene. Whatever takes up room and is not read is refused.

import { type Obstacle, type Scene, SOLIDS, type SolidType } from '../../collision/scene.ts';
import type { Robot } from '../../model.ts';
import { named, quote, suggest } from '../../names.ts';
import { type Field, readMessage } from './field.ts';
import { frameFinder } from './frames.ts';
import { composePoses, NO_MOTION, type Pose, readPose } from './pose.ts';
import { paired, readState } from './state.ts';

const MOST_OBSTACLES = 10_000;

/** A larger matrix fits in a file only by aliases. */
const MOST_MATRIX_NAMES = 2000;

const REMEDY = 'Enclose it in boxes, spheres or cylinders.';

const DIMENSIONS: Readonly<Record<SolidType, string>> = {
  box: "a box's three sides",
  sphere: "a sphere's radius",
  cylinder: "a cylinder's height and radius",
};

/** In the order of MoveIt's numbers, from 1. */
const PRIMITIVES = ['box', 'sphere', 'cylinder', 'cone', 'prism'];

/** In the order of MoveIt's numbers, from 0. */
const OPERATIONS = ['add', 'remove', 'append', 'move'];

/** One of `words`, by itself or by its number. ROS 2 prints a byte as the character of that code. */
function wordOf(field: Field, words: readonly string[], first: number, fallback?: string): string {
  const written = field.text(fallback);
  const isMeant = (word: string, k: number): boolean =>
    [word, String(k + first), String.fromCharCode(k + first)].includes(written.toLowerCase());
  return words.find(isMeant) ?? field.refuse(`${quote(written)} is unknown. ${suggest(written, words)}`);
}

function readPrimitive(primitive: Field): Pick<Obstacle, 'type' | 'dimensions'> {
  const parts = primitive.fields('type', 'dimensions', 'polygon');
  const word = wordOf(parts.type, PRIMITIVES, 1);
  if (!Object.hasOwn(SOLIDS, word)) parts.type.refuse(`a ${word} is not supported. ${REMEDY}`);
  const type = word as SolidType;
  const dimensions = parts.dimensions.figures(SOLIDS[type].dimensions, `a list of ${DIMENSIONS[type]}`);
  if (dimensions.some((size) => size < 0)) parts.dimensions.refuse('a size is negative.');
  if (dimensions.includes(0)) parts.dimensions.warn('a size is zero, so the solid has no inside.');
  return { type, dimensions };
}

function readObject(entry: Field, frameIn: (header: Field) => Pose, earlier: Set<string>): Obstacle[] {
  const name = entry.get('id').text(`object ${earlier.size + 1}`);
  const object: Field = entry.called(`object ${quote(name)}`);
  const parts = object.fields(
    ...(['header', 'id', 'type', 'pose', 'operation', 'primitives', 'primitive_poses'] as const),
    ...(['meshes', 'mesh_poses', 'planes', 'plane_poses', 'subframe_names', 'subframe_poses'] as const),
  );
  if (!parts.meshes.isEmpty) parts.meshes.refuse(`a mesh is not supported. ${REMEDY}`);
  if (!parts.planes.isEmpty) parts.planes.refuse('a plane is not supported. Give a wide box in its place.');
  const operation = wordOf(parts.operation, OPERATIONS, 0, 'add');
  if (operation === 'remove' || operation === 'move') {
    parts.operation.refuse(`to ${operation} an object needs the scene before this one. Give the whole scene.`);
  }
  if (earlier.has(name) && operation === 'add')
    object.warn('an earlier object has this id. Both are kept, where MoveIt keeps the last.');
  earlier.add(name);
  if (parts.primitives.isEmpty) object.refuse('it has no primitives.');
  const frame = composePoses(frameIn(parts.header), parts.pose.isAbsent ? NO_MOTION : readPose(parts.pose));
  const [only, second] = parts.primitives.items();
  if (!second && parts.primitive_poses.isEmpty && !parts.pose.isAbsent)
    return [{ name, ...readPrimitive(only), ...frame }];
  return paired(parts.primitives, parts.primitive_poses, 'primitives').map(([primitive, pose]) => ({
    name,
    ...readPrimitive(primitive),
    ...composePoses(frame, readPose(pose)),
  }));
}

function readWorld(world: Field, frameIn: (header: Field) => Pose): Obstacle[] {
  const { collision_objects: objects, octomap } = world.fields('collision_objects', 'octomap');
  const { octomap: map } = octomap.fields('header', 'origin', 'octomap');
  if (!map.fields('header', 'binary', 'id', 'resolution', 'data').data.isEmpty) {
    octomap.refuse(`an octomap is not supported. ${REMEDY}`);
  }
  if (objects.isAbsent) objects.refuse('it is missing. For an empty scene, write "world: {collision_objects: []}".');
  const [obstacles, names]: [Obstacle[], Set<string>] = [[], new Set()];
  for (const object of objects.items()) {
    for (const obstacle of readObject(object, frameIn, names)) obstacles.push(obstacle);
    if (obstacles.length > MOST_OBSTACLES) objects.refuse(`it has more solids than the limit of ${MOST_OBSTACLES}.`);
  }
  return obstacles;
}

function warnOfAllowances(matrix: Field, scene: Scene, robot: Robot): void {
  const parts = matrix.fields('entry_names', 'entry_values', 'default_entry_names', 'default_entry_values');
  const [objects, links] = [scene, robot.links].map((items) => new Set(items.map(({ name }) => name)));
  const names = parts.entry_names.items().map((name) => name.text());
  if (names.length > MOST_MATRIX_NAMES) parts.entry_names.refuse(`it has more than the limit of ${MOST_MATRIX_NAMES}.`);
  const touchable = new Set<string>();
  let allowsLinks = false;
  for (const [key, row] of paired(parts.entry_names, parts.entry_values, 'names')) {
    const name = key.text();
    if (!links.has(name) && !objects.has(name)) continue;
    const cells = paired(parts.entry_names, row.isList ? row : row.fields('enabled').enabled, 'names');
    for (const other of names.filter((_, k) => cells[k][1].flag())) {
      if (links.has(name) && objects.has(other)) touchable.add(other);
      if (objects.has(name) && links.has(other)) touchable.add(name);
      allowsLinks ||= name !== other && links.has(name) && links.has(other);
    }
  }
  for (const [key, flag] of paired(parts.default_entry_names, parts.default_entry_values, 'names')) {
    if (flag.flag() && (objects.has(key.text()) || links.has(key.text()))) touchable.add(key.text());
  }
  if (touchable.size > 0) {
    const list = [...touchable].map(quote).join(', ');
    matrix.warn(`it allows contact with ${list}, which is not used: every link must clear every object.`);
  }
  if (allowsLinks && robot.collision?.disabledPairs.length === 0) {
    matrix.warn('its pairs of links are not used. Only an SRDF disables pairs: give it with --srdf.');
  }
}

function warnOfResizing(list: Field, key: 'padding' | 'scale', neutral: number): void {
  const entries = list.items().map((entry) => entry.fields('link_name', key));
  const links = entries.filter((entry) => entry[key].number() !== neutral).map(({ link_name }) => link_name.text());
  if (links.length > 0) list.warn(`it is not used, so the robot file gives the size of the ${named('link', links)}.`);
}

/** The obstacles of a planning scene in YAML, in the robot's world. Throws `InputError`. */
export function readScene(path: string, robot: Robot): { scene: Scene; warnings: string[] } {
  const warnings: string[] = [];
  const message = readMessage(path, 'scene', warnings);
  if (['goal_constraints', 'start_state'].some((key) => !message.get(key).isAbsent)) {
    message.refuse('this is a motion plan request, not a planning scene.');
  }
  const parts = message.fields(
    ...(['world', 'name', 'robot_state', 'robot_model_name', 'fixed_frame_transforms'] as const),
    ...(['allowed_collision_matrix', 'link_padding', 'link_scale', 'object_colors', 'is_diff'] as const),
  );
  const model = parts.robot_model_name.text(robot.name);
  if (model !== robot.name)
    parts.robot_model_name.warn(`the scene is for ${quote(model)}, and the robot is ${quote(robot.name)}.`);
  // The scene's joint positions are of no use, but its state may hold objects, or move the base.
  readState(parts.robot_state, robot);
  const scene = readWorld(parts.world, frameFinder(parts.fixed_frame_transforms, robot));
  if (parts.is_diff.flag())
    parts.is_diff.warn('the file holds changes to another scene, whose objects are taken for free space.');
  warnOfAllowances(parts.allowed_collision_matrix, scene, robot);
  warnOfResizing(parts.link_padding, 'padding', 0);
  warnOfResizing(parts.link_scale, 'scale', 1);
  return { scene, warnings };
}
