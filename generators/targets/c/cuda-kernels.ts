// Which CUDA kernels a function gets, and for which batches.

import { byColumns, COLUMN_BLOCK_SIZES, requireColumns } from '../../cuda/columns/variant.ts';
import { deviceMath } from '../../cuda/common/device-math.ts';
import { eachProblemInGrid, MOST_THREADS, THREAD_BLOCK_SIZES, TILE } from '../../cuda/common/kernel.ts';
import { arraysFunction } from '../../cuda/looped/arrays-function.ts';
import { SCRATCH_MACRO } from '../../cuda/looped/function.ts';
import { sceneFunction } from '../../cuda/looped/scene-function.ts';
import { Tables } from '../../cuda/looped/tables.ts';
import { BLOCK_TEAM, LONE_TEAM, type Team } from '../../cuda/looped/team.ts';
import { oneToABlock, requireShared } from '../../cuda/looped/variants.ts';
import { rowsFunction } from '../../cuda/rows/function.ts';
import type { RowsOptions } from '../../cuda/rows/plan.ts';
import { ROWS_SUPPORT } from '../../cuda/rows/support.ts';
import { ifSuitable, readsScene } from '../../ir/program/workload.ts';
import { isScene, type Precision } from '../../ir/signature.ts';
import { listed } from '../../text/layout.ts';
import { scalarBytes } from '../../text/source.ts';
import { allArrays, type CFunction, PRECISIONS } from './functions.ts';

/** What every kernel's definitions need before them. */
export const DEVICE_SUPPORT: readonly string[] = [...SCRATCH_MACRO, '', ...PRECISIONS.map(deviceMath), ROWS_SUPPORT];

export interface ArraysKernel {
  readonly variant: string;
  readonly definitions: readonly string[];
  /** It may read the pointers that `pointersOf` names, `gravity`, `count` and `shared`. */
  readonly body: readonly string[];
  readonly mostThreads: number;
  /** C++ expressions of `count`. */
  readonly blocks: string;
  readonly threads: string;
  readonly sharedCount: number;
}

/** One kernel, or one for small batches and one for large. */
export interface Choice {
  readonly kernels: readonly ArraysKernel[];
  /** The problems for each multiprocessor from which the second is the faster. */
  readonly crossover?: number;
}

/** The prefix keeps users' names clear of the device code's. */
export const pointersOf = (fn: CFunction): string[] => allArrays(fn).map(({ name }) => `d_${name}`);

/** Each array's part for one problem. */
const partsFor = (fn: CFunction, problem: string): string[] =>
  allArrays(fn).map(({ port }, i) => pointersOf(fn)[i] + (isScene(port) ? '' : ` + size_t(${port.size}) * ${problem}`));

function overScene({ workload }: CFunction, team: Team): ReturnType<typeof arraysFunction> {
  const tables = new Tables();
  const solve = sceneFunction(workload, { topology: 'branching', team, tables }, 'solve');
  return { ...solve, definition: [...tables.definitions(solve.definition.join('\n')), ...solve.definition] };
}

function blockKernel(fn: CFunction, precision: Precision, workload = fn.workload): ArraysKernel {
  const solve = readsScene(workload) ? overScene(fn, BLOCK_TEAM) : arraysFunction(workload, 'solve');
  requireShared(solve, scalarBytes(precision));
  const { suggested, max } = oneToABlock(solve, scalarBytes(precision)).blockSizes;
  return {
    variant: 'branching-block',
    definitions: solve.definition,
    body: ['(void)count;', ...listed('solve(', [...partsFor(fn, 'blockIdx.x'), 'gravity', 'shared'], ');')],
    mostThreads: max,
    blocks: 'count',
    threads: String(suggested),
    sharedCount: solve.scratchSize,
  };
}

function columnKernel(fn: CFunction, precision: Precision): ArraysKernel {
  requireColumns(fn.workload);
  const kernel = blockKernel(fn, precision, byColumns(fn.workload));
  return { ...kernel, variant: 'branching-column', threads: String(COLUMN_BLOCK_SIZES.suggested) };
}

/** The problems for each multiprocessor from which a thread for each overtakes a block, among obstacles. */
const MOST_BY_BLOCKS = 64;

