// The unrolled variants for arrays that keep each problem's entries together, as users' arrays do.

import { countOperations } from '../../ir/graph/graph.ts';
import type { Workload } from '../../ir/program/workload.ts';
import type { Precision } from '../../ir/signature.ts';
import { braces, listed } from '../../text/layout.ts';
import { at, scalarType } from '../../text/source.ts';
import { MOST_THREADS, TILE } from '../common/kernel.ts';
import { bodyLines } from '../unrolled/body.ts';
import { functionText } from '../unrolled/device-function.ts';
import { type RowArray, type RowsOptions, type RowsPlan, rowsPlan, SCHEDULERS } from './plan.ts';

/**
 * `__device__ void NAME(Rows<T> output..., Rows<const T> input..., T gravity, int count, T* shared)`, which is the whole
 * body of a kernel. It is right for any grid, and any block of up to `MOST_THREADS` in x and y.
 */
interface RowsFunction {
  /** Needs `deviceMath` and `ROWS_SUPPORT` before it. The two precisions are overloads. */
  readonly definition: string;
  /** Entries of `shared`, which is aligned to 16 bytes. */
  readonly sharedCount: number;
  /** The block size to launch it with. */
  readonly threads: number;
  /** Those of each slice, with what it repeats of the others. */
  readonly operations: readonly number[];
  /** A C++ expression for the blocks that take `count` problems at once, where that is at least 1. */
  blocks(count: string): string;
}

interface Schedule extends Omit<RowsFunction, 'definition' | 'operations'> {
  readonly body: readonly string[];
}

const DEFAULT_MULTIPROCESSORS = 68;

/** A batch with this many problems for each multiprocessor is all latency, and gets a shorter way in. */
const FEW = 4;

/** That way repeats the code, and gains little beside more operations than this. */
const MOST_REPEATED = 5000;

/** So many outputs of a few problems take less time to scatter than to pass through shared memory. */
const SHORT_ROW = 32;

/** The most entries that a thread holds on their way to shared memory. */
const MOST_IN_FLIGHT = 48;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Runs the slice that `slice` names, on the rows that `rowOf` gives. */
function solveLines(plan: RowsPlan, name: string, rowOf: (array: RowArray) => string): string[] {
  const { optional, precision } = plan.listing;
  const arrays = [...plan.outputs, ...plan.inputs];
  const args = arrays.flatMap((array) =>
    array.ports.map((port) => {
      const row = at(`row_${array.name}`, port.offset - array.ports[0].offset);
      const isOptional = plan.inputs.includes(array) && optional?.includes(port.name);
      return isOptional ? `OptionalRow<${scalarType(precision)}>{${row}, ${array.name}.given}` : row;
    }),
  );
  const calls = plan.slices.map((_, i) => `${name}_slice_${i}(${[...args, 'gravity'].join(', ')});`);
  const cases = calls.map((call, i) => `${i + 1 < calls.length ? `case ${i}` : 'default'}: ${call} break;`);
  return [
    ...arrays.map((array) => `const auto row_${array.name} = ${rowOf(array)};`),
    ...(calls.length === 1 ? calls : braces('switch (slice)', cases)),
  ];
}

/** So that offsets are constants, work is cut for one block size. A smaller block's threads take several shares. */
function eachShare(shares: number, body: readonly string[]): string[] {
  const head = `for (unsigned share = thread_index(); share < ${shares}; share += thread_count())`;
  return ['#pragma unroll 1', ...braces(head, body)];
}

