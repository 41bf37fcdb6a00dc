import { FILE_VARIANTS } from '../../../reports/results/identity.ts';
import type { RowIdentity } from '../../../reports/results/schema.ts';
import { quote } from '../../../robots/names.ts';
import type { BenchFlags, Refusal } from './bench-process.ts';
import type { ContestantPlan } from './contestant.ts';
import { listOf } from './flags.ts';

/** Work that a side lacks (`skipped`), or cannot build or load (`error`). */
export interface Loss {
  readonly status: 'skipped' | 'error';
  readonly reason: string;
  /** Nothing is left to run. */
  readonly total: boolean;
  /** The variant that it costs, or `all`. */
  readonly variant: string;
  /** Whether it explains why the side has no such row. */
  covers(row: RowIdentity): boolean;
}

interface Remainder {
  readonly flags: BenchFlags;
  readonly loss: Loss;
}

type Cause = Pick<Loss, 'status' | 'reason'>;

function withoutEntry(flags: BenchFlags, flag: 'variant' | 'algorithm', name: string, cause: Cause): Remainder {
  const rest = flags[flag] && listOf(flags[flag]).filter((entry) => entry !== name);
  const total = Array.isArray(rest) && rest.length === 0;
  return {
    flags: { ...flags, [flag]: rest },
    loss: { ...cause, total, variant: flag === 'variant' ? name : 'all', covers: (row) => total || row[flag] === name },
  };
}

function withoutFile(flags: BenchFlags, name: string, cause: Cause): Remainder {
  // Peers and the other file run whatever the variants are.
  const peers = listOf(flags.peer).flatMap((spec) => spec.split('=')[0].split(','));
  const files = FILE_VARIANTS.filter((other) => flags[other]);
  const variant = flags.variant && [...listOf(flags.variant), ...peers, ...files];
  const unused = files.length > 1 ? {} : { include: undefined, 'include-dir': undefined, define: undefined };
  return withoutEntry({ ...flags, ...unused, variant, [name]: undefined }, 'variant', name, cause);
}

/** Which algorithms a plugin has is not known until it loads. Those that `--algorithm` names are refused next. */
function withoutPlugin(flags: BenchFlags, path: string, cause: Cause): Remainder {
  const plugin = listOf(flags.plugin).filter((other) => other !== path);
  const total = plugin.length === 0 && !flags.algorithm;
  return { flags: { ...flags, plugin }, loss: { ...cause, total, variant: 'all', covers: () => true } };
}

function withoutAnything(flags: BenchFlags, cause: Cause): Remainder {
  return { flags, loss: { ...cause, total: true, variant: 'all', covers: () => true } };
}

/** The work that is left without the files that the side's commit does not hold. */
export function leaveOutAbsent(plan: ContestantPlan): { flags: BenchFlags; losses: Loss[] } {
  let { flags } = plan;
  const losses = (plan.absent ?? []).map((path) => {
    const cause = {
      status: 'skipped',
      reason: `${quote(plan.ownPaths(path))} is not in commit ${plan.commit?.slice(0, 7)}`,
    } as const;
    const file = FILE_VARIANTS.find((name) => path === flags[name]);
    const rest = file
      ? withoutFile(flags, file, cause)
      : path === flags.robot || path === flags.srdf
        ? withoutAnything(flags, cause)
        : withoutPlugin(flags, path, cause);
    flags = rest.flags;
    return rest.loss;
  });
  return { flags, losses };
}

/** The work that is left without the part that was most likely refused. A wrong guess is refused again. */
export function leaveOutRefused({ flags, ownPaths, hint }: ContestantPlan, { cause, exitCode }: Refusal): Remainder {
  const [, flag, name] = /^there is no (variant|algorithm) "([^"]+)"/.exec(cause) ?? [];
  if ((flag === 'variant' || flag === 'algorithm') && listOf(flags[flag]).includes(name))
    return withoutEntry(flags, flag, name, { status: 'skipped', reason: cause });

  const failure = { status: 'error', reason: hint ? `${cause}\n${hint}` : cause } as const;
  const plugins = listOf(flags.plugin);
  const blamed = plugins.find((path) => cause.includes(ownPaths(path)));
  if (blamed) return withoutPlugin(flags, blamed, failure);
  const files = FILE_VARIANTS.filter((name) => flags[name]);
  const file =
    files.find((name) => cause.toLowerCase().startsWith(`the ${name} `)) ?? (plugins.length === 0 && files[0]);
  if (file) return withoutFile(flags, file, failure);
  if (plugins.length > 0 && exitCode === 2) return withoutPlugin(flags, plugins[plugins.length - 1], failure);
  return withoutAnything(flags, failure);
}
