import { type Document, isMap, isNode, isScalar, isSeq, parseAllDocuments, visit } from 'yaml';
import { lineFinder, located, refuse, type Source } from '../../assembly/description.ts';
import { modelLimits } from '../../limits.ts';
import { printable, quote, suggest } from '../../names.ts';
import { parseDecimal, whyNotDecimal } from '../../numbers.ts';
import { readTextFile } from '../../text.ts';

type Path = readonly (string | number)[];

interface Origin {
  readonly file: string;
  readonly warnings: string[];
  lineOf(path: Path): number | undefined;
}

/** How often aliases may repeat a value, which keeps a short file from standing for a huge one. */
const MOST_ALIASES = 10_000;

/** In metres or radians. */
const LARGEST = 1e6;

/** What a page leaves in text that is copied from it. The parser's message names neither. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/\u00a0/, ' The file has no-break spaces, which YAML takes for letters.'],
  [/^```/m, ' Remove the lines of backticks.'],
];

/** A value in a YAML file, or the lack of one. Its messages give the file and the line. */
export class Field {
  constructor(
    private readonly value: unknown,
    private readonly origin: Origin,
    private readonly path: Path = [],
    /** What it is a part of, such as `object "shelf"`, and how much of the path that stands for. */
    private readonly owner: { readonly name?: string; readonly depth: number } = { depth: 0 },
  ) {}

  private get source(): Source {
    const steps = this.path.slice(this.owner.depth).map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const element = [this.owner.name, printable(steps.join('').replace(/^\./, '').slice(0, 200))]
      .filter(Boolean)
      .join(': ');
    return { file: this.origin.file, line: this.origin.lineOf(this.path), element: element || undefined };
  }

  refuse(cause: string): never {
    refuse(this.source, cause);
  }

  warn(doubt: string): void {
    this.origin.warnings.push(located(this.source, doubt));
  }

  called(name: string): Field {
    return new Field(this.value, this.origin, this.path, { name, depth: this.path.length });
  }

  get isAbsent(): boolean {
    return this.value == null || (typeof this.value === 'string' && /^(|~|null|Null|NULL)$/.test(this.value));
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  /** Absent, or a list or mapping of nothing. */
  get isEmpty(): boolean {
    const { value } = this;
    return this.isAbsent || (Array.isArray(value) ? value.length === 0 : value instanceof Map && value.size === 0);
  }

  private expected(wanted: string): never {
    const { value } = this;
    if (this.isAbsent) this.refuse(`expected ${wanted}, but it is missing.`);
    const found =
      typeof value === 'string' ? quote(value) : Array.isArray(value) ? `a list of ${value.length}` : 'a mapping';
    this.refuse(`expected ${wanted}, not ${found}.`);
  }

  private get entries(): ReadonlyMap<unknown, unknown> {
    if (this.isAbsent) return new Map();
    return this.value instanceof Map ? this.value : this.expected('a mapping of keys to values');
  }

  get(key: string): Field {
    return new Field(this.entries.get(key), this.origin, [...this.path, key], this.owner);
  }

  /** The fields of a message. Any other key is refused, since what it holds would be lost. */
  fields<Key extends string>(...keys: Key[]): Record<Key, Field> {
    for (const key of this.entries.keys()) {
      if (typeof key !== 'string') this.refuse('one of its keys is not text.');
      if (!keys.includes(key as Key)) this.get(key).refuse(`this key is unknown here. ${suggest(key, keys)}`);
    }
    return Object.fromEntries(keys.map((key) => [key, this.get(key)])) as Record<Key, Field>;
  }

  /** None where it is absent. */
  items(): Field[] {
    if (this.isAbsent) return [];
    if (!Array.isArray(this.value)) this.expected('a list');
    return this.value.map((item, index) => new Field(item, this.origin, [...this.path, index], this.owner));
  }

  text(fallback?: string): string {
    if (this.isAbsent) return fallback ?? this.expected('text');
    return typeof this.value === 'string' ? this.value : this.expected('text');
  }

  number(fallback?: number): number {
    if (this.isAbsent) return fallback ?? this.expected('a number');
    if (typeof this.value !== 'string') this.expected('a number');
    return parseDecimal(this.value) ?? this.refuse(`${whyNotDecimal(this.value)}.`);
  }

  /** A length or an angle. */
  figure(): number {
    const figure = this.number();
    return Math.abs(figure) <= LARGEST ? figure : this.refuse(`${figure} is over the limit of ${LARGEST}.`);
  }

  figures(count: number, wanted = `a list of ${count} numbers`): number[] {
    if (!Array.isArray(this.value) || this.value.length !== count) this.expected(wanted);
    return this.items().map((item) => item.figure());
  }

  /** False where it is absent. */
  flag(): boolean {
    const word = this.text('false');
    return /^(true|yes|on|1)$/i.test(word) || (!/^(false|no|off|0)$/i.test(word) && this.expected('true or false'));
  }
}

/** Where the last step of the path that the file has starts. */
function startOf(document: Document, path: Path): number | undefined {
  let [node, start]: [unknown, number | undefined] = [document.contents, undefined];
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    const marker = pair?.key ?? node;
    start = (isNode(marker) ? marker.range?.[0] : undefined) ?? start;
  }
  return start;
}

/** The parser's own search takes the square of a mapping's size. */
function refuseRepeatedKeys(document: Document, sourceAt: (position: number) => Source): void {
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value))
          refuse(sourceAt(key.range?.[0] ?? 0), `the key ${quote(String(key.value))} is given twice.`);
        seen.add(key.value);
      }
    },
  });
}

/** The one message in a file. Every scalar stays text until it is asked for, so a name such as `007` is kept. */
export function readMessage(file: string, what: string, warnings: string[]): Field {
  const text = readTextFile(file, { what, maxBytes: modelLimits.bytes });
  const lineAt = lineFinder(text);
  const documents = parseAllDocuments(text, {
    schema: 'failsafe',
    merge: true,
    prettyErrors: false,
    uniqueKeys: false,
  });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error) {
    const hint = PASTED.find(([mark]) => mark.test(text))?.[1] ?? '';
    refuse({ file, line: lineAt(error.pos[0]) }, `malformed YAML: ${printable(error.message.slice(0, 300))}.${hint}`);
  }
  // ROS's tools end each message that they print with a line of dashes.
  const [document, second] = documents.filter(({ contents }) => contents && !(isScalar(contents) && !contents.value));
  if (!document) refuse({ file }, 'the file is empty.');
  if (second) refuse({ file, line: lineAt(second.range[0]) }, 'a second YAML document starts here. Keep one.');
  if (!isMap(document.contents)) refuse({ file }, `this is no ${what} of MoveIt's, which is a YAML mapping.`);
  refuseRepeatedKeys(document, (position) => ({ file, line: lineAt(position) }));
  const lineOf = (path: Path): number | undefined => {
    const start = startOf(document, path);
    return start === undefined ? undefined : lineAt(start);
  };
  try {
    return new Field(document.toJS({ mapAsMap: true, maxAliasCount: MOST_ALIASES }), { file, warnings, lineOf });
  } catch (failure) {
    refuse({ file }, `malformed YAML: ${printable((failure as Error).message.slice(0, 300))}.`);
  }
}
