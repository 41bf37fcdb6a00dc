import { type Command, InvalidArgumentError } from 'commander';
import type { Precision } from '../../../generators/ir/signature.ts';
import type { Robot } from '../../../robots/model.ts';
import { DEFAULT_PROCESSES } from '../../commands/bench/rounds.ts';
import { BENCH_DEFAULTS, type BenchRequest, MOST_PROBLEMS } from '../../commands/bench/run.ts';
import { DEFAULT_DEVICE, DEVICE_NAMES } from '../../cost/index.ts';
import { addRobotOptions } from './robot.ts';
import { addRunOptions, addVariantOptions, selectionFrom } from './run.ts';
import { commaList, integer, integerBetween } from './values.ts';
import { addWorkOptions, workloadsFrom } from './work.ts';

interface BenchFlags extends Pick<BenchRequest, 'device' | 'processes' | 'seed' | 'shard'> {
  readonly precision: Precision;
  readonly batch?: number[];
}

const batchSize = integerBetween(1, MOST_PROBLEMS);

export function batchSizes(text: string, earlier: readonly number[] = []): number[] {
  return [...new Set([...earlier, ...commaList(text).map(batchSize)])].sort((a, b) => a - b);
}

function shard(text: string): BenchRequest['shard'] {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Expected i/n with i from 1 to n, such as 2/4.');
}

export function addDeviceOption(command: Command): Command {
  const fallback = `the GPU's own, or else ${DEFAULT_DEVICE}`;
  return command.option('--device <name>', `the GPU to model: ${DEVICE_NAMES.join(', ')} (default: ${fallback})`);
}

/** Every flag that says what `bench` runs, and how. */
export function addBenchOptions(command: Command, { robotRequired = true } = {}): Command {
  const { batches, seed } = BENCH_DEFAULTS;
  const processes = `${DEFAULT_PROCESSES.cpu} for cpu and peers, otherwise ${DEFAULT_PROCESSES.other}`;
  addRobotOptions(command, { required: robotRequired });
  addWorkOptions(command);
  addVariantOptions(command);
  addRunOptions(command);
  command
    .optionsGroup('Timing:')
    .option('--batch <sizes>', `problems in a batch (default: ${batches.join(',')})`, batchSizes);
  return addDeviceOption(command)
    .option(
      '--processes <count>',
      `processes that time each measured row (default: ${processes})`,
      integerBetween(1, 1000),
    )
    .option('--seed <number>', `for the states (default: ${seed})`, integer)
    .option('--shard <i/n>', 'run only the i-th of n parts; merge joins them', shard)
    .optionsGroup('Options:');
}

export async function benchRequestFrom(
  command: Command,
  robot: Robot,
  notify: (message: string) => void,
): Promise<BenchRequest> {
  const { precision, batch, device, processes, seed, shard } = command.opts<BenchFlags>();
  const workloads = await workloadsFrom(command, robot, notify);
  return { ...selectionFrom(command), workloads, precision, batches: batch, device, processes, seed, shard };
}
