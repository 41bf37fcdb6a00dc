import { indexText } from '../../ir/program/indices.ts';
import { braces, ifElse, indented } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';
import type { Dialect } from './dialect.ts';
import { Names } from './names.ts';
import type { Recorder } from './recorder.ts';
import type { ScratchLayout } from './scratch.ts';
import { allStatements, outlivesVariable, type Section, type Statement, scalarOf } from './statements.ts';
import { spreadOverWarps, type Team, WARP_SIZE } from './team.ts';
import { ValueWriter } from './values.ts';

/** The stride is unknown, so unrolling would cost an integer division to find the trip count. */
function strided(name: string, first: string, count: number, body: readonly string[]): string[] {
  return ['#pragma unroll 1', ...braces(`for (int ${name} = ${first}; ${name} < ${count}; ${name} += threads)`, body)];
}

/** Drops the named indices that folding has left without a use, which compilers would warn of. */
function withoutUnusedIndices(lines: readonly string[]): string[] {
  const kept: string[] = [];
  const mentioned = new Set<string>();
  for (const line of lines.toReversed()) {
    const declared = /^const int (\w+) =/.exec(line)?.[1];
    if (declared !== undefined && !mentioned.has(declared)) continue;
    if (!line.trimStart().startsWith('//')) for (const word of line.match(/\w+/g) ?? []) mentioned.add(word);
    kept.push(line);
  }
  return kept.reverse();
}

/** The body of the recorded function. */
export function printStatements(recorder: Recorder, team: Team, layout: ScratchLayout, dialect: Dialect): string[] {
  const roots = [...allStatements(recorder.statements)].map((statement) => scalarOf(statement) ?? 0);
  const values = new ValueWriter(roots, recorder.fixedLeaves, new Names([...recorder.names.all]), dialect.language);
  const barrier = team.barrier === undefined ? [] : [team.barrier];
  const written = new Set([...allStatements(recorder.statements)].map((one) => one.kind === 'write' && one.target));

  let passes = 0;
  /**
   * The thread's number in the next pass. Most passes fill one warp, and if that were always the first, all blocks on a
   * multiprocessor could queue for one scheduler. `warp_bits` keeps the swap within the block.
   */
  const nextRank = (): string => {
    const swap = team.spansWarps ? WARP_SIZE * (passes++ % 4) : 0;
    return swap === 0 ? 'thread' : `(thread ^ (warp_bits & ${swap}))`;
  };

  const alone = ({ counter, count, body }: Section): string[] =>
    count === 1
      ? braces(`if (${nextRank()} == 0)`, block(body))
      : strided(counter.text, nextRank(), count, block(body));

  const hinted = (head: string, body: readonly string[]): string[] => [
    ...dialect.loopHint(body),
    ...braces(head, body),
  ];

  const inTurn = ({ counter: { text }, count, body }: Section): string[] =>
    count === 1
      ? ['{', ...indented(block(body)), '}']
      : hinted(`for (int ${text} = 0; ${text} < ${count}; ++${text})`, block(body));

  const together = (sections: readonly Section[]): string[] => {
    const { starts, end } = spreadOverWarps(sections.map(({ count }) => count));
    const branches = sections.flatMap(({ counter, count, body }, i) => {
      const [start, last] = [starts[i], i === sections.length - 1];
      const bounds = [...(start > 0 ? [`task >= ${start}`] : []), ...(last ? [] : [`task < ${start + count}`])];
      const own = withoutUnusedIndices([
        `const int ${counter.text} = task${start > 0 ? ` - ${start}` : ''};`,
        ...block(body),
      ]);
      return [`${i > 0 ? '} else ' : ''}if (${bounds.join(' && ')}) {`, ...indented(own)];
    });
    return strided('task', nextRank(), end, [...branches, '}']);
  };

  const print = (statement: Statement, siblings: readonly Statement[], lines: string[]): string[] => {
    switch (statement.kind) {
      case 'comment':
        return ['', `// ${commentText(statement.text)}`];
      case 'barrier':
        return barrier;
      case 'carve': {
        const { name, size } = statement.part;
        const offset = layout.offsets.get(statement.part);
        if (!team.barrier) return [`T* const ${name} = scratch + ${offset};`];
        return [`const auto ${name} = TORQUEBENCH_SCRATCH(scratch, ${offset}, ${size}, "${name}");`];
      }
      case 'read': {
        const { node, name, source, isCommon } = statement;
        if (!values.isUsed(node)) return [];
        if (/^\w+$/.test(source) && !(written.has(source) && outlivesVariable(siblings, statement)))
          values.alias(node, source);
        else values.declare(node, name, isCommon ? dialect.spread(source) : source, lines);
        return [];
      }
      case 'write':
        return [`${statement.target} = ${values.text(statement.value, lines)};`];
      case 'variable':
        return [`T ${statement.name} = ${values.text(statement.value, lines)};`];
      case 'index':
        return [`const int ${statement.name} = ${indexText(statement.value)};`];
      case 'parallel':
        return team.spansWarps && statement.sections.length > 1
          ? together(statement.sections)
          : statement.sections.flatMap(team.barrier ? alone : inTurn);
      case 'loop': {
        const [name, from, to] = [statement.counter.text, indexText(statement.from), indexText(statement.to)];
        const body = block(statement.body);
        // Reading the end again in every turn would put a table's latency before each.
        const head = to.includes('[')
          ? `for (int ${name} = ${from}, ${name}_end = ${to}; ${name} < ${name}_end; ++${name})`
          : `for (int ${name} = ${from}; ${name} < ${to}; ++${name})`;
        return hinted(head, body);
      }
      case 'when': {
        const [{ text }, then] = [statement.condition, block(statement.body)];
        return statement.otherwise.length > 0
          ? ifElse(text, then, block(statement.otherwise))
          : braces(`if (${text})`, then);
      }
      case 'probes': {
        const [before, body] = [passes, block(statement.body)];
        passes = before;
        return ['#ifdef TORQUEBENCH_PROBE', ...body, ...barrier, '#endif'];
      }
      case 'report': {
        const value = values.text(statement.value, lines);
        return [`TORQUEBENCH_PROBE("${statement.probe}", ${indexText(statement.index)}, ${value});`];
      }
    }
  };

  const block = (statements: readonly Statement[]): string[] =>
    values.scoped(() => {
      const lines: string[] = [];
      for (const statement of statements) for (const line of print(statement, statements, lines)) lines.push(line);
      return withoutUnusedIndices(lines);
    });

  return withoutUnusedIndices([...team.preamble, ...block(recorder.statements)]);
}
