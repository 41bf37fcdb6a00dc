import { join } from 'node:path';
import type { Command } from 'commander';
import type { Precision } from '../../../generators/ir/signature.ts';
import { VERIFIED_BATCHES, VERIFIED_THREADS } from '../../commands/common/examine.ts';
import { runVerify } from '../../commands/verify/run.ts';
import { workloadWarnings } from '../../workloads/select.ts';
import type { Session } from '../common/command.ts';
import { requireWritableFolder } from '../common/output.ts';
import { findingsOutput } from '../common/results.ts';
import { batchSizes } from '../options/bench.ts';
import { addRobotOptions, robotFrom } from '../options/robot.ts';
import { addRunOptions, addVariantOptions, selectionFrom, settingsFrom } from '../options/run.ts';
import { integer, integerBetween } from '../options/values.ts';
import { addWorkOptions, workloadsFrom } from '../options/work.ts';

interface VerifyFlags {
  readonly out: string;
  readonly precision?: Precision;
  readonly seed: number;
  readonly seeds: number;
  readonly threads?: number;
  readonly batch?: number[];
}

export function configure(command: Command): void {
  command.option('--out <folder>', 'where results.json, .csv and .md go', join('results', 'verify'));
  addRobotOptions(command);
  addWorkOptions(command, { precision: null });
  addVariantOptions(command);
  addRunOptions(command);
  command
    .option('--batch <sizes>', `sizes to launch as bench would time them (default: ${VERIFIED_BATCHES})`, batchSizes)
    .option('--seed <number>', 'for the states and the order of threads', integer, 1)
    .option('--seeds <count>', 'repeat every check with this many seeds, counting up', integerBetween(1, 1000), 1)
    .addHelpText(
      'after',
      `\nWithout --precision both are checked. Without --threads the cpu variant gets ${VERIFIED_THREADS}.`,
    );
}

export async function run(command: Command, session: Session): Promise<number> {
  const { out, precision, seed, seeds, batch, threads = VERIFIED_THREADS } = command.opts<VerifyFlags>();
  requireWritableFolder(out);
  const workloads = await workloadsFrom(command, await robotFrom(command, session), session.notify);
  for (const warning of workloadWarnings(workloads)) session.notify(`warning: ${warning}`);
  const { options, publish } = findingsOutput(command, out, session);
  const outcome = await runVerify(
    {
      ...selectionFrom(command),
      ...options,
      workloads,
      precisions: precision ? [precision] : ['f32', 'f64'],
      seeds: Array.from({ length: seeds }, (_, index) => seed + index),
      batches: batch,
      progress: session.progress,
    },
    { ...settingsFrom(command, session), threads },
  );
  return publish(outcome);
}
