import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { workloadHash } from '../../../harness/commands/bench/workload-hash.ts';
import { describeRobot } from '../../../harness/commands/inspect/describe.ts';
import { selectWorkloads } from '../../../harness/workloads/select.ts';
import { clearance } from '../../../reference/clearance.ts';
import { loadRobot } from '../../../robots/formats/load.ts';
import { parseRobot } from '../../../robots/formats/parse.ts';
import { withSrdf } from '../../../robots/formats/srdf.ts';
import { torquebench } from '../../support/cli.ts';
import { load, model, written } from '../mjcf/support.ts';
import { arm, armText, BALL, fileReader, shape } from './support.ts';

const spheresOf = ({ collision, links }, name) => collision.spheres.filter(({ link }) => links[link].name === name);

/** How far the robot is from a point. */
const distanceTo = (robot, q, position) =>
  clearance(robot, q, [{ name: '', type: 'sphere', position, orientation: [0, 0, 0, 1], dimensions: [0] }]).environment;

describe('URDF', () => {
  test("spheres are in the robot's order of links, each in its own frame", () => {
    expect(arm().collision).toEqual({
      spheres: [0, 1, 2, 3].map((link) => ({ link, centre: [0.5, 0, 0], radius: 0.1 })),
      disabledPairs: [],
      warnings: [],
    });
    expect(parseRobot(armText().replaceAll(BALL, '<visual/>'))).not.toHaveProperty('collision');
  });

  test.each([
    ['<box size="0.02 0.02 0.4"/>', 0.2],
    ['<cylinder radius="0.01" length="0.4"/>', 0.2],
    ['<capsule radius="0.01" length="0.4"/>', 0.21],
    ['<drake:capsule radius="0.01" length="0.4"/>', 0.21],
    ['<drake:ellipsoid a="0.01" b="0.01" c="0.2"/>', 0.2],
  ])('%s is covered where its origin puts it', (geometry, half) => {
    const robot = arm({}, shape(geometry, `<origin xyz="1 0 0" rpy="${Math.PI / 2} 0 0"/>`));
    expect(robot.collision.warnings).toEqual([]);
    expect(distanceTo(robot, [0, 0, 0], [3, half, 1])).toBeLessThan(1e-12);
    expect(distanceTo(robot, [0, 0, 0], [3, half + 0.02, 1])).toBeGreaterThan(0);
  });

  test('shapes follow locks, a floating base and compound joints', () => {
    const turn = Math.PI / 2;
    expect(distanceTo(arm({ lock: { wrist: turn } }), [0, 0], [2, 0.5, 1])).toBeCloseTo(-0.1, 12);
    expect(distanceTo(arm({ floating: true }), [0, 0, 7, 0, 0, 0, 1, 0, 0, 0], [0.5, 0, 7])).toBeCloseTo(-0.1, 12);
    const planar = parseRobot(armText().replace('"wrist" type="revolute"', '"wrist" type="planar"'));
    expect(distanceTo(planar, [0, 0, 1, 2, turn], [3, 2.5, 1])).toBeCloseTo(-0.1, 12);
  });

  const mesh = shape('<mesh filename="a.stl" scale="1 1 1"/>');
  const sphere = '<sphere radius="0.1"/>';
  test.each([
    [mesh, /only a mesh is taken for free space: link "hand"/],
    [mesh + BALL, /adds to a link's other shapes is taken for free space: link "hand"/],
    ['<visual/>', /drawn but has no usable collision shape .*: link "hand"/],
    [shape('<box size="1 1 1"/>'), /over 30 mm .*: link "hand"/],
    [shape('<sphere radius="0,1"/>'), /^arm.urdf:2: link "hand": .*decimal comma.* free space/],
    [shape('<sphere radius="-1"/>'), /"hand": .*negative size/],
    [shape('<sphere radius="1e300"/>'), /"hand": .*at most 1000000/],
    [shape('<sphere/>'), /"hand": <sphere> has no radius/],
    [shape('<box/>'), /"hand": <box> has no size/],
    [shape('<box size="1 1"/>'), /"hand": .*needs 3 numbers/],
    [shape('<cilinder radius="1" length="1"/>'), /"hand": .*Did you mean "cylinder"\? The shape is taken/],
    [shape(''), /"hand": <geometry> is empty/],
    [shape(sphere + sphere), /"hand": <sphere> is taken for free space/],
    [shape(sphere, '<origin xyz="a b c"/>'), /"hand": .*not a finite number/],
    [shape(sphere, '<orgin xyz="1 0 0"/>'), /"hand": .*Did you mean <origin>/],
    [shape(sphere, '<origin xzy="1 0 0"/>'), /"hand": the attribute xzy/],
    [shape('<sphere radius="0.1" scale="2"/>'), /"hand": the attribute scale/],
    [shape(sphere, '<xacro:place/>'), /"hand": .*unexpanded xacro/],
    [`<collision><geometri>${sphere}</geometri></collision>`, /"hand": .*Did you mean <geometry>/],
    [BALL.replaceAll('collision', 'colision'), /"hand": <colision> is taken for free space/],
    [`<visual>${BALL}</visual>`, /"hand": a <collision> inside <visual>/],
  ])('%s draws a collision warning, and changes nothing else', (hand, warning) => {
    const [{ collision, ...rest }, { collision: _, ...plain }] = [arm({}, hand), arm()];
    expect(collision.warnings).toContainEqual(expect.stringMatching(warning));
    expect(rest).toEqual(plain);
  });

  test('neither shapes nor where a joint is locked are part of the hash of dynamics', () => {
    const hashOf = (robot) => workloadHash(selectWorkloads(robot, ['rnea'])[0]);
    const welded = armText('').replace('"wrist" type="revolute"', '"wrist" type="fixed"');
    const parameters = ['hand.mass'];
    expect(hashOf(arm({ parameters, lock: { wrist: 0 } }))).toBe(hashOf(parseRobot(welded, { parameters })));
  });
});

describe('MJCF', () => {
  const body = (geoms) =>
    `<body name="arm"><joint/><inertial pos="0 0 0" mass="1" diaginertia="1 1 1"/>${geoms}</body>`;
  const ghost = 'contype="0" conaffinity="0"';

  test('classes, frames and fromto are resolved, and the world has its geoms', async () => {
    const rod = '<frame pos="0 0 1"><geom class="rod" fromto="0 0 0 0.4 0 0"/></frame>';
    const defaults = '<default><default class="rod"><geom type="capsule" size="0.05"/></default></default>';
    const robot = await load(model(`<geom size="0.2" pos="0 3 0"/>${body(rod)}`, defaults));
    expect(spheresOf(robot, 'world')).toEqual([{ link: 0, centre: [0, 3, 0], radius: 0.2 }]);
    expect(distanceTo(robot, [0], [0.55, 0, 1])).toBeCloseTo(0.1, 12);
    expect(distanceTo(robot, [Math.PI / 2], [0, -0.15, 1])).toBeCloseTo(0.1, 12);
    expect(robot.collision.warnings).toEqual([]);
  });

  test.each([
    ['box', '0.01 0.2 0.01', [0, 0.2, 0]],
    ['ellipsoid', '0.2 0.01 0.01', [0.2, 0, 0]],
    ['cylinder', '0.01 0.2', [0, 0, 0.2]],
  ])("a %s's sizes are half lengths", async (type, size, tip) => {
    const robot = await load(model(body(`<geom type="${type}" size="${size}"/>`)));
    expect(distanceTo(robot, [0], tip)).toBeLessThan(1e-12);
    expect(
      distanceTo(
        robot,
        [0],
        tip.map((entry) => 1.1 * entry),
      ),
    ).toBeGreaterThan(0);
  });

  test('a visual geom counts only where a pair names it, in every copy', async () => {
    const geoms = `<geom size="0.1" ${ghost}/><replicate count="2" offset="1 0 0"><geom name="pad" size="0.2" ${ghost}/></replicate><geom name="b" size="0.3" contype="0"/>`;
    const robot = await load(model(body(geoms), '<contact><pair geom1="pad" geom2="b"/></contact>'));
    expect(
      spheresOf(robot, 'arm')
        .map(({ radius }) => radius)
        .sort(),
    ).toEqual([0.2, 0.2, 0.3]);
  });

  test('a fused body leaves its geoms where they were', async () => {
    const inner = `<geom size="0.3" ${ghost}/><body pos="1 0 0"><geom size="0.1" pos="1 0 0"/></body>`;
    const robot = await load(model(body(inner), '<compiler fusestatic="true" discardvisual="true"/>'));
    expect(spheresOf(robot, 'arm')).toMatchObject([{ centre: [2, 0, 0], radius: 0.1 }]);
  });

  test.each([
    ['<geom type="mesh" mesh="m"/>', /only a mesh .*link "arm"/],
    ['<geom type="capsule" mesh="m"/>', /only a mesh .*link "arm"/],
    [`<geom type="mesh" mesh="m" ${ghost}/>`, /drawn but .*link "arm"/],
  ])('%s is named, though the mesh is missing', async (geom, warning) => {
    const rest = '<asset><mesh name="m" file="m.stl"/></asset><contact><exclude body1="world" body2="arm"/></contact>';
    const { collision, warnings } = await load(model(`<geom type="plane" size="0 0 1"/>${body(geom)}`, rest));
    expect([warnings, collision.spheres]).toEqual([[], []]);
    expect(collision.warnings).toHaveLength(3);
    for (const text of [warning, /:3: body "world": a plane/, /:1: .*<exclude> is not used/])
      expect(collision.warnings).toContainEqual(expect.stringMatching(text));
  });
});

describe('SRDF', () => {
  const srdf = (rules, name = 'arm') => `<robot name="${name}">\n${rules}</robot>`;
  const pair = (a, b, tag = 'disable_collisions') => `<${tag} link1="${a}" link2="${b}"/>`;
  const [read, refused] = fileReader('arm.srdf', (path, robot) => withSrdf(robot, path).collision);

  test('a pair is disabled once, and disabling wins over enabling', () => {
    const enable = (other) => pair('hand', other, 'enable_collisions');
    const rules = `${pair('upper', 'base')}${pair('base', 'upper')}${pair('fore', 'hand')}${enable('fore')}${enable('base')}<disable_default_collisions link="hand"/>`;
    const { disabledPairs, warnings } = read(srdf(rules));
    expect([disabledPairs.toSorted().join(' '), warnings]).toEqual(['0,1 1,3 2,3', []]);
  });

  test.each([
    [srdf(pair('base', 'uper')), /^arm.srdf:2: .*"uper". Did you mean "upper"/],
    [srdf(pair('base', 'camera') + pair('base', 'sonar')), /lacks the links "camera", "sonar"/],
    [srdf(pair('base', 'upper'), 'leg'), /for the robot "leg"/],
    [srdf(pair('base', 'upper') + pair('base', 'fore', 'disable_collision')), /Did you mean <disable_collisions>/],
    [srdf(`${pair('base', 'upper')}<group>${pair('base', 'fore')}</group>`), /inside <group>/],
    [srdf(''), /disables no pair/],
  ])('%s draws a warning', (text, warning) => {
    expect(read(text).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [armText(), /:2: this is no SRDF: it has a <link>/],
    ['<mujoco/>', /no SRDF/],
    ['world: {}', /no SRDF/],
    [srdf(pair('hip', 'knee')), /another robot's/],
    [srdf('<disable_collisions link1="base"/>'), /:2: <disable_collisions> has no link2/],
    [srdf('<xacro:hand/>'), /unexpanded xacro.*expanded.srdf/],
  ])('file %# is refused', (text, cause) => {
    expect(refused(text)).toMatch(cause);
  });

  test('inspect takes the flag, and adds the spheres after all else', async () => {
    const path = written({
      'arm.urdf': armText(shape('<box size=".1 .1 .1"/>')),
      'arm.srdf': srdf(pair('fore', 'hand')),
    });
    const { stdout } = await torquebench(['inspect', '--robot', path, '--srdf', join(dirname(path), 'arm.srdf')]);
    const before = describeRobot({ ...(await loadRobot(path)), collision: undefined });
    expect(stdout.slice(0, before.length)).toBe(before);
    expect(stdout).toMatch(/11 spheres on 4 links\n.* 5 pairs of links, with 19 pairs of spheres; 1 disabled/);
    expect(stdout).toMatch(/\nhand +8 +18.4 +2$/);
  });
});
