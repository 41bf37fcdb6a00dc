import type { ProbeName } from '../../../reference/passes.ts';
import { type Node, reachable, type Scalar } from '../../ir/graph/graph.ts';
import type { Condition, Index, IndexExpression } from '../../ir/program/indices.ts';

/** A loop's index. `current` is set while operations are counted. */
export interface Counter extends IndexExpression {
  current: number;
}

/** One of the sections between which a pass's threads are divided. */
export interface Section {
  readonly counter: Counter;
  readonly count: number;
  readonly body: readonly Statement[];
}

/** A named piece of the scratch memory. It lives from its first interval between barriers to its last. */
export interface ScratchPart {
  readonly name: string;
  readonly size: number;
  firstInterval?: number;
  lastInterval?: number;
}

export type Statement =
  | { readonly kind: 'comment'; readonly text: string }
  | { readonly kind: 'barrier' }
  | { readonly kind: 'carve'; readonly part: ScratchPart }
  /** Gives the leaf `node` the value that `source` has at this point. A common one is the same for all problems. */
  | {
      readonly kind: 'read';
      readonly node: Node;
      readonly name: string;
      readonly source: string;
      readonly isCommon: boolean;
    }
  | { readonly kind: 'write'; readonly target: string; readonly value: Scalar }
  | { readonly kind: 'variable'; readonly name: string; readonly value: Scalar }
  | { readonly kind: 'index'; readonly name: string; readonly value: Index }
  | { readonly kind: 'parallel'; readonly sections: Section[] }
  | {
      readonly kind: 'loop';
      readonly counter: Counter;
      readonly from: Index;
      readonly to: Index;
      readonly body: readonly Statement[];
    }
  | {
      readonly kind: 'when';
      readonly condition: Exclude<Condition, boolean>;
      readonly body: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | { readonly kind: 'probes'; readonly body: readonly Statement[] }
  | { readonly kind: 'report'; readonly probe: ProbeName; readonly index: Index; readonly value: Scalar };

function bodiesOf(statement: Statement): (readonly Statement[])[] {
  if (statement.kind === 'parallel') return statement.sections.map(({ body }) => body);
  if (statement.kind === 'when') return [statement.body, statement.otherwise];
  return 'body' in statement ? [statement.body] : [];
}

export function* allStatements(statements: readonly Statement[]): Generator<Statement> {
  for (const statement of statements) {
    yield statement;
    for (const body of bodiesOf(statement)) yield* allStatements(body);
  }
}

/** The scalar that a statement itself computes, if any. */
export function scalarOf(statement: Statement): Scalar | undefined {
  return statement.kind === 'write' || statement.kind === 'variable' || statement.kind === 'report'
    ? statement.value
    : undefined;
}

export function endsInBarrier(block: readonly Statement[]): boolean {
  const last = block.at(-1);
  if (last?.kind !== 'loop') return last?.kind === 'barrier';
  // A loop with fixed bounds is recorded only if it runs.
  return typeof last.from === 'number' && typeof last.to === 'number' && endsInBarrier(last.body);
}

/** Whether the variable that a statement of `block` reads is overwritten while the value read is still needed. */
export function outlivesVariable(block: readonly Statement[], read: Statement & { kind: 'read' }): boolean {
  const later = block.slice(block.indexOf(read) + 1);
  const overwrite = later.findIndex((statement) =>
    [...allStatements([statement])].some((inner) => inner.kind === 'write' && inner.target === read.source),
  );
  if (overwrite < 0) return false;
  const after = later.slice(later[overwrite].kind === 'write' ? overwrite + 1 : overwrite);
  return reachable([...allStatements(after)].map((statement) => scalarOf(statement) ?? 0)).includes(read.node);
}
