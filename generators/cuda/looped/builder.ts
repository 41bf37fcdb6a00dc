import type { Vector } from '../../ir/algebra/vector.ts';
import type { Scalar } from '../../ir/graph/graph.ts';
import type { SymbolicModel } from '../../ir/model.ts';
import { alignedStride, type Shape } from '../../ir/program/buffer.ts';
import { type Index, indexText, indexValue, plus, times } from '../../ir/program/indices.ts';
import type { Builder, Variable } from '../../ir/program/program.ts';
import type { Recorder } from './recorder.ts';
import { endsInBarrier } from './statements.ts';
import type { Tables } from './tables.ts';

function parallel(recorder: Recorder, name: string, count: number, body: (index: Index) => void): void {
  recorder.requireWholeTeam('a parallel or serial section');
  if (count === 0) return;
  recorder.divided = true;
  const section = { count, ...recorder.counted(name, (counter) => body(count === 1 ? 0 : counter)) };
  recorder.divided = false;

  // Sections with nothing between them share the threads; the scratch parts that they carve go first.
  const { block } = recorder;
  const previous = block.findLastIndex(({ kind }) => kind !== 'carve');
  const joined = block[previous]?.kind === 'parallel' ? block.splice(previous, 1)[0] : undefined;
  block.push({ kind: 'parallel', sections: joined?.kind === 'parallel' ? [...joined.sections, section] : [section] });
}

function pass(recorder: Recorder, text: string, body: () => void): void {
  recorder.requireWholeTeam('a pass');
  recorder.add({ kind: 'comment', text });
  body();
  if (!endsInBarrier(recorder.block)) recorder.barrier();
}

function variable<Value>(recorder: Recorder, wish: string, shape: Shape<Value>, initial: Value): Variable<Value> {
  const stem = recorder.names.fresh(wish);
  const names = shape.pack(initial).map((value, i) => {
    const name = shape.width === 1 ? stem : recorder.names.fresh(`${stem}_${i}`);
    recorder.add({ kind: 'variable', name, value });
    return name;
  });
  return {
    get: () => shape.unpack(names.map((name) => recorder.read(`old_${wish}`, name))),
    set(next) {
      for (const [i, value] of shape.pack(next).entries()) recorder.add({ kind: 'write', target: names[i], value });
    },
  };
}

/** A column that is the same in every row folds into the code. The others are stored row by row. */
function constants(recorder: Recorder, tables: Tables, name: string, rows: readonly Vector[]): (row: Index) => Vector {
  const columns = (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
  const stored = columns.filter((column) => column.some((entry) => entry !== column[0]));
  const stride = alignedStride(stored.length);
  const padded = rows.map((_, row) => Array.from({ length: stride }, (_, i) => stored[i]?.[row] ?? 0));
  const fixed = padded.map((row) => row.map((entry) => (typeof entry === 'number' ? entry : 0)));
  const table = tables.scalars(name, fixed);
  let load = (index: Index): Scalar => recorder.read(name, `${table}[${indexText(index)}]`, true);

  const entries = padded.flat();
  if (entries.some((entry) => typeof entry !== 'number')) {
    const [loadFixed, copy] = [load, recorder.scratch(name, entries.length)];
    pass(recorder, `The fixed entries of ${name}`, () =>
      parallel(recorder, 'i', copy.size, (i) => copy.store(i, loadFixed(i))),
    );
    pass(recorder, `The entries of ${name} that parameters reach`, () => {
      parallel(recorder, 'only', 1, () => {
        for (const [i, entry] of entries.entries()) if (typeof entry !== 'number') copy.store(i, entry);
      });
    });
    load = copy.load;
  }
  return (row) => {
    if (typeof row === 'number') return rows[row];
    return columns.map((column) =>
      stored.includes(column) ? load(plus(times(stride, row), stored.indexOf(column))) : column[0],
    );
  };
}

/** A builder that records code for a team of threads. */
export function loopedBuilder(
  recorder: Recorder,
  tables: Tables,
  model: SymbolicModel,
  topology: 'serial' | 'branching',
  hasRoomForCode: Builder['hasRoomForCode'],
): Builder {
  const loop: Builder['loop'] = (name, from, to, body) => {
    const isFixed = typeof from === 'number' && typeof to === 'number';
    if (isFixed && from >= to) return;
    recorder.add({
      kind: 'loop',
      from,
      to,
      ...(isFixed ? recorder.repeated(name, body) : recorder.counted(name, body)),
    });
  };
  return {
    robot: model.robot,
    model,
    topology,
    hasRoomForCode,
    scratch: (name, size) => recorder.scratch(name, size),
    table(name, entries) {
      const table = tables.indices(name, entries);
      return (index) => {
        if (typeof index === 'number') return entries[index];
        return { text: `${table}[${index.text}]`, precedence: 2, value: () => entries[index.value()] };
      };
    },
    constants: (name, rows) => constants(recorder, tables, name, rows),
    variable: (name, shape, initial) => variable(recorder, name, shape, initial),
    named(wish, index) {
      if (typeof index === 'number' || /^\w+$/.test(index.text)) return index;
      const name = recorder.names.fresh(wish);
      recorder.add({ kind: 'index', name, value: index });
      return { text: name, precedence: 2, value: () => indexValue(index) };
    },
    pass: (comment, body) => pass(recorder, comment, body),
    parallel: (name, count, body) => parallel(recorder, name, count, body),
    serial: (body) => parallel(recorder, 'only', 1, body),
    barrier: () => recorder.barrier(),
    loop,
    when(condition, then, otherwise = () => {}) {
      if (typeof condition === 'boolean') return condition ? then() : otherwise();
      recorder.add({ kind: 'when', condition, body: recorder.nested(then), otherwise: recorder.nested(otherwise) });
    },
    probe(probe, size, entry) {
      const report = (index: Index): void => recorder.add({ kind: 'report', probe, index, value: entry(index) });
      const body = recorder.nested(() => {
        recorder.inPreviousInterval(() => parallel(recorder, 'only', 1, () => loop('i', 0, size, report)));
      });
      recorder.add({ kind: 'probes', body });
    },
  };
}
