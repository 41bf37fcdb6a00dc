import { atom, type Language } from '../../text/expressions.ts';
import { CUDA_TEMPLATE } from '../../text/languages.ts';

/** How a looped function is written for its processor. */
export interface Dialect {
  readonly language: Language;
  /** A `T` from a number that is the same for all problems, as those of tables and scenes are. */
  spread(number: string): string;
  /** What goes before a loop, given the lines of its body. */
  loopHint(body: readonly string[]): readonly string[];
  /** The head of the function that gives the first entry of a table. One without a type holds `T`s. */
  tableHead(name: string, type?: string): readonly string[];
}

/** Unrolling a longer body gains nothing, and the code outgrows the instruction cache. */
const LONGEST_UNROLLED = 12;

export const CUDA_DIALECT: Dialect = {
  language: CUDA_TEMPLATE,
  spread: (number) => number,
  loopHint: (body) => (body.length > LONGEST_UNROLLED ? ['#pragma unroll 1'] : []),
  tableHead: (name, type) => [
    ...(type ? [] : ['template <typename T>']),
    `__device__ __forceinline__ const ${type ?? 'T'}* ${name}() {`,
  ],
};

/**
 * For the loops over spheres. They are short chains of dependent instructions, which hide each other's latency only
 * where several turns overlap, and an exact root's branch would keep those apart.
 */
export const OVERLAPPED: Dialect = {
  ...CUDA_DIALECT,
  language: { ...CUDA_TEMPLATE, sqrt: ({ text }) => atom(`quick_root(${text})`) },
  loopHint: (body) => [`#pragma unroll ${body.some((line) => line.includes('for (')) ? 1 : 4}`],
};
