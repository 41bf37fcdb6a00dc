import { CUDA_TEMPLATE } from '../../text/languages.ts';
import { bareIdentifier } from '../../text/source.ts';
import { CUDA_DIALECT, type Dialect } from './dialect.ts';

interface Table {
  readonly name: string;
  readonly type: string;
  readonly rows: readonly string[];
}

const INDICES_PER_LINE = 24;
const SCALARS_PER_LINE = 4;

function inLines(entries: readonly string[], perLine: number): string[] {
  const line = (_: unknown, i: number): string => entries.slice(i * perLine, (i + 1) * perLine).join(', ');
  return Array.from({ length: Math.ceil(entries.length / perLine) }, line);
}

function indexType(entries: readonly number[]): string {
  const within = (limit: number): boolean => entries.every((entry) => Math.abs(entry) < limit);
  return within(2 ** 7) ? 'signed char' : within(2 ** 15) ? 'short' : 'int';
}

/**
 * The constant tables of one source file, each stated once however many functions use it. A table is a function, so
 * that the file can be included from several translation units.
 */
export class Tables {
  private readonly byContent = new Map<string, Table>();

  /** Returns the expression for the table's first entry. */
  indices(wish: string, entries: readonly number[]): string {
    return `${this.add(wish, indexType(entries), inLines(entries.map(String), INDICES_PER_LINE))}()`;
  }

  /** The same for a table of scalars, which is stored row by row. */
  scalars(wish: string, rows: readonly (readonly number[])[]): string {
    const scalar = (entry: number): string => CUDA_TEMPLATE.constant(entry, true);
    const texts = rows.flatMap((row) => inLines(row.map(scalar), SCALARS_PER_LINE));
    return `${this.add(wish, 'T', texts)}<T>()`;
  }

  /** The definitions of the tables that `code` names. */
  definitions(code: string, { tableHead }: Dialect = CUDA_DIALECT): string[] {
    const used = new Set(code.match(/\b\w+_table\d*\b/g));
    return [...this.byContent.values()]
      .filter(({ name }) => used.has(name))
      .flatMap(({ name, type, rows }) => [
        ...tableHead(name, type === 'T' ? undefined : type),
        `  ${type === 'T' ? 'alignas(16) ' : ''}static const ${type} entries[] = {`,
        ...rows.map((row) => `      ${row},`),
        '  };',
        '  return entries;',
        '}',
        '',
      ]);
  }

  private add(wish: string, type: string, rows: readonly string[]): string {
    const stem = `${bareIdentifier(wish)}_table`;
    const key = `${stem} ${type} ${rows.join()}`;
    let table = this.byContent.get(key);
    if (table === undefined) {
      const namesakes = [...this.byContent.keys()].filter((other) => other.startsWith(`${stem} `)).length;
      table = { name: namesakes === 0 ? stem : `${stem}${namesakes + 1}`, type, rows };
      this.byContent.set(key, table);
    }
    return table.name;
  }
}
