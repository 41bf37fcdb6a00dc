import { arraysOf, type Side, type UserArray } from '../../ir/program/arrays.ts';
import type { Workload } from '../../ir/program/workload.ts';
import { isScene, type Precision } from '../../ir/signature.ts';
import { listed } from '../../text/layout.ts';
import { nameMaker } from '../../text/names.ts';
import { scalarType } from '../../text/source.ts';

export const PRECISIONS: readonly Precision[] = ['f32', 'f64'];

export interface NamedArray extends UserArray {
  readonly name: string;
}

/** An algorithm as C and Python call it. */
export interface CFunction extends Readonly<Record<Side, readonly NamedArray[]>> {
  readonly name: string;
  readonly workload: Workload;
}

/** Those of Python's keywords that C++ lacks, and C's. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `as async await def del elif except finally from global import in is lambda nonlocal pass raise with yield
  restrict complex imaginary noreturn`.split(/\s+/),
);

/** What the bodies of the generated functions name. */
const LOCALS = new Set(['gravity', 'count', 'stream', 'data', 'torquebench', 'threads', 'blocks', 'status']);

/** The Python package's own attributes. Both targets give a function the same name. */
const ATTRIBUTES = new Set(
  `annotations bodies dt effort_limit frames from_mujoco gravity gravity_direction integrator joint_types joints library
  lower neutral nq nv obstacles parameter_names parameters q_names q_slices scene set_threads steps to_mujoco tuple upper v_names
  v_slices velocity_limit`.split(/\s+/),
);

function namedArrays(workload: Workload): Record<Side, NamedArray[]> {
  const make = nameMaker('array', (name) => KEYWORDS.has(name) || LOCALS.has(name));
  const inputs = arraysOf(workload, 'inputs').map((array) => ({ ...array, name: make(array.port.name) }));
  const outputs = arraysOf(workload, 'outputs').map((array) => {
    const isInput = inputs.some(({ port }) => port.name === array.port.name);
    return { ...array, name: make(`${isInput ? 'next_' : ''}${array.port.name}`) };
  });
  return { inputs, outputs };
}

export function functionsOf(workloads: readonly Workload[]): CFunction[] {
  const make = nameMaker('compute', (name) => KEYWORDS.has(name) || ATTRIBUTES.has(name) || name.startsWith('cuda_'));
  return workloads.map((workload) => ({ name: make(workload.algorithm.name), workload, ...namedArrays(workload) }));
}

/** The function of the algorithm with that name, where there is one. */
export function functionFor(functions: readonly CFunction[], algorithm: string): CFunction | undefined {
  return functions.find(({ workload }) => workload.algorithm.name === algorithm);
}

/** The name of the algorithm that gives another's vector-Jacobian product. */
export const productName = (algorithm: string): string => `${algorithm}-vjp`;

/** In the order of the arguments. */
export function allArrays({ outputs, inputs }: CFunction): NamedArray[] {
  return [...outputs, ...inputs];
}

export function parameterList({ outputs, inputs }: CFunction, type: string): string[] {
  return [
    ...outputs.map(({ name }) => `${type}* ${name}`),
    ...inputs.map(({ name }) => `const ${type}* ${name}`),
    `${type} gravity`,
    'int count',
  ];
}

type Half = 'cpu' | 'cuda';

export function symbolOf(prefix: string, { name }: CFunction, half: Half, precision: Precision): string {
  return `${prefix}_${half === 'cuda' ? 'cuda_' : ''}${name}_${precision}`;
}

/** A public function's head, with `lead` before it and `end` after. */
export function prototype(
  prefix: string,
  fn: CFunction,
  half: Half,
  precision: Precision,
  [lead, end]: readonly [string, string],
): string[] {
  const parameters = [
    ...parameterList(fn, scalarType(precision)),
    ...(half === 'cuda' ? ['struct CUstream_st* stream'] : []),
  ];
  return listed(`${lead}int ${symbolOf(prefix, fn, half, precision)}(`, parameters, `)${end}`);
}

/** Defines `arrays`, and gives the `Signature` of cuda/c/checks.hpp. */
export function signatureText(fn: CFunction, arrays: string): { table: string[]; signature: string } {
  const entries = allArrays(fn).map(({ name, port, shape }) =>
    isScene(port) ? `{"${name}", 0, 1, {}}` : `{"${name}", ${port.size}, ${shape.length}, {${shape.join(', ')}}}`,
  );
  return {
    table: listed(`constexpr Array ${arrays}[] = {`, entries, '};'),
    signature: `{${arrays}, ${fn.outputs.length}, ${fn.inputs.length}}`,
  };
}

/** Declares `data`, the pointers to a call's arrays. */
export function dataLines(fn: CFunction, precision: Precision): string[] {
  const names = allArrays(fn).map(({ name }) => name);
  return listed(`const ${scalarType(precision)}* const data[] = {`, names, '};');
}
