import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { leaveOutAbsent } from '../../../../harness/commands/compare/losses.ts';
import { filesOfSides } from '../../../../harness/commands/compare/side-files.ts';
import { loadRobot } from '../../../../robots/formats/load.ts';
import { scratchFolder } from '../../../support/cli.ts';

const scene = (file) => `<mujoco><include file="${file}"/></mujoco>`;
const arm = (mass) => `<mujoco><asset><mesh file="wedge.obj"/></asset>
  <worldbody><body><joint/><geom type="mesh" mesh="wedge" mass="${mass}"/></body></worldbody></mujoco>`;
const WEDGE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n';

function folderWith(files) {
  const folder = join(scratchFolder(), 'tree');
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** The mass that each of two commits gives `scene.xml`, and the warnings. */
async function massesOf(working, ...commits) {
  const root = folderWith(working);
  const checkouts = commits.map((files) => ({ commit: 'abcdef0', folder: folderWith(files), unfetched: [] }));
  const warnings = [];
  const sides = filesOfSides(checkouts, root, { robot: join(root, 'scene.xml') }, (text) => warnings.push(text));
  const robots = await Promise.all(sides.map(({ flags }) => loadRobot(flags.robot)));
  return [robots.map(({ bodies }) => bodies[0].inertia.mass), warnings];
}

const all = (mass) => ({ 'scene.xml': scene('arm.xml'), 'arm.xml': arm(mass), 'wedge.obj': WEDGE });

test("each commit has its own of an MJCF model's includes", async () => {
  expect(await massesOf(all(9), all(1), all(2))).toEqual([[1, 2], []]);
});

test.each(['scene.xml', 'wedge.obj'])('and is lent %s, if no commit holds it', async (name) => {
  const commits = [1, 2].map((mass) => Object.fromEntries(Object.entries(all(mass)).filter(([file]) => file !== name)));
  expect(await massesOf(all(9), ...commits)).toEqual([[1, 2], [expect.stringContaining(`${name}" is in no commit`)]]);
});

test('an include from outside is the same on both sides, and needs a whole path', async () => {
  const outside = folderWith(all(5));
  const whole = { 'scene.xml': scene(join(outside, 'arm.xml')) };
  expect(await massesOf(whole, whole, whole)).toEqual([
    [5, 5],
    [expect.stringMatching(/arm.xml" is in no commit.* 1 more/)],
  ]);

  const relative = { 'scene.xml': scene(`../../${basename(join(outside, '..'))}/tree/arm.xml`) };
  const root = folderWith(relative);
  const folder = join(folderWith({}), 'deeper');
  mkdirSync(folder);
  writeFileSync(join(folder, 'scene.xml'), relative['scene.xml']);
  const sides = () => filesOfSides([{ folder, unfetched: [] }], root, { robot: join(root, 'scene.xml') }, () => {});
  expect(sides).toThrow(/arm.xml" lies outside the repository/);
});

test('each commit has its own SRDF, and one that lacks it runs nothing', () => {
  const root = folderWith({ 'arm.srdf': '' });
  const checkouts = [{ 'arm.srdf': '' }, {}].map((files) => ({
    commit: 'abcdef0',
    folder: folderWith(files),
    unfetched: [],
  }));
  const sides = filesOfSides(checkouts, root, { robot: 'iiwa', srdf: join(root, 'arm.srdf') }, () => {});
  expect(sides.map(({ flags }) => flags.srdf)).toEqual(checkouts.map(({ folder }) => join(folder, 'arm.srdf')));
  expect(sides.map((side) => leaveOutAbsent(side).losses.map(({ total }) => total))).toEqual([[], [true]]);
});