function sceneChoice(fn: CFunction, precision: Precision): Choice {
  const [blocks, alone] = [blockKernel(fn, precision), ifSuitable(() => overScene(fn, LONE_TEAM))];
  if (!alone) return { kernels: [blocks] };
  const size = THREAD_BLOCK_SIZES.suggested;
  const call = listed('solve(', [...partsFor(fn, 'problem'), 'gravity'], ');');
  const threads: ArraysKernel = {
    variant: 'unrolled-thread',
    definitions: alone.definition,
    body: ['(void)shared;', ...eachProblemInGrid(call)],
    mostThreads: MOST_THREADS,
    blocks: `(count - 1) / ${size} + 1`,
    threads: String(size),
    sharedCount: 0,
  };
  return { kernels: [blocks, threads], crossover: MOST_BY_BLOCKS };
}

/** What every device gives a block unasked. */
const SHARED_BYTES = 48 * 1024;

/** How a small batch is best shared out, and the warps that then keep a multiprocessor's arithmetic busy. */
const SHARING: Record<Precision, { all: Partial<RowsOptions>; slices: Partial<RowsOptions>; warps: number }> = {
  f32: { all: {}, slices: {}, warps: 4 },
  // Most devices have few units for double. So slices share no block, and each of an RTX 3080's 68 gets one warp.
  f64: { all: { multiprocessors: 68 / 4 }, slices: { mostShared: 0 }, warps: 1 },
};

/** Longer code streams from L2 on most devices, which only a large batch repays. */
const CACHED_OPERATIONS = 8192;

/** The problems for each multiprocessor from which such code overtakes columns. */
const MOST_BY_COLUMNS = 16;

/** Slices that repeat less than this share of the work are as fast as whole problems in any batch. */
const LITTLE_REPEATED = 0.05;

function unrolledKernel(fn: CFunction, precision: Precision, sliced: boolean) {
  const options = { sliced, matrices: 'rows', mostShared: SHARED_BYTES / scalarBytes(precision) } as const;
  const { all, slices } = SHARING[precision];
  const solve = rowsFunction(fn.workload, precision, 'solve', { ...options, ...all, ...(sliced && slices) });
  const arrays = allArrays(fn).map(({ port }, i) => `rows(${pointersOf(fn)[i]}, ${port.size})`);
  const kernel: ArraysKernel = {
    variant: sliced ? 'unrolled-slice' : 'unrolled-thread',
    definitions: [solve.definition],
    body: listed('solve(', [...arrays, 'gravity', 'count', 'shared'], ');'),
    mostThreads: MOST_THREADS,
    blocks: solve.blocks('count'),
    threads: String(solve.threads),
    sharedCount: solve.sharedCount,
  };
  return { kernel, slices: solve.operations.length, operations: solve.operations.reduce((a, b) => a + b, 0) };
}

type Unrolled = ReturnType<typeof unrolledKernel>;

/** Slices are faster until their repeated work fills the arithmetic that whole problems would leave idle. */
function slicedChoice(fn: CFunction, precision: Precision, whole: Unrolled): Choice {
  const sliced = unrolledKernel(fn, precision, true);
  if (sliced.slices === 1 || whole.operations === 0) return { kernels: [whole.kernel] };
  const work = sliced.operations / whole.operations;
  if (work < 1 + LITTLE_REPEATED && sliced.kernel.sharedCount === whole.kernel.sharedCount)
    return { kernels: [sliced.kernel] };
  return { kernels: [sliced.kernel, whole.kernel], crossover: Math.ceil((TILE * SHARING[precision].warps) / work) };
}

/** Throws `UnsuitableError` where no variant suits the function. */
export function chooseKernels(fn: CFunction, precision: Precision): Choice {
  if (readsScene(fn.workload)) return sceneChoice(fn, precision);
  const whole = ifSuitable(() => unrolledKernel(fn, precision, false));
  const columns = (): ArraysKernel | undefined => ifSuitable(() => columnKernel(fn, precision));
  if (!whole) return { kernels: [columns() ?? blockKernel(fn, precision)] };
  // Rows too long for shared memory are stored entry by entry. In double, the arithmetic still takes longer.
  const isScattered = whole.kernel.sharedCount === 0;
  const first = precision === 'f32' && (isScattered || whole.operations > CACHED_OPERATIONS) ? columns() : undefined;
  if (!first) return slicedChoice(fn, precision, whole);
  return isScattered ? { kernels: [first] } : { kernels: [first, whole.kernel], crossover: MOST_BY_COLUMNS };
}
