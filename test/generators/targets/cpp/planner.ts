import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect } from 'vitest';
import { faultOfPath } from '../../../../harness/commands/plan/check.ts';
import { queryOf } from '../../../../harness/commands/plan/query.ts';
import { generate } from '../../../../index.ts';
import { writeFilesAtomically } from '../../../../reports/files.ts';
import { gantry, SPIN, WALL } from '../../../harness/commands/plan/gantry.ts';
import { scratchFolder } from '../../../support/cli.ts';

export const WARNINGS = '-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wdouble-promotion -Werror';

export const CLIENT = fileURLToPath(new URL('planner.cpp', import.meta.url));

/** Writes the client's two libraries. The slider has one joint and no pair to test. */
export async function writeLibraries() {
  const folder = scratchFolder();
  const locked = gantry({ lock: { y: 0, [SPIN]: 0 } });
  const slider = { ...locked, collision: { ...locked.collision, spheres: locked.collision.spheres.slice(1) } };
  for (const [robot, namespace] of [
    [gantry(), 'gantry'],
    [slider, 'lab::slider'],
  ]) {
    const files = await generate(robot, { target: 'cpp', algorithms: ['clearance'], namespace });
    writeFilesAtomically(
      join(folder, namespace.replace('::', '_')),
      Object.fromEntries(files.map(({ path, text }) => [path, text])),
    );
  }
  return folder;
}

export async function expectClientPlans(file, ...args) {
  const { stdout } = await execa(file, args);
  const path = [...stdout.matchAll(/^waypoint: (.*)$/gm)].map(([, line]) => line.split(' ').map(Number));
  const query = await queryOf(gantry(), { scene: [WALL], start: [0, 0, 0], goal: [2, 0.1, 7] });
  expect(faultOfPath(gantry(), query, path)).toBeUndefined();
  expect(stdout.split('\n').slice(path.length)).toEqual([
    'threads: 3',
    'collision: 1 cart 1 0.010',
    'slider: 1 1',
    'refused: start has 2 entries, but needs 3',
    'refused: scene has 3 entries, but needs 12',
    'refused: obstacle 2 of the scene needs dimensions that are not negative',
    'refused: a joint that is held must have its goal at its start',
  ]);
}

/** Builds the client with the planners' sources alone, which is much quicker than CMake's whole libraries. */
export async function buildClient(folder, [compiler, ...flags]) {
  const names = ['gantry', 'lab_slider'];
  const run = (...args) =>
    execa(compiler, ['-std=c++17', '-pthread', ...flags, ...WARNINGS.split(' '), ...args], { cwd: folder });
  for (const name of names) {
    const includes = [`-I${name}/include/${name}`, `-I${name}/include/${name}/runtime`];
    await run(
      ...includes,
      '-include',
      `${name}/src/runtime/functions.cpp`,
      '-c',
      `${name}/src/planner/plan.cpp`,
      '-o',
      `${name}.o`,
    );
  }
  await run(...names.flatMap((name) => [`-I${name}/include`, `${name}.o`]), CLIENT, '-o', 'client');
  return join(folder, 'client');
}
