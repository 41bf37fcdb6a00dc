import { InputError } from '../../../robots/errors.ts';
import { type Node, reachable, type Scalar } from '../../ir/graph/graph.ts';
import { unsigned, useCounts } from '../../ir/graph/uses.ts';
import { atom, type Expression, expressionOf, type Language } from '../../text/expressions.ts';
import type { Names } from './names.ts';

/** Past this an expression gets a line of its own, even if it is used once. */
const LONGEST_INLINE = 88;

/** Prints scalars as C++ on `T`. What is used more than once is named, in the scope that first needs it. */
export class ValueWriter {
  private readonly uses: ReadonlyMap<Node, number>;
  private readonly scopes: Map<Node, string>[];

  constructor(
    roots: readonly Scalar[],
    fixedLeaves: ReadonlyMap<Node, string>,
    private readonly names: Names,
    private readonly language: Language,
  ) {
    this.scopes = [new Map(fixedLeaves)];
    const reads = reachable(roots).flatMap(({ operation, args }) => (operation === 'neg' ? [] : args));
    this.uses = useCounts([...roots, ...reads].map(unsigned), []);
  }

  isUsed(node: Node): boolean {
    return this.uses.has(node);
  }

  scoped<Result>(body: () => Result): Result {
    this.scopes.push(new Map());
    const result = this.names.scoped(body);
    this.scopes.pop();
    return result;
  }

  declare(node: Node, wish: string, text: string, lines: string[]): string {
    const name = this.bind(node, wish);
    lines.push(`const T ${name} = ${text};`);
    return name;
  }

  /** Lets a name that exists already stand for `node`. */
  alias(node: Node, name: string): string {
    this.scopes[this.scopes.length - 1].set(node, name);
    return name;
  }

  /** The text of `value`. Declarations that it needs are added to `lines`. */
  text(value: Scalar, lines: string[]): string {
    return typeof value === 'number' ? this.language.constant(value, true) : this.print(value, lines).text;
  }

  private bind(node: Node, wish: string): string {
    return this.alias(node, this.names.fresh(wish));
  }

  private print(node: Node, lines: string[]): Expression {
    const { operation } = node;
    const known = this.scopes.findLast((scope) => scope.has(node))?.get(node);
    if (known !== undefined) return atom(known);
    if (operation === 'input')
      throw new InputError('a value is used outside the section, loop or branch that loaded it');
    if (operation === 'sin' || operation === 'cos') return atom(this.sineCosine(node, lines));
    const printed = expressionOf(this.language, node, (arg) => this.print(arg, lines));
    const isNamed = operation !== 'neg' && ((this.uses.get(node) ?? 0) > 1 || printed.text.length > LONGEST_INLINE);
    return isNamed ? atom(this.declare(node, 't', printed.text, lines)) : printed;
  }

  private sineCosine(node: Node, lines: string[]): string {
    const angle = this.text(node.args[0], lines);
    const sine = this.bind(node.graph.intern('sin', node.args), 'sine');
    const cosine = this.bind(node.graph.intern('cos', node.args), 'cosine');
    lines.push(`T ${sine}, ${cosine};`, `sine_cosine(${angle}, ${sine}, ${cosine});`);
    return node.operation === 'sin' ? sine : cosine;
  }
}
