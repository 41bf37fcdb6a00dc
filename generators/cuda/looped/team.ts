/** The threads that share one problem: all that differs between the block and group variants. */
export interface Team {
  /** Declares `thread` and `threads`. */
  readonly preamble: readonly string[];
  /** Absent for a thread alone. */
  readonly barrier?: string;
  /** How many they usually are, for a robot with so many degrees of freedom. */
  usualSize(nv: number): number;
  /** Whether the sections of a pass go to different warps. Within one warp they could only take turns. */
  readonly spansWarps: boolean;
}

export const WARP_SIZE = 32;

export const BLOCK_TEAM: Team = {
  preamble: [
    'const int thread = threadIdx.x + threadIdx.y * blockDim.x;',
    'const int threads = blockDim.x * blockDim.y;',
    'const int warp_bits = (threads - 1) & ~threads & 96;  // Passes take turns among the warps, and so the schedulers.',
  ],
  barrier: '__syncthreads();',
  usualSize: () => 2 * WARP_SIZE,
  spansWarps: true,
};

/** A lane for each entry of qd, as far as a warp has them. */
export function tileSize(nv: number): number {
  return [4, 8, 16].find((size) => size >= nv) ?? WARP_SIZE;
}

/** For a function with the argument `tile`. */
export const TILE_TEAM: Team = {
  preamble: ['const int thread = tile.thread_rank();', 'const int threads = tile.size();'],
  barrier: 'tile.sync();',
  usualSize: tileSize,
  spansWarps: false,
};

/** One thread, or one vector lane, which takes every section in turn. */
export const LONE_TEAM: Team = { preamble: [], usualSize: () => 1, spansWarps: false };

/** Where each section's tasks start when every section begins a new warp, and where the last one ends. */
export function spreadOverWarps(counts: readonly number[]): { starts: number[]; end: number } {
  let end = 0;
  const starts = counts.map((count) => {
    const start = Math.ceil(end / WARP_SIZE) * WARP_SIZE;
    end = start + count;
    return start;
  });
  return { starts, end };
}
