import { numbersMoved, type Workload } from '../../generators/ir/program/workload.ts';
import type { Precision } from '../../generators/ir/signature.ts';
import { scalarBytes } from '../../generators/text/source.ts';
import { ToolError } from '../toolchain/errors.ts';

/** What a machine cannot exceed. */
export interface Ceiling {
  readonly bytesPerNs: number;
  readonly operationsPerNs: number;
  /** The least that a call takes, whatever it does. */
  readonly callNs: number;
}

/** 6 GHz, with 192 bytes to and from L1 and two 512-bit multiply-adds of floats in every cycle. */
export function processorCeiling(cores: number): Ceiling {
  return { bytesPerNs: 6 * 192 * cores, operationsPerNs: 6 * 64 * cores, callNs: 0.5 };
}

/** Well beyond any GPU's L2 and float lanes. One load from L2 and one store take longer than the call. */
export const ANY_GPU: Ceiling = { bytesPerNs: 50_000, operationsPerNs: 500_000, callNs: 100 };

/** Right code may leave some inputs unread and write one triangle of a matrix, and a compiler may save operations. */
const NEEDED_SHARE = 0.5;

interface Work {
  readonly workload: Workload;
  readonly precision: Precision;
  readonly batch: number;
  readonly flops: number | null;
}

/** Throws `ToolError` for a time that none of the machines could give: the work was not done, or the clock is wrong. */
export function requirePossible(nsPerProblem: number, work: Work, ceilings: readonly Ceiling[]): void {
  const { workload, precision, batch, flops } = work;
  const bytes = numbersMoved(workload) * scalarBytes(precision);
  const least = Math.min(
    ...ceilings.map(({ bytesPerNs, operationsPerNs, callNs }) =>
      Math.max(callNs / batch, (NEEDED_SHARE * bytes) / bytesPerNs, (NEEDED_SHARE * (flops ?? 0)) / operationsPerNs),
    ),
  );
  if (nsPerProblem >= least) return;
  const [claimed, bound] = [nsPerProblem, least].map((ns) => Number(ns.toPrecision(2)));
  throw new ToolError(
    `${claimed} ns for a problem is under the speed of light, which is ${bound} ns: the work was not all timed`,
  );
}
