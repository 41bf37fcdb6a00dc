import type { Workload } from '../../ir/program/workload.ts';
import type { Precision } from '../../ir/signature.ts';
import { braces } from '../../text/layout.ts';

/**
 * `problem-major` keeps a problem's entries together. `tiled` stores each run of 32 problems entry by entry, and pads
 * the last run.
 */
export type Layout = 'problem-major' | 'tiled';

/** The problems in one run of the `tiled` layout: a warp's worth. */
export const TILE = 32;

/** Threads in a block, over all its dimensions. */
export interface BlockSizes {
  readonly suggested: number;
  /** The sizes worth timing, the suggested one among them. */
  readonly candidates: readonly number[];
  readonly multipleOf: number;
  readonly max: number;
}

/** 256 threads of 255 registers fill a multiprocessor's register file. */
export const MOST_THREADS = 256;

/** For kernels whose warps share nothing: the smallest blocks spread a batch over the most multiprocessors. */
export const THREAD_BLOCK_SIZES: BlockSizes = {
  suggested: 32,
  candidates: [32, 128, 256],
  multipleOf: 1,
  max: MOST_THREADS,
};

/** Declares `first`, the thread's number in the grid, and `threads`, the grid's size. */
export const THREAD_IN_GRID: readonly string[] = [
  'const unsigned block = blockIdx.y * gridDim.x + blockIdx.x, block_size = blockDim.x * blockDim.y;',
  'const size_t first = size_t(block) * block_size + threadIdx.y * blockDim.x + threadIdx.x;',
  'const size_t threads = size_t(gridDim.x * gridDim.y) * block_size;',
];

/** Runs `body` for each `problem`, a thread to each. */
export function eachProblemInGrid(body: readonly string[]): string[] {
  return [
    ...THREAD_IN_GRID,
    ...braces('for (size_t problem = first; problem < size_t(count); problem += threads)', body),
  ];
}

export interface LaunchShape {
  /** Enough blocks to take every problem at once. Fewer are correct too. */
  readonly blocks: number;
  /** Dynamic shared memory. */
  readonly sharedBytes: number;
}

/**
 * A self-contained translation unit with one kernel,
 * `extern "C" __global__ void ENTRY(T* out, const T* in, T gravity, int count)`, for grids and blocks in x and y.
 */
export interface CudaKernel {
  readonly source: string;
  readonly entry: string;
  readonly layout: Layout;
  /** Additions, subtractions, multiplications and divisions for one problem. */
  readonly flops: number;
  readonly blockSizes: BlockSizes;
  launch(batch: number, threads: number): LaunchShape;
}

export function kernelDefinition(entry: string, type: string, mostThreads: number, body: readonly string[]): string[] {
  const head = `${entry}(${type}* __restrict__ out, const ${type}* __restrict__ in, ${type} gravity, int count)`;
  return [`extern "C" __global__ void __launch_bounds__(${mostThreads})`, ...braces(head, body)];
}

/** How a device supplies its instructions. */
export interface CodeFetch {
  /** Those that a multiprocessor's cache holds. */
  readonly cached: number;
  /** How many times as long straight-line code takes once it outgrows that, and streams from L2. */
  readonly streamingSlowdown: number;
}

export interface CudaVariant {
  /** TOPOLOGY-PARALLELISM. */
  readonly name: string;
  /** Throws `UnsuitableError` where the variant cannot suit the workload. */
  generate(workload: Workload, precision: Precision, fetch?: CodeFetch): CudaKernel;
}
