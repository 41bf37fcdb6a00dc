import { arraysOf, batchShape, type UserArray } from '../../../generators/ir/program/arrays.ts';
import type { Workload } from '../../../generators/ir/program/workload.ts';
import { nameMaker } from '../../../generators/text/names.ts';

function forEachNumber(
  arrays: readonly UserArray[],
  count: number,
  visit: (packed: number, inArrays: number) => void,
): void {
  const size = arrays.reduce((sum, { port }) => sum + port.size, 0);
  let next = 0;
  for (const { port, places } of arrays)
    for (let problem = 0; problem < count; problem++)
      for (const place of places) visit(problem * size + port.offset + place, next++);
}

/** From problem after problem to array after array. */
export function toArrays(arrays: readonly UserArray[], packed: Float64Array, count: number): Float64Array {
  const result = new Float64Array(packed.length);
  forEachNumber(arrays, count, (from, to) => {
    result[to] = packed[from];
  });
  return result;
}

export function fromArrays(arrays: readonly UserArray[], values: ArrayLike<number>, count: number): Float64Array {
  const result = new Float64Array(values.length);
  forEachNumber(arrays, count, (to, from) => {
    result[to] = values[from];
  });
  return result;
}

export function functionOf({ algorithm }: Workload): string {
  return `launch_${algorithm.name.replaceAll('-', '_')}`;
}

/** The declaration that is wanted, with its arrays' shapes. */
export function declarationOf(workload: Workload): string {
  const named = nameMaker('array', (name) => ['T', 'gravity', 'count', 'stream'].includes(name));
  const inputs = arraysOf(workload, 'inputs').map(({ port, shape }) => ({
    type: 'const T*',
    name: named(port.name),
    shape: batchShape({ port, shape }),
  }));
  const outputs = arraysOf(workload, 'outputs').map(({ port, shape }) => {
    const isInput = inputs.some(({ name }) => name === port.name);
    return { type: 'T*', name: named(isInput ? `next_${port.name}` : port.name), shape: batchShape({ port, shape }) };
  });
  const arrays = [...outputs, ...inputs];
  const parameters = arrays.map(({ type, name }) => `${type} ${name}`).join(', ');
  const shapes = arrays.map(({ name, shape }) => name + shape).join(', ');
  return `template <typename T> void ${functionOf(workload)}(${parameters}, T gravity, int count, cudaStream_t stream);  // ${shapes}`;
}
