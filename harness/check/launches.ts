import { type Batch, batchFrom, type CaseBook } from './cases.ts';
import { judgeable } from './expectation.ts';
import { MOST_CHECKED } from './timed-states.ts';

/** The batches that timed repeats cycle through. */
const TURNS = 3;
/** Up to this size the batches share no problem. Larger ones hold the same problems in other places. */
const MOST_APART = 64;

/** Batches of one size, in which no two problems are alike and no place holds the same problem twice. */
export function timedBatches({ timed }: CaseBook, count: number, turns: number = TURNS): Batch[] {
  const pool = timed.first(count <= MOST_APART ? TURNS * count : count);
  const shift = Math.floor(pool.problems.count / TURNS);
  return Array.from({ length: turns }, (_, turn) => batchFrom(pool, turn * shift, count));
}

/** A launch that must be right, and how a finding describes it. */
interface Turn {
  readonly batch: Batch;
  readonly description: string;
}

/** What one process must get right at the size that is timed, each on the outputs of the one before. */
export function turnsAt(book: CaseBook, count: number): Turn[] {
  const [{ usual, lighter }] = book.cases();
  const [first, second] = timedBatches(book, count, 2);
  return [
    { batch: first, description: '' },
    { batch: batchFrom(usual, 0, count), description: ', called again with states of every kind' },
    { batch: batchFrom(lighter, 0, count), description: ', called again with other gravity' },
    ...(count <= MOST_CHECKED ? [{ batch: second, description: ', called again on used buffers' }] : []),
  ];
}

/**
 * Further launches of that size, in which each sphere, pair and kind of solid in turn decides a least distance.
 * Their inputs would not all fit in memory at once.
 */
export function* showingsAt({ showings }: CaseBook, count: number): Generator<Turn> {
  for (const launch of showings.launches) {
    for (let first = 0; first < launch.problems.count; first += count)
      yield { batch: batchFrom(launch, first, count, true), description: ', called again in another scene' };
  }
}

/** What a row says of how much of its batch was judged. */
export function checkedCounts({ expected }: Pick<Batch, 'expected'>): { problems: number; illConditioned: number } {
  const problems = judgeable(expected);
  return { problems, illConditioned: Math.min(expected.length, MOST_CHECKED) - problems };
}
