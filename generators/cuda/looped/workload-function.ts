import { type Buffer, slice } from '../../ir/program/buffer.ts';
import { type Index, times } from '../../ir/program/indices.ts';
import { parallelCopy } from '../../ir/program/patterns.ts';
import { buildAlgorithm } from '../../ir/program/ports.ts';
import type { Builder } from '../../ir/program/program.ts';
import { packingOf, readsScene, signatureOf, type Workload } from '../../ir/program/workload.ts';
import type { PackedPort, Packing } from '../../ir/signature.ts';
import { docComment } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';
import { type Arguments, type LoopedContext, loopedBody, type WorkloadFunction } from './function.ts';
import { sceneFunction } from './scene-function.ts';
import { TILE_TEAM } from './team.ts';

/** Each port of one side, with all its steps. */
type Whole = (port: PackedPort) => Buffer;

/** Where one problem's numbers lie. */
interface Operands {
  readonly input: Whole;
  readonly output: Whole;
  /** Copies every input to its offset in `staged`. */
  stage(staged: Buffer): void;
}

const partOf =
  (packed: Buffer): Whole =>
  ({ offset, size }) =>
    slice(packed, offset, size);

function stepOf(whole: Whole, port: PackedPort, step: Index): Buffer {
  return slice(whole(port), port.perStep ? times(port.stepSize, step) : 0, port.stepSize);
}

function byName(ports: readonly PackedPort[], buffer: (port: PackedPort) => Buffer): Map<string, Buffer> {
  return new Map(ports.map((port) => [port.name, buffer(port)]));
}

function once(builder: Builder, workload: Workload, { output, stage }: Operands): void {
  const inputs = packingOf(workload, 'inputs');
  // One coalesced copy pays the latency of global memory once, and not in each pass that reads an input.
  const staged = builder.scratch('in', inputs.size);
  builder.pass('The inputs', () => stage(staged));
  buildAlgorithm(
    builder,
    workload,
    byName(inputs.ports, partOf(staged)),
    byName(packingOf(workload, 'outputs').ports, output),
  );
}

/** A round trip loops over its steps itself, and copies what each of them reads. */
function inPlace(builder: Builder, workload: Workload, { input, output }: Operands): void {
  const [inputs, outputs] = [packingOf(workload, 'inputs'), packingOf(workload, 'outputs')];
  buildAlgorithm(builder, workload, byName(inputs.ports, input), byName(outputs.ports, output));
}

function stepByStep(builder: Builder, workload: Workload, { input, output }: Operands, steps: number): void {
  const [inputPorts, outputPorts] = [packingOf(workload, 'inputs').ports, packingOf(workload, 'outputs').ports];
  const state = byName(inputPorts, ({ name, stepSize }) => builder.scratch(name, stepSize));
  const next = byName(outputPorts, ({ name, stepSize }) => builder.scratch(`next_${name}`, stepSize));
  const load = (perStep: boolean, step: Index): void => {
    for (const port of inputPorts.filter((candidate) => Boolean(candidate.perStep) === perStep)) {
      parallelCopy(builder, stepOf(input, port, step), state.get(port.name) as Buffer);
    }
  };
  builder.pass('The first state', () => load(false, 0));
  builder.loop('step', 0, steps, (step) => {
    builder.pass("This step's inputs", () => load(true, step));
    buildAlgorithm(builder, workload, state, next);
    builder.pass("This step's outputs, which stay in shared memory for the next", () => {
      for (const port of outputPorts) {
        const [result, carried] = [next.get(port.name) as Buffer, state.get(port.name)];
        parallelCopy(builder, result, stepOf(output, port, step));
        if (carried) parallelCopy(builder, result, carried);
      }
    });
  });
}

/** Builds the whole of one problem, with all its steps. */
export function buildProblem(builder: Builder, workload: Workload, operands: Operands): void {
  const { steps } = signatureOf(workload);
  if (workload.algorithm.legs) inPlace(builder, workload, operands);
  else if (steps === undefined) once(builder, workload, operands);
  else stepByStep(builder, workload, operands, steps);
}

export function describePorts({ ports }: Packing): string {
  return commentText(ports.map(({ name, size }) => `${name} (${size})`).join(', '));
}

/** `void NAME(T* out, const T* in, T gravity, T* scratch)`, after `tile` for a group. All of the team must call it. */
export function workloadFunction(
  workload: Workload,
  context: Pick<LoopedContext, 'topology' | 'team' | 'tables'>,
  name: string,
): WorkloadFunction {
  if (readsScene(workload)) return sceneFunction(workload, context, name);
  const { robot, algorithm } = workload;
  const [inputs, outputs] = [packingOf(workload, 'inputs'), packingOf(workload, 'outputs')];
  const write = (builder: Builder, args: Arguments): void => {
    const [input, output] = [args.buffer('in', inputs.size), args.buffer('out', outputs.size)];
    const stage = (staged: Buffer): void => parallelCopy(builder, input, staged);
    buildProblem(builder, workload, { input: partOf(input), output: partOf(output), stage });
  };
  const parameter = (i: number): string => `in[${inputs.size - robot.parameters.length + i}]`;
  const { lines, ...figures } = loopedBody({ ...context, robot, parameter }, write);
  const tiled = context.team === TILE_TEAM;
  const definition = [
    ...docComment([
      commentText(algorithm.description),
      `Every thread of the ${tiled ? 'tile' : 'block'} must make the call, which ends in a barrier.`,
      `@param out ${describePorts(outputs)}; matrices by columns.`,
      `@param in ${describePorts(inputs)}.`,
      '@param gravity The magnitude of gravity.',
      `@param scratch ${figures.scratchSize} entries of shared memory.`,
    ]),
    `template <typename T${tiled ? ', typename Tile' : ''}>`,
    `__device__ void ${name}(${tiled ? 'const Tile& tile, ' : ''}T* out, const T* in, T gravity, T* scratch) {`,
    ...(lines.some((line) => /\bgravity\b/.test(line) && !line.includes('//')) ? [] : ['  (void)gravity;']),
    ...lines,
    '}',
  ];
  const arrays = [`out + size_t(${outputs.size}) * problem`, `in + size_t(${inputs.size}) * problem`];
  return { ...figures, definition, arrays };
}
