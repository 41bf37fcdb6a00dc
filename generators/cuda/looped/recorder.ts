import { InputError } from '../../../robots/errors.ts';
import { Graph, type Node } from '../../ir/graph/graph.ts';
import type { Buffer } from '../../ir/program/buffer.ts';
import { type Index, indexText, indexValue } from '../../ir/program/indices.ts';
import { Names } from './names.ts';
import { type Counter, endsInBarrier, type ScratchPart, type Statement } from './statements.ts';

/** Collects one function's statements, and notes between which barriers each scratch part is used. */
export class Recorder {
  readonly graph = new Graph();
  readonly names: Names;
  readonly statements: Statement[] = [];
  readonly parts: ScratchPart[] = [];
  /** Leaves that hold one value throughout the function, with their text. */
  readonly fixedLeaves = new Map<Node, string>();
  /** Whether the statements at hand are one thread's, not the whole team's. */
  divided = false;
  private readonly open: Statement[][] = [this.statements];
  /** The open loops of the whole team, outermost first, each with the older parts that it uses. */
  private readonly rounds: { readonly firstPart: number; readonly carried: Set<ScratchPart> }[] = [];
  private interval = 0;
  private intervalShift = 0;

  constructor(argumentNames: readonly string[]) {
    this.names = new Names(argumentNames);
  }

  get block(): Statement[] {
    return this.open[this.open.length - 1];
  }

  add(statement: Statement): void {
    this.block.push(statement);
    // A barrier in a branch, or in a loop that may not run, divides nothing.
    if (this.open.length === this.rounds.length + 1 && endsInBarrier(this.block)) this.interval++;
  }

  /**
   * Records a loop that is sure to run. A part that is made inside it lasts for one turn. An older one lives through all
   * of it, since the next turn may use it again.
   */
  repeated(name: string, body: (counter: Counter) => void): { counter: Counter; body: Statement[] } {
    if (this.divided || this.open.length > this.rounds.length + 1) return this.counted(name, body);
    const [start, round] = [this.interval, { firstPart: this.parts.length, carried: new Set<ScratchPart>() }];
    this.rounds.push(round);
    const loop = this.counted(name, body);
    this.rounds.pop();
    // Without a last barrier, one turn's end runs beside the next one's start.
    const isClosed = endsInBarrier(loop.body);
    for (const part of [...round.carried, ...(isClosed ? [] : this.parts.slice(round.firstPart))]) {
      if (part.firstInterval === undefined) continue;
      part.firstInterval = Math.min(part.firstInterval, start);
      part.lastInterval = Math.max(part.lastInterval ?? start, this.interval - Number(isClosed));
    }
    return loop;
  }

  /** Records `body` as a block of its own. */
  nested(body: () => void): Statement[] {
    const block: Statement[] = [];
    this.open.push(block);
    this.names.scoped(body);
    this.open.pop();
    return block;
  }

  /** Records a block that has a counter. */
  counted(name: string, body: (counter: Counter) => void): { counter: Counter; body: Statement[] } {
    return this.names.scoped(() => {
      const counter: Counter = {
        text: this.names.fresh(name),
        precedence: 2,
        current: 0,
        value: () => counter.current,
      };
      return { counter, body: this.nested(() => body(counter)) };
    });
  }

  requireWholeTeam(what: string): void {
    if (this.divided) throw new InputError(`${what} cannot stand inside a parallel or serial section`);
  }

  barrier(): void {
    this.requireWholeTeam('a barrier');
    this.add({ kind: 'barrier' });
  }

  /** Around statements that end in a barrier of their own, and so need no part to live longer. */
  inPreviousInterval(record: () => void): void {
    this.intervalShift = -1;
    record();
    this.intervalShift = 0;
  }

  read(name: string, source: string, isCommon = false): Node {
    const node = this.graph.input();
    this.add({ kind: 'read', node, name, source, isCommon });
    return node;
  }

  fixedLeaf(text: string): Node {
    const node = this.graph.input();
    this.fixedLeaves.set(node, text);
    return node;
  }

  /** The array that the C++ expression `name` points to. */
  buffer(name: string, size: number, touch?: () => void): Buffer {
    return {
      size,
      load: (index) => {
        touch?.();
        return this.read(name.replace(/^[sd]_/, ''), `${name}[${indexText(index)}]`);
      },
      store: (index, value) => {
        if (!this.divided) throw new InputError(`a store to ${name} must stand inside a parallel or serial section`);
        touch?.();
        this.add({ kind: 'write', target: `${name}[${indexText(index)}]`, value });
      },
    };
  }

  /** The scene that `name` points to. Operations are counted as if it held `numbers`. */
  scene(name: string, numbers: readonly number[]): Buffer {
    const entry = (index: Index): string => `${name}[${indexText(index)}]`;
    return {
      ...this.buffer(name, numbers.length),
      load: (index) => this.read('figure', entry(index), true),
      wholeNumber: (index) => ({
        text: `int(${entry(index)})`,
        precedence: 2,
        value: () => numbers[indexValue(index)],
      }),
    };
  }

  scratch(wish: string, size: number): Buffer {
    const part: ScratchPart = { name: this.names.outermost(`s_${wish}`), size };
    const place = this.parts.push(part) - 1;
    return this.buffer(part.name, size, () => {
      const now = this.interval + this.intervalShift;
      if (part.firstInterval === undefined) this.statements.push({ kind: 'carve', part });
      this.rounds.find(({ firstPart }) => place < firstPart)?.carried.add(part);
      part.firstInterval ??= now;
      part.lastInterval = Math.max(part.lastInterval ?? now, now);
    });
  }
}
