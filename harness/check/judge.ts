import { ToolError } from '../toolchain/errors.ts';
import { entryName } from './entries.ts';
import type { Expectation, ExpectedPort } from './expectation.ts';

/** The entry that is furthest out, for its tolerance. */
interface WorstEntry {
  /** Its place among the problems that were run. */
  readonly problem: number;
  /** By its joints' names. */
  readonly entry: string;
  /** NaN where any finite value would do. */
  readonly expected: number;
  readonly actual: number;
  readonly tolerance: number;
}

interface Verdict {
  readonly passed: boolean;
  /** The largest difference from the reference, over the reference's largest entry. Infinity for a NaN. */
  readonly error: number;
  /** The largest difference allowed anywhere, on the same scale. */
  readonly tolerance: number;
  /** The worst entry's difference over its tolerance: up to 1 passes. */
  readonly excess: number;
  /** It passed only by the allowance for the model file's digits. */
  readonly usedDigits: boolean;
  /** Absent where nothing differs. */
  readonly worst?: WorstEntry;
  /** Set where it did not pass. */
  readonly reason?: string;
}

function reasonFor({ problem, entry, expected, actual, tolerance }: WorstEntry): string {
  // Enough digits to show where the two part.
  const digits = Math.min(17, Math.max(6, 2 + Math.ceil(Math.log10(Math.abs(expected / (actual - expected)))) || 6));
  const got = Number.isNaN(actual) ? 'NaN, or was never written,' : `${actual.toPrecision(digits)}`;
  const right = Number.isNaN(expected) ? 'finite' : `${expected.toPrecision(digits)} ± ${tolerance.toExponential(1)}`;
  return `${entry} is ${got} but should be ${right} (problem ${problem})`;
}

export interface Leniency {
  /** Allow for the digits of the model file's right angles. */
  readonly digits?: boolean;
  /** Only some blocks were run, so a NaN is an entry that none of them was to write. */
  readonly partial?: boolean;
}

const gapOf = (value: number, right: number, { partial }: Leniency): number =>
  Number.isNaN(value) ? (partial ? 0 : Infinity) : Math.abs(value - right);

/** The entry that needs the most tolerance, and how much it needs. */
function furthestOut({ values, shares }: ExpectedPort, actual: Float64Array, start: number, leniency: Leniency) {
  let [entry, needs, difference, size] = [0, 0, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const gap = gapOf(actual[start + index], values[index], leniency);
    difference = Math.max(difference, gap);
    size = Math.max(size, Math.abs(values[index]));
    const own = shares ? gap / shares[index] : gap;
    if (own > needs) [entry, needs] = [index, own];
  }
  return { entry, needs, difference, size };
}

/** Compares a variant's outputs with the reference's. They may go on past the expectation's problems by repeating them. */
export function judge(expectation: Expectation, actual: Float64Array, leniency: Leniency = {}): Verdict {
  const { workload, outputs, expected } = expectation;
  const count = actual.length / outputs.size;
  if (!Number.isInteger(count) || count === 0) {
    throw new ToolError(`${actual.length} numbers came back, where each problem has ${outputs.size}.`);
  }
  let [difference, size, allowed, excess, usedDigits] = [0, 0, 0, 0, false];
  let worst: WorstEntry | undefined;
  for (let problem = 0; problem < count; problem++) {
    const answer = expected[problem % expected.length];
    for (const [index, port] of answer?.length === 0 ? [] : outputs.ports.entries()) {
      const start = problem * outputs.size + port.offset;
      const note = (entry: number, right: number, tolerance: number, over: number): void => {
        if (!(over > excess)) return;
        excess = over;
        const name = entryName(workload.robot, port, entry);
        worst = { problem, entry: name, expected: right, actual: actual[start + entry], tolerance };
      };
      const right = answer?.[index];
      if (!right) {
        const entry = actual
          .subarray(start, start + port.size)
          .findIndex((value) => gapOf(value, 0, leniency) === Infinity);
        if (entry >= 0) {
          difference = Infinity;
          note(entry, Number.NaN, Infinity, Infinity);
        }
        continue;
      }
      const { atLeast } = right;
      // One wrong value settles a large batch, and the tolerances of the rest would take long to work out.
      if (atLeast !== undefined && excess > 1) continue;
      const found = furthestOut(right, actual, start, leniency);
      let whole = atLeast !== undefined && found.needs <= atLeast ? atLeast : right.tolerance;
      if (leniency.digits && found.needs > whole && right.forDigits) {
        whole += right.forDigits;
        usedDigits = true;
      }
      [difference, size, allowed] = [
        Math.max(difference, found.difference),
        Math.max(size, right.isNominal ? 0 : found.size),
        Math.max(allowed, whole),
      ];
      note(found.entry, right.values[found.entry], whole * (right.shares?.[found.entry] ?? 1), found.needs / whole);
    }
  }
  // A reference that is zero throughout, but for rounding, gives nothing to divide by.
  const scale = size > allowed ? size : 1;
  const passed = excess <= 1;
  const reason = passed || !worst ? undefined : reasonFor(worst);
  return {
    passed,
    error: difference / scale,
    tolerance: allowed / scale,
    excess,
    usedDigits: usedDigits && passed,
    worst,
    reason,
  };
}
