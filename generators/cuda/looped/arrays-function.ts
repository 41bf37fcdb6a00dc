import { arraysOf, type UserArray } from '../../ir/program/arrays.ts';
import { type Buffer, slice } from '../../ir/program/buffer.ts';
import { type Index, minus, plus, quotient, remainder, times } from '../../ir/program/indices.ts';
import { parallelCopy } from '../../ir/program/patterns.ts';
import type { Builder } from '../../ir/program/program.ts';
import type { Workload } from '../../ir/program/workload.ts';
import type { PackedPort } from '../../ir/signature.ts';
import { listed } from '../../text/layout.ts';
import { type Arguments, type LoopedBody, loopedBody } from './function.ts';
import { Tables } from './tables.ts';
import { BLOCK_TEAM } from './team.ts';
import { buildProblem } from './workload-function.ts';

/** An array by rows, seen by columns. */
function byColumns(array: Buffer, { port, shape, places }: UserArray): Buffer {
  if (places.every((place, entry) => place === entry)) return array;
  const [rows, columns] = shape.slice(-2);
  const entryOf = (place: Index): Index => {
    const inStep = port.perStep ? remainder(place, port.stepSize) : place;
    const own = plus(times(columns, remainder(inStep, rows)), quotient(inStep, rows));
    return port.perStep ? plus(minus(place, inStep), own) : own;
  };
  return {
    size: array.size,
    load: (place) => array.load(entryOf(place)),
    store: (place, value) => array.store(entryOf(place), value),
  };
}

/**
 * `template <typename T> void NAME(T* output..., const T* input..., T gravity, T* scratch)`, after its tables. A block
 * solves one problem, whose arrays are as a user keeps them.
 */
export function arraysFunction(
  workload: Workload,
  name: string,
): Omit<LoopedBody, 'lines'> & { definition: readonly string[] } {
  const named = (side: 'inputs' | 'outputs', stem: string) =>
    arraysOf(workload, side).map((array, i) => ({ ...array, pointer: `${stem}_${i}` }));
  const [inputs, outputs] = [named('inputs', 'input'), named('outputs', 'output')];
  const write = (builder: Builder, args: Arguments): void => {
    const among = (arrays: typeof inputs) => (port: PackedPort) => {
      const array = arrays.find((one) => one.port.name === port.name) as (typeof arrays)[number];
      return byColumns(args.buffer(array.pointer, port.size), array);
    };
    const stage = (staged: Buffer): void => {
      for (const { port } of inputs) parallelCopy(builder, among(inputs)(port), slice(staged, port.offset, port.size));
    };
    buildProblem(builder, workload, { input: among(inputs), output: among(outputs), stage });
  };
  const tables = new Tables();
  const argumentNames = [...outputs, ...inputs].map(({ pointer }) => pointer);
  const parameter = (i: number): string => `${argumentNames.at(-1)}[${i}]`;
  const { robot } = workload;
  const context = { robot, topology: 'branching', team: BLOCK_TEAM, tables, argumentNames, parameter } as const;
  const { lines, ...figures } = loopedBody(context, write);
  const parameters = [
    ...outputs.map(({ pointer }) => `T* __restrict__ ${pointer}`),
    ...inputs.map(({ pointer }) => `const T* __restrict__ ${pointer}`),
    'T gravity',
    'T* scratch',
  ];
  const definition = [
    ...tables.definitions(lines.join('\n')),
    'template <typename T>',
    ...listed(`__device__ void ${name}(`, parameters, ') {'),
    ...lines,
    '}',
  ];
  return { ...figures, definition };
}
