import type { Vector } from '../algebra/vector.ts';
import type { Scalar } from '../graph/graph.ts';
import { type Index, plus, times } from './indices.ts';

/** Numbers that all of a problem's threads share. */
export interface Buffer {
  readonly size: number;
  load(index: Index): Scalar;
  store(index: Index, value: Scalar): void;
  /** An entry as an integer. Only a scene has it, whose entries are the same for all threads and lanes. */
  readonly wholeNumber?: (index: Index) => Index;
}

/** How a value such as a pose is laid out as numbers. */
export interface Shape<Value> {
  readonly width: number;
  pack(value: Value): Vector;
  unpack(entries: Vector): Value;
}

/** A buffer seen as values of one shape, usually one for each body. */
export interface Records<Value> {
  load(index: Index): Value;
  store(index: Index, value: Value): void;
}

export function loadVector(buffer: Buffer, start: Index = 0, count: number = buffer.size, stride = 1): Vector {
  return Array.from({ length: count }, (_, i) => buffer.load(plus(start, i * stride)));
}

export function storeVector(buffer: Buffer, start: Index, values: Vector, stride = 1): void {
  for (const [i, value] of values.entries()) buffer.store(plus(start, i * stride), value);
}

export function slice(buffer: Buffer, start: Index, size: number): Buffer {
  return {
    size,
    load: (index) => buffer.load(plus(start, index)),
    store: (index, value) => buffer.store(plus(start, index), value),
  };
}

/** Each record's entries lie together, `stride` from the next one's. */
export function packedRecords<Value>(buffer: Buffer, shape: Shape<Value>, stride = shape.width): Records<Value> {
  return {
    load: (index) => shape.unpack(loadVector(buffer, times(stride, index), shape.width)),
    store: (index, value) => storeVector(buffer, times(stride, index), shape.pack(value)),
  };
}

/**
 * A stride at which the compiler can move records in pieces of 8 or 16 bytes. An access costs one instruction whatever
 * its width, and those instructions are what limits threads that share a problem.
 */
export function alignedStride(width: number): number {
  return width === 1 || width % 2 === 0 ? width : Math.ceil(width / 4) * 4;
}
