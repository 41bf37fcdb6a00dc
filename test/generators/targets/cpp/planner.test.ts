import { expect, test } from 'vitest';
import { generate } from '../../../../index.ts';
import { GANTRY, gantry } from '../../../harness/commands/plan/gantry.ts';
import { buildClient, expectClientPlans, writeLibraries } from './planner.ts';

test('two libraries plan in one program, on several threads and without AVX', async () => {
  await expectClientPlans(await buildClient(await writeLibraries(), ['g++', '-O0']));
});

test('a library has a planner only with clearance and where its robot can be planned for, and says what that leaves out', async () => {
  const notes = [];
  const plannerFiles = async (robot, algorithm = 'clearance') => {
    const files = await generate(robot, { target: 'cpp', algorithms: [algorithm], notify: (note) => notes.push(note) });
    return files
      .filter(({ path, text }) => /planner/.test(path + (path.endsWith('pp') ? '' : text)))
      .map(({ path }) => path);
  };
  const meshed = GANTRY.replace('<sphere radius="0.01"/>', '<mesh filename="flag.stl"/>');
  expect(await plannerFiles(gantry({}, meshed), 'fk')).toEqual([]);
  expect(notes).toEqual([]);
  expect(await plannerFiles(gantry({ floating: true }))).toEqual([]);
  expect(await plannerFiles(gantry({}, meshed))).toEqual(
    expect.arrayContaining(['README.md', 'CMakeLists.txt', 'include/gantry/planner.hpp']),
  );
  expect(notes.filter((note) => /^warning: .*"flag"/.test(note))).toHaveLength(1);
});
