import { plural } from '../../../reports/text/numbers.ts';
import type { Prepared, Runner } from '../../backends/common/runner.ts';
import type { CaseBook } from '../../check/cases.ts';
import { WrongResultError } from '../../check/errors.ts';
import { showingsAt, turnsAt } from '../../check/launches.ts';
import type { Tally } from '../../check/tally.ts';
import { MOST_CHECKED } from '../../check/timed-states.ts';
import { KernelFault, type LaunchPlan, type PtxOutcome } from '../../cost/index.ts';
import { ToolError } from '../../toolchain/errors.ts';

/** One variant at one batch size and block size. */
export interface TimedLaunch {
  readonly runner: Pick<Runner, 'foreign'>;
  readonly prepared: Prepared;
  readonly book: CaseBook;
  readonly count: number;
  readonly blockSize?: number;
}

/** The emulator runs all the blocks of our own code, so its PTX need only show that nvcc kept its meaning. */
export const OWN_BLOCKS = 64;

/** The largest launch in each of the many scenes. Our own kernels do the same whatever the count. */
const MOST_SHOWN = { foreign: MOST_CHECKED, own: 32 };

export function describeLaunch({ count, blockSize }: TimedLaunch): string {
  return `a batch of ${count}${blockSize ? ` in blocks of ${plural(blockSize, 'thread')}` : ''}`;
}

/** What stops the interpreter is a finding where it would stop a GPU too, and otherwise a gap in the checks. */
async function inInterpreter({ book }: TimedLaunch, tally: Tally, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    if (!(error instanceof KernelFault)) return void tally.notes.add(`nvcc's PTX was not checked: ${error.message}`);
    // The emulator says more of the same fault.
    if (!tally.findings.some(({ kind }) => kind === error.kind))
      tally.findings.push({ kind: error.kind, message: error.message, check: "in nvcc's PTX", seed: book.timed.seed });
  }
}

/** Code can tell the two compilers apart in ways that no reading of it shows, so anyone else's is watched in both. */
async function watchPtx(launch: TimedLaunch, tally: Tally): Promise<void> {
  const { runner, prepared, book, count, blockSize } = launch;
  const { model, unseen = [] } = prepared;
  if (!model || !(runner.foreign || unseen.length > 0)) return;
  await inInterpreter(launch, tally, async () => {
    const known = new Set(
      unseen.length > 0
        ? []
        : tally.findings.flatMap(({ kind }) => (kind === 'race' ? ['race', 'uninitialised'] : kind)),
    );
    for (const finding of await model.findings(book.timed.first(count).problems, blockSize))
      if (!known.has(finding.kind)) tally.findings.push({ ...finding, seed: book.timed.seed });
  });
}

function noteUnseen({ unseen = [], model, sample }: Prepared, tally: Tally): void {
  if (unseen.length === 0) return;
  const places = unseen[0] + (unseen.length > 1 ? ` and ${plural(unseen.length - 1, 'other place')}` : '');
  const seen = sample
    ? 'was checked on the GPU'
    : model
      ? "was checked in the timed code's PTX only, and for races in a few blocks"
      : 'was not seen, for want of nvcc';
  tally.notes.add(`nvcc may compile other code than the emulator at ${places}, which ${seen}`);
}

/** Several launches of that very size and shape in one process. Throws `WrongResultError`. */
export async function checkBatch(launch: TimedLaunch, tally: Tally, { watched = false } = {}): Promise<void> {
  const { runner, prepared, book, count, blockSize } = launch;
  noteUnseen(prepared, tally);
  // First, since a race or a bad access says more than the wrong values that come of it.
  if (watched) await prepared.watch?.(book, tally, count, blockSize);
  if (watched && !tally.wrong) await watchPtx(launch, tally);
  if (tally.wrong) throw new WrongResultError(tally.wrong.message);
  for (const note of book.showings.notes) tally.notes.add(note);
  const shown = Math.min(count, MOST_SHOWN[runner.foreign ? 'foreign' : 'own']);
  if (runner.foreign && shown < count && book.showings.launches.length > 0)
    tally.notes.add(`the scenes in which each sphere decides were run in batches of at most ${shown}`);
  const turns = [...turnsAt(book, count), ...showingsAt(book, shown)];
  await prepared.solveInTurn?.(
    turns.map(({ batch }) => batch.problems),
    (turn, outputs) => {
      const { batch, description } = turns[turn];
      tally.require(
        batch,
        outputs,
        describeLaunch({ ...launch, count: batch.problems.count }) + description,
        book.timed.seed,
      );
    },
    blockSize,
  );
}

export function ptxPlan({ runner, prepared: { unseen = [] }, book, count }: TimedLaunch): LaunchPlan {
  const [problems, ...later] = turnsAt(book, count).map(({ batch }) => batch.problems);
  // Where nvcc compiles other code than the emulator, only the PTX can speak for it.
  const isOnlyWitness = unseen.length > 0;
  const mostBlocks = isOnlyWitness ? Number.MAX_SAFE_INTEGER : runner.foreign ? MOST_CHECKED : OWN_BLOCKS;
  return { problems, later: later.slice(0, 2), mostBlocks, alwaysRepeat: isOnlyWitness };
}

/** Throws `WrongResultError` unless the PTX did right what `ptxPlan` asked. */
export function judgePtx(launch: TimedLaunch, { outputs, partial, fault }: PtxOutcome, tally: Tally): void {
  const { book, count } = launch;
  const { seed } = book.timed;
  const check = `${describeLaunch(launch)}, in nvcc's PTX`;
  const turns = turnsAt(book, count);
  for (const [turn, values] of outputs.entries())
    tally.require(turns[turn].batch, values, check + turns[turn].description, seed, { partial });
  if (fault === 'inputs') throw new WrongResultError(`it writes to its inputs, with ${check}`);
  if (fault === 'remembers') {
    const message = 'it keeps a count or results in device memory, so a checked launch does not speak for later ones';
    tally.findings.push({ kind: 'state', message, check, seed });
  }
}

/** The PTX's values where no time is wanted of it. */
export async function checkPtx(launch: TimedLaunch, tally: Tally): Promise<void> {
  const { model } = launch.prepared;
  if (model)
    await inInterpreter(launch, tally, async () =>
      judgePtx(launch, await model.run(ptxPlan(launch), launch.blockSize), tally),
    );
}
