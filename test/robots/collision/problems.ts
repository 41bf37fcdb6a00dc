import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { clearance } from '../../../reference/clearance.ts';
import { loadRobot } from '../../../robots/formats/load.ts';
import { readRequest } from '../../../robots/formats/moveit/request.ts';
import { readScene } from '../../../robots/formats/moveit/scene.ts';
import { scratchFolder } from '../../support/cli.ts';
import { sharedPath } from '../../support/robots.ts';

const shared = (name) => sharedPath(`planning/${name}`);

export const hasProblems = existsSync(shared('problems.tar.bz2'));

/** Reads the problems whose number ends in `ending`. Only the goal of table_pick 41 is in collision. */
export async function expectPandaProblems(ending, count) {
  const folder = scratchFolder();
  await execa('tar', ['-xjf', shared('problems.tar.bz2'), '-C', folder]);
  const robot = await loadRobot(shared('panda_spherized.urdf'), { srdf: shared('panda.srdf') });
  expect(robot.collision.warnings).toEqual([]);
  const files = readdirSync(folder, { recursive: true }).filter(
    (file) => /scene\d+\.yaml$/.test(file) && file.endsWith(`${ending}.yaml`),
  );
  const hits = files.flatMap((file) => {
    const { scene, warnings } = readScene(join(folder, file), robot);
    const request = readRequest(join(folder, file.replace('scene', 'request')), robot);
    expect([...warnings, ...request.warnings]).toEqual([]);
    return ['start', 'goal'].flatMap((end) => {
      const least = Math.min(...Object.values(clearance(robot, request[end], scene)));
      return least < 0 ? `${file} ${end} ${(1000 * least).toFixed(1)}` : [];
    });
  });
  expect([files.length, hits]).toEqual([count, ['problems/table_pick_panda/scene0041.yaml goal -3.6']]);
}
