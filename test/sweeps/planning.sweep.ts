import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { causeOf } from '../../harness/commands/plan/causes.ts';
import { faultOfPath } from '../../harness/commands/plan/check.ts';
import { askPlanner, buildPlanner } from '../../harness/commands/plan/planner.ts';
import { lengthOf } from '../../harness/commands/plan/run.ts';
import { loadRobot } from '../../index.ts';
import { problemsIn } from '../../scripts/planning/problems.ts';
import { scratchFolder } from '../support/cli.ts';
import { sharedPath } from '../support/robots.ts';

const shared = (name) => sharedPath(`planning/${name}`);

/** The mean length of VAMP's paths. */
const PEER_LENGTH = 5.17;

test.runIf(existsSync(shared('problems.tar.bz2')))(
  "MotionBenchMaker's 699 valid Panda problems are solved",
  async () => {
    const folder = scratchFolder();
    await execa('tar', ['-xjf', shared('problems.tar.bz2'), '-C', folder]);
    const robot = await loadRobot(shared('panda_spherized.urdf'), { srdf: shared('panda.srdf') });
    const [program, problems] = await Promise.all([buildPlanner(robot), problemsIn(folder, robot, 60)]);
    const answers = await askPlanner([program], problems);
    const faults = problems.flatMap((problem, at) => {
      const fault = causeOf(robot, problem, answers[at]) ?? faultOfPath(robot, problem, answers[at].path);
      return fault ? `${problem.name}: ${fault}` : [];
    });
    expect(problems).toHaveLength(700);
    expect(faults).toEqual([
      expect.stringMatching(/table_pick_panda\/request0041.yaml: The goal is in collision: .* 3\.6\d? mm inside/),
    ]);
    expect(answers.reduce((total, { path }) => total + lengthOf(path), 0) / 699).toBeLessThan(1.1 * PEER_LENGTH);
  },
);
