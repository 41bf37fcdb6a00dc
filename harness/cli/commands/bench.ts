import type { Command } from 'commander';
import { profileListing } from '../../../reports/terminal/results.ts';
import { terminalStyle } from '../../../reports/terminal/style.ts';
import type { LiveBench } from '../../../simulation/live/bench.ts';
import { runBench } from '../../commands/bench/run.ts';
import { workloadWarnings } from '../../workloads/select.ts';
import type { Session } from '../common/command.ts';
import { requireWritableFolder } from '../common/output.ts';
import { findingsOutput } from '../common/results.ts';
import { addBenchOptions, benchRequestFrom } from '../options/bench.ts';
import { addLiveOptions, portFrom, whileServing } from '../options/live.ts';
import { robotFrom } from '../options/robot.ts';
import { settingsFrom } from '../options/run.ts';

export function configure(command: Command): void {
  command.option('--out <folder>', 'where results.json, .csv, .md and .html go', 'results');
  command.option('--verify', "add verify's checks; without --precision, in both precisions");
  command.option('--explain', "print each modelled row's causes and costliest source lines");
  addBenchOptions(addLiveOptions(command));
}

export async function run(command: Command, session: Session): Promise<number> {
  const { out, live, verify, explain } = command.opts<{
    out: string;
    live?: boolean;
    verify?: boolean;
    explain?: boolean;
  }>();
  requireWritableFolder(out);
  const request = await benchRequestFrom(command, await robotFrom(command, session), session.notify);
  for (const warning of workloadWarnings(request.workloads)) session.notify(`warning: ${warning}`);
  const precisions = command.getOptionValueSource('precision') === 'default' ? 'both' : 'timed';
  const { options, publish } = findingsOutput(command, out, session);
  const bench = async (page?: LiveBench): Promise<number> => {
    const following = { progress: session.progress, onStart: page?.onStart, onRow: page?.onRow };
    const outcome = await runBench(
      { ...request, ...options, ...following, verify: verify ? precisions : undefined },
      settingsFrom(command, session),
    );
    page?.onEnd(outcome.results);
    const code = await publish(outcome);
    if (explain) process.stdout.write(profileListing(outcome.results, terminalStyle(process.stdout)));
    return code;
  };
  if (!live) return bench();
  const { serveBench } = await import('../../../simulation/live/bench.ts');
  const page = await serveBench(portFrom(command));
  return whileServing(page, session, () => bench(page));
}
