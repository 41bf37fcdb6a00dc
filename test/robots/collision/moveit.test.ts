import { describe, expect, test } from 'vitest';
import { readRequest } from '../../../robots/formats/moveit/request.ts';
import { readScene } from '../../../robots/formats/moveit/scene.ts';
import { expectClose } from '../../reference/support.ts';
import { edited } from '../support.ts';
import { expectPandaProblems, hasProblems } from './problems.ts';
import { arm, fileReader } from './support.ts';

const QUARTER = `[0, 0, ${Math.SQRT1_2}, ${Math.SQRT1_2}]`;
const moved = (x) => `{translation: [${x}, 0, 0], rotation: [0, 0, 0, 1]}`;
const base = (x) => `multi_dof_joint_state: {joint_names: [virtual_joint], transforms: [${moved(x)}]}`;

describe('a scene', () => {
  const [read, refused] = fileReader('scene.yaml', readScene);
  const SCENE = `world:
  collision_objects:
    - id: 007
      primitives: [{type: box, dimensions: [1, 2, 3]}]
      primitive_poses: [{position: [1, 0, 0], orientation: [0, 0, 0, 2]}]
`;
  const BOX = { name: '007', type: 'box', dimensions: [1, 2, 3], position: [1, 0, 0], orientation: [0, 0, 0, 1] };
  const withKey = (line) => `${SCENE}      ${line}\n`;
  const inFrame = (frame, ...transforms) => {
    const entries = transforms.map(
      ([head, child, x]) => `{header: {frame_id: ${head}}, child_frame_id: ${child}, transform: ${moved(x)}}`,
    );
    return `${withKey(`header: {frame_id: ${frame}}`)}fixed_frame_transforms: [${entries}]`;
  };

  test('is read from lists and words, and may be empty', () => {
    expect(read(SCENE)).toEqual({ scene: [BOX], warnings: [] });
    expect(read('world: {collision_objects: []}')).toEqual({ scene: [], warnings: [] });
  });

  test('is read as ROS prints it, with several solids in an object', () => {
    const pose = '{position: {x: 1.0, y: 0.0, z: 0.0}, orientation: {w: 1.0, x: 0.0, y: 0.0, z: 0.0}}';
    const text = `name: ''
robot_state: {attached_collision_objects: [], is_diff: False, ${base(0)}}
link_padding: [{link_name: hand, padding: 0.0}]
link_scale: [{link_name: hand, scale: 1.0}]
world:
  collision_objects:
  - header: {stamp: {sec: 0, nanosec: 0}, frame_id: /world}
    id: '007'
    type: {key: '', db: ''}
    primitives: [{type: 1, dimensions: [1, 2, 3], polygon: {points: []}}, {type: 3, dimensions: [2, 1e-1]}, {type: SPHERE, dimensions: [4]}]
    primitive_poses: [&pose ${pose}, *pose, {<<: *pose}]
    meshes: []
    operation: "\\0"
  octomap: {octomap: {binary: false, id: '', resolution: 0.0, data: []}}
---
`;
    const others = [
      { type: 'cylinder', dimensions: [2, 0.1] },
      { type: 'sphere', dimensions: [4] },
    ];
    expect(read(text)).toEqual({ scene: [BOX, ...others.map((other) => ({ ...BOX, ...other }))], warnings: [] });
  });

  test("an object's pose comes before its solids', and its frame before that", () => {
    const turned = edited(
      withKey(`pose: {position: [0, 0, 1], orientation: ${QUARTER}}`),
      '[0, 0, 0, 2]',
      '[1, 0, 0, 1]',
    );
    const poseOf = (text) => read(text).scene.flatMap(({ position, orientation }) => [...position, ...orientation]);
    expectClose(poseOf(turned), [0, 1, 1, 0.5, 0.5, 0.5, 0.5], 1e-14);
    expectClose(
      poseOf(`${turned}      header: {frame_id: plate}`),
      [-1, 0, 6, 0, Math.SQRT1_2, Math.SQRT1_2, 0],
      1e-14,
    );
  });

  test.each([
    ["MoveIt's way round", inFrame('table', ['odom', 'odom', 0], ['table', 'odom', 2]), [3, 0, 0]],
    ["tf's way round", inFrame('top', ['world', 'table', 2], ['table', 'top', 4]), [7, 0, 0]],
    ['the world in the planning frame', inFrame('world', ['odom', 'odom', 0], ['world', 'odom', 2]), [3, 0, 0]],
    ['no frame, which is the planning frame', inFrame("''", ['plate', 'plate', 0]), [0, 1, 5]],
  ])('a fixed frame is resolved: %s', (_, text, position) => {
    expectClose(read(text).scene[0].position, position, 1e-14);
  });

  const bomb = Array.from({ length: 12 }, (_, k) => `a${k}: &a${k} [${Array(9).fill(k ? `*a${k - 1}` : 'x')}]`).join(
    '\n',
  );
  test.each([
    [withKey('meshes: [{vertices: []}]'), /^scene.yaml:6: object "007": meshes: a mesh is not supported/],
    [withKey('planes: [{coef: [0, 0, 1, 0]}]'), /"007": planes: a plane/],
    [edited(SCENE, 'box', 'cone'), /:4: object "007": primitives\[0\].type: a cone/],
    [edited(SCENE, 'box', '4'), /"007".* a cone/],
    [edited(SCENE, 'box', 'cylindre'), /Did you mean "cylinder"/],
    [`${SCENE}  octomap: {octomap: {data: [1]}}`, /an octomap/],
    [`${SCENE}robot_state: {attached_collision_objects: [{object: {id: cup}}]}`, /attached object "cup"/],
    [`${SCENE}robot_state: {${base(1)}}`, /"virtual_joint" is not at the identity/],
    [withKey('operation: 1'), /"007".* to remove/],
    [withKey('operation: move'), /"007".* to move/],
    [withKey('pos: {}'), /Did you mean "pose"/],
    [inFrame('hand'), /"hand" moves/],
    [inFrame('map'), /"map" is neither a link nor/],
    [inFrame('a', ['a', 'b', 1], ['b', 'a', 1]), /never leads to the world/],
    [inFrame('world', ['world', 'base', 1]), /one frame of the world against another/],
    [edited(SCENE, 'world', 'wrold'), /:1: .*Did you mean "world"/],
    [edited(SCENE, 'collision_objects', 'collision_object'), /:2: .*Did you mean "collision_objects"/],
    ['world:\n  collision_objects:', /it is missing/],
    ['name: kitchen', /it is missing/],
    ['goal_constraints: []', /a motion plan request, not/],
    [edited(SCENE, 'id: ', 'id:\u00a0'), /malformed YAML: .*no-break spaces/],
    ['# nothing', /empty/],
    ['<robot/>', /no scene/],
    [`${SCENE}---\n${SCENE}`, /:6: a second YAML document/],
    [SCENE + SCENE, /:6: the key "world" is given twice/],
    [`${SCENE}name: [`, /:6: malformed YAML/],
    [edited(SCENE, '[1, 2, 3]', '[1, .nan, 3]'), /dimensions\[1\]: ".nan" is not a finite number/],
    [edited(SCENE, '[1, 2, 3]', '[1, -2, 3]'), /negative/],
    [edited(SCENE, '[1, 2, 3]', '[1, 2,5, 3]'), /three sides, not a list of 4/],
    [edited(SCENE, '[1, 0, 0]', '{x: 1, y: 0}'), /:5: .*position.z: expected a number, but it is missing/],
    [edited(SCENE, '[1, 0, 0]', '[1e200, 0, 0]'), /over the limit/],
    [edited(SCENE, '[0, 0, 0, 2]', '[0, 0, 0, 0]'), /no length/],
    [edited(SCENE, /primitive_poses.*/, ''), /0 entries for 1 primitives/],
    [edited(SCENE, /primitives.*/, ''), /no primitives/],
    ['world: &a {collision_objects: [*a]}', /unknown here/],
    [bomb, /alias/],
  ])('is refused: %#', (text, cause) => {
    expect(refused(text)).toMatch(cause);
  });

  test.each([
    ['is_diff: true', /changes to another scene/],
    ['robot_model_name: leg', /is for "leg"/],
    ['link_padding: [{link_name: hand, padding: 0.01}]', /link_padding: it is not used.*"hand"/],
    ['link_scale: [{link_name: hand, scale: 2}]', /link_scale: it is not used/],
    [
      'allowed_collision_matrix: {entry_names: [hand, 007], entry_values: [{enabled: [0, 1]}, {enabled: [1, 0]}]}',
      /contact with "007"/,
    ],
    ['allowed_collision_matrix: {default_entry_names: [007], default_entry_values: [True]}', /contact with "007"/],
    ['allowed_collision_matrix: {entry_names: [hand, fore], entry_values: [[false, true], [true, false]]}', /--srdf/],
    [SCENE.slice(SCENE.indexOf('    - id')), /an earlier object has this id/],
  ])('draws a warning: %s', (more, warning) => {
    const { scene, warnings } = read(SCENE + more);
    expect([scene[0], warnings]).toEqual([BOX, [expect.stringMatching(warning)]]);
  });
});

