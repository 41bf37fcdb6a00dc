import { jointKind } from '../../../robots/names.ts';
import { UnsuitableError, type Workload } from '../../ir/program/workload.ts';
import type { Precision } from '../../ir/signature.ts';
import { commentText, identifier, scalarBytes, scalarType } from '../../text/source.ts';
import { deviceMath } from '../common/device-math.ts';
import {
  type CudaKernel,
  type CudaVariant,
  eachProblemInGrid,
  kernelDefinition,
  THREAD_BLOCK_SIZES,
} from '../common/kernel.ts';
import { SCRATCH_MACRO, type WorkloadFunction } from './function.ts';
import { Tables } from './tables.ts';
import { BLOCK_TEAM, LONE_TEAM, type Team, TILE_TEAM, tileSize, WARP_SIZE } from './team.ts';
import { workloadFunction } from './workload-function.ts';

/** What a T4 gives one block, the least of any supported device. */
const MAX_SHARED_BYTES = 64 * 1024;
/** Leaves each thread 128 registers. */
export const MAX_THREADS = 512;
const BLOCK_SIZES = [32, 64, 128, 256, 512];

type Needs = Pick<WorkloadFunction, 'scratchSize' | 'widestPass'>;

/** How a kernel hands problems to its teams. */
interface Arrangement extends Pick<CudaKernel, 'blockSizes' | 'launch'> {
  readonly includes: readonly string[];
  /** What takes one problem. */
  readonly unit: string;
  /** The kernel's body, given the call that solves `problem`. */
  body(call: (leading: string, scratch?: string) => string): string[];
}

export function requireShared({ scratchSize }: Needs, bytes: number): void {
  if (scratchSize * bytes <= MAX_SHARED_BYTES) return;
  const needed = Math.ceil((scratchSize * bytes) / 1024);
  throw new UnsuitableError(`one problem needs ${needed} KiB of shared memory, and a T4 gives a block 64 KiB`);
}

export function oneToABlock({ scratchSize, widestPass }: Needs, bytes: number): Arrangement {
  const candidates = BLOCK_SIZES.filter((size) => size === WARP_SIZE || size / 2 < widestPass);
  return {
    includes: [],
    unit: 'block',
    blockSizes: { suggested: Math.min(256, Math.max(...candidates)), candidates, multipleOf: 1, max: MAX_THREADS },
    launch: (batch) => ({ blocks: batch, sharedBytes: scratchSize * bytes }),
    body: (call) => [
      'for (int problem = blockIdx.x + blockIdx.y * gridDim.x; problem < count; problem += gridDim.x * gridDim.y) {',
      `  ${call('', 'shared')}`,
      '}',
    ],
  };
}

function oneToATile({ scratchSize }: WorkloadFunction, bytes: number, tile: number): Arrangement {
  // The tiles of one warp start a tile's width of banks apart.
  const padded = tile === WARP_SIZE ? scratchSize : Math.ceil((scratchSize - tile) / WARP_SIZE) * WARP_SIZE + tile;
  const stride = padded * bytes > MAX_SHARED_BYTES ? scratchSize : padded;
  const max = Math.min(MAX_THREADS, Math.floor(MAX_SHARED_BYTES / (stride * bytes)) * tile);
  const fitting = BLOCK_SIZES.filter((size) => size <= Math.min(max, 128));
  const candidates = fitting.length > 0 ? fitting : [max];
  return {
    includes: ['#include <cooperative_groups.h>', ''],
    unit: 'tile',
    blockSizes: { suggested: Math.min(64, Math.max(...candidates)), candidates, multipleOf: tile, max },
    launch: (batch, threads) => ({
      blocks: Math.ceil(batch / (threads / tile)),
      sharedBytes: (threads / tile) * stride * bytes,
    }),
    body: (call) => [
      `const auto tile = cooperative_groups::tiled_partition<${tile}>(cooperative_groups::this_thread_block());`,
      `const int tiles = blockDim.x * blockDim.y / ${tile};`,
      `const int slot = (threadIdx.x + threadIdx.y * blockDim.x) / ${tile};`,
      'const int block = blockIdx.x + blockIdx.y * gridDim.x;',
      'for (int problem = block * tiles + slot; problem < count; problem += gridDim.x * gridDim.y * tiles) {',
      `  ${call('tile, ', `shared + ${stride} * slot`)}`,
      '}',
    ],
  };
}

const ONE_TO_A_THREAD: Arrangement = {
  includes: [],
  unit: 'thread',
  blockSizes: THREAD_BLOCK_SIZES,
  launch: (batch, threads) => ({ blocks: Math.ceil(batch / threads), sharedBytes: 0 }),
  body: (call) => eachProblemInGrid([call('')]),
};

function arrangementOf(team: Team, solve: WorkloadFunction, bytes: number, nv: number): Arrangement {
  if (team === LONE_TEAM) return ONE_TO_A_THREAD;
  return team === TILE_TEAM ? oneToATile(solve, bytes, tileSize(nv)) : oneToABlock(solve, bytes);
}

export function loopedKernel(
  name: string,
  topology: 'serial' | 'branching',
  team: Team,
  workload: Workload,
  precision: Precision,
): CudaKernel {
  const { robot, algorithm } = workload;
  const [type, bytes, tables] = [scalarType(precision), scalarBytes(precision), new Tables()];
  const entry = `torquebench_${identifier(algorithm.name)}`;
  const solve = workloadFunction(workload, { topology, team, tables }, `${entry}_device`);
  requireShared(solve, bytes);
  const { includes, unit, body, blockSizes, launch } = arrangementOf(team, solve, bytes, robot.nv);
  const call = (leading: string, scratch?: string): string =>
    `${entry}_device(${leading}${[...solve.arrays, 'gravity', ...(scratch ? [scratch] : [])].join(', ')});`;
  const shared = team === LONE_TEAM ? [] : [`extern __shared__ __align__(16) ${type} shared[];`];
  const source = [
    `// ${commentText(`${algorithm.name} for ${robot.name}, as ${name} in ${precision}. Generated by torquebench.`)}`,
    '//',
    '// Bodies, by their joints:',
    ...robot.bodies.map(
      ({ joint }, body) => `//   ${body}: ${commentText(joint.name)} (${commentText(jointKind(joint))})`,
    ),
    '',
    ...includes,
    ...SCRATCH_MACRO,
    '',
    deviceMath(precision),
    ...tables.definitions(solve.definition.join('\n')),
    ...solve.definition,
    '',
    `/** Solves \`count\` problems, each with its entries together, one to a ${unit}. */`,
    ...kernelDefinition(entry, type, team === LONE_TEAM ? blockSizes.max : MAX_THREADS, [...shared, ...body(call)]),
    '',
  ].join('\n');
  return { source, entry, layout: 'problem-major', flops: solve.countOperations(), blockSizes, launch };
}

export const LOOPED_VARIANTS: readonly CudaVariant[] = (['serial', 'branching'] as const).flatMap((topology) =>
  Object.entries({ block: BLOCK_TEAM, group: TILE_TEAM }).map(([parallelism, team]): CudaVariant => {
    const name = `${topology}-${parallelism}`;
    return { name, generate: (workload, precision) => loopedKernel(name, topology, team, workload, precision) };
  }),
);
