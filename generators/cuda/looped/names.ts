import { bareIdentifier } from '../../text/source.ts';

// What generated functions declare themselves, and the keywords that a routine's author might choose as a name.
const RESERVED =
  `T in out gravity scratch thread threads warp_bits task tile count problem sqrt quick_root reciprocal sine_cosine auto bool break case char class const
  default delete do double else enum export extern false float for friend goto if inline int long new not operator or and
  private public register return short signed sizeof static struct switch template this true try typedef union unsigned
  using void volatile while xor`.split(/\s+/);

/** Hands out C++ names that hide nothing in an enclosing scope. */
export class Names {
  /** Every name that was taken or handed out, in any scope. */
  readonly all: Set<string>;
  private readonly scopes: Set<string>[];

  constructor(taken: readonly string[] = []) {
    this.all = new Set(taken);
    this.scopes = [new Set([...RESERVED, ...taken])];
  }

  /** A name for the innermost scope. */
  fresh(wish: string): string {
    return this.claim(wish, this.scopes[this.scopes.length - 1]);
  }

  /** A name for the whole function. */
  outermost(wish: string): string {
    return this.claim(wish, this.scopes[0]);
  }

  private claim(wish: string, owner: Set<string>): string {
    const stem = bareIdentifier(wish);
    let name = stem;
    for (let i = 2; this.scopes.some((scope) => scope.has(name)); i++) name = `${stem}_${i}`;
    owner.add(name);
    this.all.add(name);
    return name;
  }

  scoped<Result>(body: () => Result): Result {
    this.scopes.push(new Set());
    const result = body();
    this.scopes.pop();
    return result;
  }
}