/** A block takes a tile of problems, and its warps the slices. */
function staged(plan: RowsPlan, capacity: number, name: string, multiprocessors: number): Schedule {
  const { inputs, outputs, slices, listing } = plan;
  const arrays = [...outputs, ...inputs];
  const threads = Math.min(MOST_THREADS, TILE * slices.length);
  // On a small device, blocks of few warps go to each scheduler. More than on a large one would only add traffic.
  const places = Math.min(DEFAULT_MULTIPROCESSORS, (SCHEDULERS * multiprocessors) / slices.length);
  const spread = 2 ** Math.floor(Math.log2(Math.max(multiprocessors, places)));
  const entriesOf = (some: readonly RowArray[]): number => capacity * sum(some.map(({ pitch }) => pitch));
  const startOf = (array: RowArray): string => at('shared', entriesOf(arrays.slice(0, arrays.indexOf(array))));
  const tileOf = (array: RowArray, range = 'first, taken'): string =>
    `Tile<${scalarType(listing.precision)}, ${array.size}, ${array.pitch}, ${capacity}>{${startOf(array)}, ${range}}`;
  const shares = threads * Math.ceil(entriesOf(inputs) / threads / MOST_IN_FLIGHT);
  const load = eachShare(shares, [
    ...inputs.map((array) => `const auto got_${array.name} = ${tileOf(array)}.fetch<${shares}>(${array.name}, share);`),
    ...inputs.map((array) => `${tileOf(array)}.put<${shares}>(${array.name}, share, got_${array.name});`),
  ]);
  const store = ['__syncthreads();', ...outputs.map((array) => `${tileOf(array)}.store(${array.name});`)];
  const inTile = (array: RowArray): string => `${startOf(array)} + lane * ${array.pitch}`;
  const inPlace = (array: RowArray): string => `${array.name}.row(first + lane)`;
  const place = `const int lane = share % ${TILE}${slices.length > 1 ? `, slice = share / ${TILE}` : ''};`;
  const isShort = sum(outputs.map(({ size }) => size)) <= SHORT_ROW;
  const few = braces(
    `if ((count <= ${FEW} * min(block_count(), ${spread})) & (thread_count() >= ${TILE * slices.length}))`,
    [
      '// A few problems to a block are read in place.',
      `const int first = block_index() * ${FEW}, taken = max(0, min(${FEW}, count - first));`,
      'const unsigned share = thread_index();',
      place,
      ...braces(
        `if ((lane < taken) & (share < ${TILE * slices.length}))`,
        solveLines(plan, name, (array) => (isShort || inputs.includes(array) ? inPlace : inTile)(array)),
      ),
      ...(isShort ? [] : store),
      'return;',
    ],
  );
  const operations = sum(slices.map(({ stores }) => countOperations(stores.map(({ value }) => value))));
  const body = [
    `if (unsigned(block_index()) > max(${spread - 1}u, (unsigned(count) - 1) / ${capacity})) return;`,
    ...(operations <= MOST_REPEATED && TILE * slices.length <= threads ? few : []),
    '// A small batch is spread over the multiprocessors, where the grid has the blocks for that.',
    `const int wanted = min(4 * ((count - 1) / ${4 * spread} + 1), ${capacity});`,
    `const int lanes = wanted * min(block_count(), ${spread}) < count ? ${capacity} : wanted;`,
    'int first = block_index() * lanes;',
    'if (count < 1 || first >= count) return;',
    '#pragma unroll 1',
    ...braces('for (;;)', [
      'const int taken = min(lanes, count - first);',
      ...load,
      '__syncthreads();',
      ...eachShare(TILE * slices.length, [place, 'if (lane >= taken) continue;', ...solveLines(plan, name, inTile)]),
      ...store,
      'if (size_t(unsigned(block_count())) * unsigned(lanes) >= unsigned(count - first)) return;',
      'first += block_count() * lanes;',
    ]),
  ];
  const blocks = (count: string): string =>
    `(${count} <= ${capacity * spread} ? ${spread} : (${count} - 1) / ${capacity} + 1)`;
  return { body, sharedCount: entriesOf(arrays), threads, blocks };
}

/** A block takes one slice of some problems, whose rows its threads read and write in place. */
function direct(plan: RowsPlan, name: string, multiprocessors: number): Schedule {
  const slices = plan.slices.length;
  const most = Math.max(1, Math.floor((SCHEDULERS * multiprocessors) / slices));
  const body = [
    '// The accesses cannot coalesce, so a small batch is spread over all schedulers.',
    'if (count < 1) return;',
    `const int spread = min(max(1, block_count() / ${slices}), ${most});`,
    'const int lanes = min((count - 1) / spread + 1, thread_count()), tiles = (count - 1) / lanes + 1;',
    'if (thread_index() >= lanes) return;',
    '#pragma unroll 1',
    ...braces(`for (size_t job = block_index(); job < size_t(tiles) * ${slices}; job += block_count())`, [
      ...(slices > 1 ? [`const int slice = int(job % ${slices});`] : []),
      `const size_t problem = job / ${slices} * lanes + thread_index();`,
      'if (problem >= size_t(count)) return;',
      ...solveLines(plan, name, (array) => `${array.name}.row(int(problem))`),
    ]),
    '(void)shared;',
  ];
  const blocks = (count: string): string =>
    `${slices} * (${count} <= ${most * TILE} ? ${most} : (${count} - 1) / ${TILE} + 1)`;
  return { body, sharedCount: 0, threads: TILE, blocks };
}

/** Throws `UnsuitableError` where the workload is too large to unroll. */
export function rowsFunction(
  workload: Workload,
  precision: Precision,
  name: string,
  options: RowsOptions,
): RowsFunction {
  const plan = rowsPlan(workload, precision, options);
  const { listing, slices, capacity } = plan;
  const { multiprocessors = DEFAULT_MULTIPROCESSORS } = options;
  const { body, ...launch } = capacity
    ? staged(plan, capacity, name, multiprocessors)
    : direct(plan, name, multiprocessors);
  const type = scalarType(precision);
  const parameters = [
    ...plan.outputs.map((array) => `Rows<${type}> ${array.name}`),
    ...plan.inputs.map((array) => `Rows<const ${type}> ${array.name}`),
    ...[`${type} gravity`, 'int count', `${type}* shared`],
  ];
  const definition = [
    ...slices.map(({ stores, probes }, i) =>
      functionText(listing, `${name}_slice_${i}`, bodyLines(listing, stores, probes)),
    ),
    ...braces(listed(`__device__ __forceinline__ void ${name}(`, parameters, ')').join('\n'), body),
  ].join('\n');
  const operations = slices.map(({ stores }) => countOperations(stores.map(({ value }) => value)));
  return { definition, operations, ...launch };
}
