import { optionsOf, packingOf, readsScene, type Workload } from '../../generators/ir/program/workload.ts';
import type { Precision } from '../../generators/ir/signature.ts';
import type { Problems } from '../workloads/ports.ts';
import { type Expectation, expectationOf } from './expectation.ts';
import { seededDraw } from './random.ts';
import { randomScene } from './scenes.ts';
import { type Showings, showingsOf } from './showings.ts';
import { STATE_KINDS, type StateKind, seededProblems } from './states.ts';
import { TimedStates } from './timed-states.ts';

/** A prime past a warp's size, so that no block, tile or vector divides it. */
export const STATE_COUNT = 37;
/** Shows a kernel that ignores its gravity argument. A short binary fraction keeps the reference's own rounding out. */
const OTHER_GRAVITY = 0.375;

/** The obstacles of the usual scene and of the other one, which a kernel's buffers of 32 cannot hold. */
const [FEW, CROWD] = [6, 35];

/** Seeded states with their right answers. */
export interface Cases {
  readonly seed: number;
  readonly usual: Expectation;
  /** A few others, under weaker gravity. Each of the two has a seeded scene of its own, where one is read. */
  readonly lighter: Expectation;
}

/** Problems for one launch, with their right answers. */
export interface Batch extends Expectation {
  kindOf(problem: number): StateKind;
}

/** `count` problems from `first` on, starting over where there are too few. Fleeting inputs are made at each use. */
export function batchFrom(expectation: Expectation, first: number, count: number, isFleeting = false): Batch {
  const { problems, expected, kinds = STATE_KINDS } = expectation;
  const pool = problems.inputs;
  const size = pool.length / problems.count;
  const chosen = Array.from({ length: count }, (_, index) => (first + index) % problems.count);
  const gathered = (): Float64Array => {
    const inputs = new Float64Array(count * size);
    for (const [index, source] of chosen.entries())
      inputs.set(pool.subarray(source * size, (source + 1) * size), index * size);
    return inputs;
  };
  return {
    ...expectation,
    problems: isFleeting
      ? {
          count,
          gravity: problems.gravity,
          get inputs() {
            return gathered();
          },
        }
      : { ...problems, count, inputs: gathered() },
    expected: chosen.map((source) => expected[source]),
    kindOf: (problem) => kinds[chosen[problem] % kinds.length],
  };
}

function withZero(workload: Workload, name: string | undefined, problems: Problems): Problems {
  const { ports, size } = packingOf(workload, 'inputs');
  const port = ports.find((candidate) => candidate.name === name);
  if (!port) return problems;
  for (let start = port.offset; start < problems.inputs.length; start += size)
    problems.inputs.fill(0, start, start + port.size);
  return problems;
}

function keyOf(workload: Workload): string {
  return JSON.stringify([workload.algorithm.name, optionsOf(workload).map((name) => workload.options[name])]);
}

/** Makes each set of cases once for all the variants of one workload and precision. */
export class CaseBook {
  readonly workload: Workload;
  readonly precision: Precision;
  /** From the first seed. */
  readonly timed: TimedStates;
  readonly seeds: readonly number[];
  readonly #known = new Map<string | undefined, Cases[]>();
  #showings?: Showings;
  readonly #related = new Map<string, CaseBook>();

  constructor(workload: Workload, precision: Precision, seeds: readonly number[]) {
    this.workload = workload;
    this.precision = precision;
    this.seeds = seeds;
    this.timed = new TimedStates(workload, precision, seeds[0]);
  }

  /** One for each seed. `zeroed` names an input that is 0 throughout. */
  cases(zeroed?: string): Cases[] {
    const cases = this.#known.get(zeroed) ?? this.seeds.map((seed) => this.#make(seed, zeroed));
    this.#known.set(zeroed, cases);
    return cases;
  }

  /** From the first seed. */
  get showings(): Showings {
    this.#showings ??= showingsOf(this.workload, this.precision, this.seeds[0]);
    return this.#showings;
  }

  /** The book of a workload on the same robot, with the same precision and seeds. */
  about(workload: Workload): CaseBook {
    const key = keyOf(workload);
    if (key === keyOf(this.workload)) return this;
    const book = this.#related.get(key) ?? new CaseBook(workload, this.precision, this.seeds);
    this.#related.set(key, book);
    return book;
  }

  #make(seed: number, zeroed?: string): Cases {
    const { workload, precision } = this;
    const draw = (count: number, from: number, obstacles: number): Problems => {
      const scene = readsScene(workload) ? randomScene(workload.robot, obstacles, seededDraw(from)) : undefined;
      return withZero(workload, zeroed, seededProblems(workload, precision, { count, seed: from, scene }));
    };
    const others = draw(STATE_KINDS.length, seed ^ 0x5bd1e995, CROWD);
    return {
      seed,
      usual: expectationOf(workload, precision, draw(STATE_COUNT, seed, FEW)),
      lighter: expectationOf(workload, precision, { ...others, gravity: Math.fround(others.gravity * OTHER_GRAVITY) }),
    };
  }
}
