import { Command } from 'commander';
import { VERSION } from '../toolchain/version.ts';
import type { CommandModule, Session } from './common/command.ts';

interface Entry {
  readonly summary: string;
  /** It watches the session's signal and ends by itself. Any other command is cut short, which `onShutdown` makes safe. */
  readonly graceful?: boolean;
  load(): Promise<CommandModule>;
}

const COMMANDS: Readonly<Record<string, Entry>> = {
  bench: { summary: 'generate, build, verify, time and tabulate', load: () => import('./commands/bench.ts') },
  verify: { summary: 'the thorough correctness run, with no timing', load: () => import('./commands/verify.ts') },
  eval: { summary: 'print the values for given states as JSON', load: () => import('./commands/eval.ts') },
  generate: { summary: 'write code for use in another program', load: () => import('./commands/generate.ts') },
  inspect: { summary: 'show the tree, the joint order and the masses', load: () => import('./commands/inspect.ts') },
  compare: {
    summary: 'report what got faster, slower or wrong',
    load: () => import('./commands/compare.ts'),
    graceful: true,
  },
  merge: { summary: 'join the results of a run that was split', load: () => import('./commands/merge.ts') },
  report: {
    summary: 'show stored results in another format, or their trend',
    load: () => import('./commands/report.ts'),
  },
  simulate: { summary: 'compute motion over time', load: () => import('./commands/simulate.ts'), graceful: true },
  plan: { summary: 'find a path among obstacles', load: () => import('./commands/plan.ts') },
  view: {
    summary: 'show the robot in a browser, with sliders',
    load: () => import('./commands/view.ts'),
    graceful: true,
  },
  doctor: {
    summary: 'check the compilers and the GPU, and run one kernel',
    load: () => import('./commands/doctor.ts'),
  },
};

export function endsGracefully(args: readonly string[]): boolean {
  return COMMANDS[args[0]]?.graceful === true;
}

/** Runs one command line and gives its exit code. Only the command that is named gets loaded. */
export async function runProgram(args: readonly string[], session: Session): Promise<number> {
  const program = new Command('torquebench')
    .description('Generates, verifies and benchmarks rigid-body dynamics kernels from a robot description.')
    .version(VERSION)
    .exitOverride();
  const named = args[0] === 'help' ? args[1] : args[0];
  let code = 0;
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name !== named) continue;
    const { configure, run } = await load();
    configure(command);
    command.action(async () => {
      code = await run(command, session);
    });
  }
  await program.parseAsync(args, { from: 'user' });
  return code;
}
