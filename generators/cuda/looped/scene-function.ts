// A function that reads a scene takes an array for each port, since the scene is no part of one problem's numbers.

import { OBSTACLE, sceneNumbers } from '../../../robots/collision/scene.ts';
import type { Buffer } from '../../ir/program/buffer.ts';
import { buildAlgorithm } from '../../ir/program/ports.ts';
import { packingOf, UnsuitableError, type Workload } from '../../ir/program/workload.ts';
import { isScene, type PackedPort, type Packing } from '../../ir/signature.ts';
import { docComment, listed } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';
import { OVERLAPPED } from './dialect.ts';
import { type LoopedBody, type LoopedContext, loopedBody, type WorkloadFunction } from './function.ts';
import { LONE_TEAM, TILE_TEAM } from './team.ts';

type Setting = Pick<LoopedContext, 'topology' | 'team' | 'tables' | 'dialect'>;

interface Pointer {
  readonly name: string;
  readonly port: PackedPort;
}

export function pointersOf(workload: Workload): Record<'inputs' | 'outputs', Pointer[]> {
  const named = (side: 'inputs' | 'outputs', prefix: string): Pointer[] =>
    packingOf(workload, side).ports.map((port) => ({ name: `${prefix}_${port.name}`, port }));
  return { inputs: named('inputs', 'in'), outputs: named('outputs', 'out') };
}

/** The statements that solve one problem, on the arrays that `pointersOf` names. */
export function sceneBody(workload: Workload, setting: Setting): LoopedBody {
  const { inputs, outputs } = pointersOf(workload);
  const argumentNames = [...outputs, ...inputs].map(({ name }) => name);
  const parameter = (i: number): string => `${argumentNames.at(-1)}[${i}]`;
  const scene = sceneNumbers(workload.options.scene ?? []);
  return loopedBody({ ...setting, robot: workload.robot, argumentNames, parameter }, (builder, args) => {
    const buffers = (pointers: readonly Pointer[]): Map<string, Buffer> =>
      new Map(
        pointers.map(({ name, port }) => [
          port.name,
          isScene(port) ? args.scene(name, scene) : args.buffer(name, port.size),
        ]),
      );
    buildAlgorithm(builder, workload, buffers(inputs), buffers(outputs));
  });
}

function describe({ name, port }: Pointer, way: 'in' | 'out'): string {
  const scene = `The number of obstacles, and then ${OBSTACLE.size} entries for each. All problems may share it.`;
  return `@param[${way}] ${name} ${isScene(port) ? scene : `${port.size} ${port.size === 1 ? 'entry' : 'entries'}.`}`;
}

/** A call's arrays for `problem`, in a kernel whose `out` and `in` hold one problem after another. */
export function arraysInKernel(workload: Workload): string[] {
  const places = ({ ports, size }: Packing, array: string): string[] =>
    ports.map((port) => `${array} + ${isScene(port) ? '' : `size_t(${size}) * problem + `}${port.offset}`);
  return [...places(packingOf(workload, 'outputs'), 'out'), ...places(packingOf(workload, 'inputs'), 'in')];
}

/** CUDA sets this much aside for every thread that the device can hold, which is then some gigabytes. */
const MOST_LOCAL_ENTRIES = 4096;

/** `void NAME(T* output..., const T* input..., T gravity)`, with `tile` first for a group and `scratch` last for a team. */
export function sceneFunction(workload: Workload, setting: Setting, name: string): WorkloadFunction {
  const { inputs, outputs } = pointersOf(workload);
  const { lines, ...figures } = sceneBody(workload, { ...setting, dialect: OVERLAPPED });
  const [isAlone, isTile] = [setting.team === LONE_TEAM, setting.team === TILE_TEAM];
  if (isAlone && figures.scratchSize > MOST_LOCAL_ENTRIES) {
    throw new UnsuitableError(
      `a thread keeps ${MOST_LOCAL_ENTRIES} numbers, and the spheres take ${figures.scratchSize}`,
    );
  }
  const parameters = [
    ...(isTile ? ['const Tile& tile'] : []),
    ...outputs.map(({ name }) => `T* __restrict__ ${name}`),
    ...inputs.map(({ name }) => `const T* __restrict__ ${name}`),
    'T gravity',
    ...(isAlone ? [] : ['T* scratch']),
  ];
  const definition = [
    ...docComment([
      commentText(workload.algorithm.description),
      isAlone
        ? 'One thread computes one problem.'
        : `Every thread of the ${isTile ? 'tile' : 'block'} must make the call, which ends in a barrier.`,
      ...outputs.map((pointer) => describe(pointer, 'out')),
      ...inputs.map((pointer) => describe(pointer, 'in')),
      '@param gravity Not used.',
      ...(isAlone ? [] : [`@param scratch ${figures.scratchSize} entries of shared memory.`]),
    ]),
    `template <typename T${isTile ? ', typename Tile' : ''}>`,
    ...listed(`__device__ void ${name}(`, parameters, ') {'),
    '  (void)gravity;',
    ...(isAlone ? [`  alignas(16) T scratch[${figures.scratchSize}];`] : []),
    ...lines,
    '}',
  ];
  return {
    ...figures,
    scratchSize: isAlone ? 0 : figures.scratchSize,
    definition,
    arrays: arraysInKernel(workload),
  };
}