describe('a request', () => {
  const [read, refused] = fileReader('request.yaml', readRequest);
  const REQUEST = `start_state:
  joint_state: {name: [wrist, bolt, shoulder, elbow], position: [0.4, 9, 0.1, 0.2]}
goal_constraints:
  - joint_constraints:
      - {joint_name: elbow, position: -1, tolerance_above: 0.01}
`;
  const withBase = edited(REQUEST, 'goal_constraints', `  ${base(3)}\ngoal_constraints`);

  test("is in the robot's order, and holds the joints that the goal does not name", () => {
    const expected = { start: [0.1, 0.2, 0.4], goal: [0.1, -1, 0.4], moves: [false, true, false], warnings: [] };
    expect(read(`${REQUEST}allowed_planning_time: 0`)).toStrictEqual(expected);
    expect(read(`${REQUEST}allowed_planning_time: 2.5\npath_constraints: {name: ''}`)).toEqual({
      ...expected,
      timeLimit: 2.5,
    });
  });

  test('gives a floating base the pose of the virtual joint', () => {
    expect(read(withBase, arm({ floating: true })).goal).toEqual([3, 0, 0, 0, 0, 0, 1, 0.1, -1, 0.4]);
  });

  test('tells of a locked joint or a follower that stands elsewhere, and of a stranger in the start', () => {
    expect(read(REQUEST, arm({ lock: { wrist: 0.4 } })).warnings).toEqual([]);
    expect(read(REQUEST, arm({ mimic: true })).warnings).toEqual([]);
    const only = (warning) => [expect.stringMatching(warning)];
    expect(read(REQUEST, arm({ lock: { wrist: 0 } })).warnings).toEqual(only(/:2: .*"wrist" is locked at 0, so 0.4/));
    const asked = `${REQUEST}      - {joint_name: wrist, position: 1}`;
    expect(read(asked, arm({ mimic: true })).warnings).toEqual(only(/:6: .*"wrist" follows "elbow" to -2, so 1/));
    expect(read(edited(REQUEST, 'bolt', 'wheel')).warnings).toEqual(only(/no joint "wheel"/));
  });

  test.each([
    [edited(REQUEST, 'joint_name: elbow', 'joint_name: elbw'), /^request.yaml:5: .*Did you mean "elbow"/],
    [edited(REQUEST, 'joint_name: elbow', 'joint_name: bolt'), /no joint that can move/],
    [edited(REQUEST, 'shoulder', 'sholder'), /no position for the joint "shoulder". It names "sholder"/],
    [edited(REQUEST, 'bolt', 'elbow'), /named twice/],
    [edited(REQUEST, '9, ', ''), /3 entries for 4 names/],
    [edited(REQUEST, 'position: -1, ', ''), /position: expected a number/],
    [edited(REQUEST, /goal_constraints.*/s, ''), /no goal/],
    [`${REQUEST}    position_constraints: [{link_name: hand}]`, /:6: .*only joint positions/],
    [`${REQUEST}  - joint_constraints: []`, /several goals/],
    [`${REQUEST}path_constraints: {orientation_constraints: [{link_name: hand}]}`, /along the path/],
    [`${REQUEST}trajectory_constraints: {constraints: [{}]}`, /along the path/],
    [`${REQUEST}path_constraint: {}`, /Did you mean "path_constraints"/],
    [`${REQUEST}allowed_planning_time: soon`, /not a finite number/],
    [withBase, /not at the identity/],
    ['world: {collision_objects: []}', /a planning scene, not/],
  ])('is refused: %#', (text, cause) => {
    expect(refused(text)).toMatch(cause);
  });
});

test.skipIf(!hasProblems)(
  "MotionBenchMaker's problems 41 read without warnings, and one has its goal in an obstacle",
  () => expectPandaProblems('0041', 7),
);
