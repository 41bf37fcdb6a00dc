// How much of its tolerance each variant's worst entry uses. 1 would be a false alarm.
// Usage: npx tsx scripts/checks/margins.ts --robot R [--states N] [any of bench's selection flags]
import { Command } from 'commander';
import { UnsuitableError } from '../../generators/ir/program/workload.ts';
import { completeSettings } from '../../harness/backends/common/settings.ts';
import { selectRunners } from '../../harness/backends/select.ts';
import { expectationOf } from '../../harness/check/expectation.ts';
import { judge } from '../../harness/check/judge.ts';
import { seededProblems } from '../../harness/check/states.ts';
import { addRobotOptions, robotFrom } from '../../harness/cli/options/robot.ts';
import { addVariantOptions, selectionFrom } from '../../harness/cli/options/run.ts';
import { positiveInteger } from '../../harness/cli/options/values.ts';
import { addWorkOptions, workloadsFrom } from '../../harness/cli/options/work.ts';

const command = new Command().option('--states <count>', 'states to judge', positiveInteger, 500);
addVariantOptions(addWorkOptions(addRobotOptions(command))).parse();
const { states, precision } = command.opts();
const robot = await robotFrom(command, { notify: console.error });
const runners = await selectRunners(
  robot,
  selectionFrom(command),
  completeSettings({ backend: 'emulator', machineCode: false }),
);

for (const workload of await workloadsFrom(command, robot)) {
  const expectation = expectationOf(
    workload,
    precision,
    seededProblems(workload, precision, { count: states, seed: 1 }),
  );
  const shares: string[] = [];
  for (const runner of runners.filter(({ variant }) => variant !== 'reference')) {
    try {
      const prepared = await runner.prepare(workload, precision);
      const { excess } = judge(expectation, await prepared.evaluate(expectation.problems));
      shares.push(`${runner.variant} ${excess.toFixed(3)}`);
    } catch (error) {
      if (!(error instanceof UnsuitableError)) throw error;
    }
  }
  const relative = expectation.expected
    .flatMap((ports) => ports?.[0] ?? [])
    .map(({ values, tolerance }) => tolerance / Math.max(...values.map(Math.abs)))
    .sort((a, b) => a - b);
  const [tightest, median] = [0, relative.length >> 1].map((place) => relative[place].toExponential(0));
  console.log(`${workload.algorithm.name}: tolerance from ${tightest}, median ${median}; used by ${shares.join(', ')}`);
}
