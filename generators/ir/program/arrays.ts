import { OBSTACLE } from '../../../robots/collision/scene.ts';
import { axisSize, isScene, type PackedPort } from '../signature.ts';
import { packingOf, signatureOf, type Workload } from './workload.ts';

/** A port as a user's function takes it: an array of its own, last index fastest. */
export interface UserArray {
  readonly port: PackedPort;
  /** After the count. */
  readonly shape: readonly number[];
  /** For each of a problem's entries, its place in the port as we store it, by columns. */
  readonly places: readonly number[];
}

export type Side = 'inputs' | 'outputs';

/** Forces are a list of six numbers for each body, as in a states file, and no matrix. So is a gradient by them. */
export function isForceList({ name, holds }: PackedPort, side: Side): boolean {
  return side === 'inputs' ? (holds ?? name) === 'fext' : name === 'dfext';
}

/** An array's shape for a batch, as comments and messages give it. */
export function batchShape({ port, shape }: Pick<UserArray, 'port' | 'shape'>): string {
  return isScene(port) ? `[1 + ${OBSTACLE.size} * obstacles]` : `[${['count', ...shape].join(', ')}]`;
}

export function arraysOf(workload: Workload, side: Side): UserArray[] {
  const { steps = 1 } = signatureOf(workload);
  return packingOf(workload, side).ports.map((port) => {
    const [rows, columns] = [axisSize(workload.robot, port.rows), axisSize(workload.robot, port.columns)];
    const isList = isForceList(port, side);
    const one = port.isScalar ? [] : port.columns === undefined ? [rows] : isList ? [columns, rows] : [rows, columns];
    const places = Array.from({ length: port.size }, (_, entry) => {
      const inStep = entry % port.stepSize;
      return isList ? entry : entry - inStep + (inStep % columns) * rows + Math.floor(inStep / columns);
    });
    return { port, shape: port.perStep ? [steps, ...one] : one, places };
  });
}
