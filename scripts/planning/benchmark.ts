// Solves a folder of MotionBenchMaker's problems, checks every path by the reference, and times peers beside it.
//   taskset -c 0 npx tsx scripts/planning/benchmark.ts --robot R --srdf F --problems FOLDER [--peer COMMAND]...
// A peer speaks the lines of cuda/cpu/planner-driver.cpp. The planners take turns, each with all the problems, and a
// problem's time is its median over the rounds. It exits 1 where a path of ours with the guarantee fails its check.

import { basename } from 'node:path';
import { Command } from 'commander';
import { mean, median, quantile } from 'simple-statistics';
import { addRobotOptions, robotFrom } from '../../harness/cli/options/robot.ts';
import { positiveInteger, positiveNumber, repeated } from '../../harness/cli/options/values.ts';
import { faultOfPath } from '../../harness/commands/plan/check.ts';
import { type Answer, askPlanner, buildPlanner } from '../../harness/commands/plan/planner.ts';
import { lengthOf } from '../../harness/commands/plan/run.ts';
import { splitCommand } from '../../harness/toolchain/launcher.ts';
import { deepestOnPath } from '../../reference/path.ts';
import { problemsIn } from './problems.ts';

const command = addRobotOptions(new Command())
  .requiredOption('--problems <folder>', 'holds requestN.yaml and sceneN.yaml, at any depth')
  .option('--peer <command>', 'another planner; may be repeated', repeated)
  .option('--rounds <n>', 'how often each problem is timed', positiveInteger, 5)
  .option('--seeds <n>', 'how many seeds each problem gets', positiveInteger, 1)
  .option('--resolution <n>', 'checks to a radian, for our planner without its guarantee', positiveNumber, 32)
  .option('--time-limit <seconds>', 'for each search', positiveNumber, 5)
  .parse();
const flags = command.opts();
const robot = await robotFrom(command, { notify: console.error });
const read = await problemsIn(flags.problems, robot, flags.timeLimit);
const problems = Array.from({ length: flags.seeds }, (_, seed) => read.map((problem) => ({ ...problem, seed }))).flat();

const ours = [await buildPlanner(robot)];
const entrants = [
  { name: 'ours, guaranteed', program: ours, resolution: 0 },
  { name: `ours, ${flags.resolution} to a radian`, program: ours, resolution: flags.resolution },
  ...((flags.peer ?? []) as string[]).map(splitCommand).map((program) => ({
    name: basename(program[0]),
    program,
    resolution: flags.resolution,
  })),
].map((entrant) => ({ ...entrant, rounds: [] as Answer[][] }));

for (let round = 0; round < flags.rounds; round++) {
  for (const turn of entrants.keys()) {
    const { program, resolution, rounds } = entrants[(turn + round) % entrants.length];
    const queries = problems.map((problem) => ({ ...problem, resolution }));
    rounds.push(await askPlanner(program, queries));
  }
}

const isSolved = (rounds: readonly Answer[][], at: number): boolean =>
  rounds.every((all) => all[at].status === 'solved');
const common = [...problems.keys()].filter((at) => entrants.every(({ rounds }) => isSolved(rounds, at)));
const spread = (values: number[], digits: number): string =>
  values.length === 0
    ? '-'
    : [median(values), mean(values), quantile(values, 0.95)].map((value) => value.toFixed(digits)).join(' / ');

function figuresOf(rounds: readonly Answer[][]): Record<string, string | number> {
  const [answers] = rounds;
  const times = (seconds: (answer: Answer) => number): string =>
    spread(
      common.map((at) => 1e6 * median(rounds.map((all) => seconds(all[at])))),
      1,
    );
  const solved = [...problems.keys()].filter((at) => isSolved(rounds, at));
  const depths = solved.map((at) => 1000 * (deepestOnPath(robot, answers[at].path, problems[at].scene)?.depth ?? 0));
  return {
    solved: solved.length,
    'start or goal refused': answers.filter(({ status }) => /^(start|goal)_/.test(status)).length,
    'planning, us': times(({ searchSeconds }) => searchSeconds),
    'shortening, us': times(({ shorteningSeconds }) => shorteningSeconds),
    'both, us': times(({ searchSeconds, shorteningSeconds }) => searchSeconds + shorteningSeconds),
    'length in q': spread(
      common.map((at) => lengthOf(answers[at].path)),
      2,
    ),
    'paths over 1 mm deep': depths.filter((depth) => depth > 1).length,
    'deepest, mm': depths.reduce((a, b) => Math.max(a, b), 0).toFixed(2),
  };
}

console.log(
  `${problems.length} runs. Times and lengths are median / mean / 95th percentile of the ${common.length} that all solved.\n`,
);
const columns = entrants.map(
  ({ name, rounds }) => ({ '': name, ...figuresOf(rounds) }) as Record<string, string | number>,
);
for (const row of Object.keys(columns[0])) {
  console.log([row.padEnd(22), ...columns.map((column) => String(column[row]).padStart(28))].join(''));
}

for (const [at, { status, path }] of entrants[0].rounds[0].entries()) {
  const fault = status === 'solved' ? faultOfPath(robot, problems[at], path) : undefined;
  if (fault || status === 'timed_out')
    console.log(`${problems[at].name}, seed ${problems[at].seed}: ${fault ?? 'timed out'}`);
  if (fault) process.exitCode = 1;
}
