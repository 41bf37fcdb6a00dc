import type { ProbeName } from '../../../reference/passes.ts';
import type { Robot } from '../../../robots/model.ts';
import type { Vector } from '../algebra/vector.ts';
import type { Scalar } from '../graph/graph.ts';
import type { SymbolicModel } from '../model.ts';
import type { Buffer, Shape } from './buffer.ts';
import type { Condition, Index } from './indices.ts';
import type { AlgorithmOptions } from './workload.ts';

/** A value of one thread's own, which can change from one turn of a loop to the next. */
export interface Variable<Value> {
  get(): Value;
  set(value: Value): void;
}

/**
 * The parts from which routines are written. A looped builder turns them into code for threads that share a problem;
 * an unrolled one runs them at once, which leaves a single expression graph.
 *
 * Stores belong inside `parallel` or `serial`, and other threads may read them only after the next barrier.
 */
export interface Builder {
  readonly robot: Robot;
  readonly model: SymbolicModel;
  /** How a joint's parent is found. Where it is `unrolled`, every index is a number. */
  readonly topology: 'serial' | 'branching' | 'unrolled';
  /** Whether threads that share a problem each take a column of its matrices, rather than an entry. */
  readonly byColumns?: boolean;
  /** How many threads usually share a problem: a power of two. The code must be right for any number. */
  readonly threads?: number;

  /** Whether the function has room for a faster way that takes more code. The answer is the same throughout. */
  hasRoomForCode(): boolean;

  /** Shared working memory, undefined until written. Parts whose uses a barrier separates share their space. */
  scratch(name: string, size: number): Buffer;
  table(name: string, entries: readonly number[]): (index: Index) => Index;
  /** A table of the model's figures. Call it outside any pass, since one that parameters reach is filled at run time. */
  constants(name: string, rows: readonly Vector[]): (row: Index) => Vector;
  variable<Value>(name: string, shape: Shape<Value>, initial: Value): Variable<Value>;
  /** Gives an index a name in the generated code. */
  named(name: string, index: Index): Index;

  /** A commented step that ends in a barrier. Its parallel and serial sections may run at the same time. */
  pass(comment: string, body: () => void): void;
  /** Runs `body` for 0 to `count` - 1, in any order and on any thread. */
  parallel(name: string, count: number, body: (index: Index) => void): void;
  /** Runs `body` once, on one thread. */
  serial(body: () => void): void;
  barrier(): void;
  /** Runs `body` for `from` to `to` - 1 in order, on each thread that gets here. */
  loop(name: string, from: Index, to: Index, body: (index: Index) => void): void;
  when(condition: Condition, then: () => void, otherwise?: () => void): void;

  /** Reports finished values to `verify` and `--debug`. Call it between passes. */
  probe(name: ProbeName, size: number, entry: (index: Index) => Scalar): void;
}

/** What an algorithm is built on: a builder, and the ports of the algorithm's signature. */
export interface Program extends Builder {
  readonly options: AlgorithmOptions;
  input(name: string): Buffer;
  output(name: string): Buffer;
}
