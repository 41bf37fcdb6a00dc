import type { Robot } from '../../../robots/model.ts';
import { aligned } from '../../cuda/looped/scratch.ts';
import { tileSize } from '../../cuda/looped/team.ts';
import { packingOf } from '../../ir/program/workload.ts';
import type { PackedPort } from '../../ir/signature.ts';
import { braces, ifElse } from '../../text/layout.ts';
import { at } from '../../text/source.ts';
import type { BatchFunction } from './batch-function.ts';
import { call } from './declarations.ts';
import { takesForces } from './device-layers.ts';
import type { KernelForm } from './families.ts';
import { type Operand, operandSizes } from './operands.ts';
import type { PackedFunction } from './packed.ts';
import { ALWAYS_GRANTED } from './sizes.ts';

/** One kernel to write. */
export interface KernelPlan {
  readonly robot: Robot;
  readonly form: KernelForm;
  readonly forces: boolean;
  /** Of the form's solver. */
  readonly scratchSize: number;
  readonly suggestedThreads: number;
}

interface KernelBody {
  readonly lines: readonly string[];
  /** Entries of dynamic shared memory. */
  readonly sharedCount: number;
}

/** How a problem is reached: in the batch's arrays, or as the one that is timed. */
interface Problem {
  input(operand: string): string;
  readonly output: string;
  readonly parameters: string;
}

function packedOffsets({ robot, form }: KernelPlan): Map<string, number> {
  const offsets = [0, robot.nq, robot.nq + robot.nv];
  return new Map(form.packed.split('_').map((operand, i) => [operand, offsets[i]]));
}

function inBatch(plan: KernelPlan): Problem {
  const { robot, form, forces } = plan;
  const dense = (operand: Operand): string => `d_${operand} + k * ${operandSizes(robot)[operand]}`;
  return {
    input(operand) {
      const offset = packedOffsets(plan).get(operand);
      if (offset !== undefined) return at(`d_${form.packed} + k * stride`, offset);
      if (operand === 'f_ext' && forces) return `d_f_ext ? ${dense(operand)} : nullptr`;
      return form.separate.some((given) => given === operand) ? dense(operand as Operand) : 'nullptr';
    },
    output: dense(form.solver.outputs[0]),
    parameters: 'detail::parameters_of(d_robotModel, k)',
  };
}

/** Copies problem `k`'s inputs to the start of shared memory, so that the latency of global memory is paid once. */
function staging(plan: KernelPlan): { lines: string[]; size: number; problem: Problem } {
  const { robot, form } = plan;
  const [sizes, batch, offsets] = [operandSizes(robot), inBatch(plan), packedOffsets(plan)];
  const sources = [batch.input('q'), String(sizes[form.packed])];
  let size = sizes[form.packed];
  for (const operand of form.separate) {
    offsets.set(operand, size);
    sources.push(batch.input(operand), String(sizes[operand]));
    size += sizes[operand];
  }
  const input = (operand: string): string => {
    const offset = offsets.get(operand);
    return offset === undefined ? batch.input(operand) : at('shared', offset);
  };
  const lines = [...call('detail::gather', ['shared', String(size), ...sources]), '__syncthreads();'];
  return { lines, size: aligned(size), problem: { ...batch, input } };
}

function solveInBlock({ form: { solver } }: KernelPlan, problem: Problem, scratch: number): string[] {
  const last = [...(solver.moves ? ['gravity'] : []), ...(takesForces(solver) ? [problem.input('f_ext')] : [])];
  const args = [
    problem.output,
    ...solver.inputs.map(problem.input),
    problem.parameters,
    at('shared', scratch),
    ...last,
  ];
  return call(`detail::${solver.sameAs ?? solver.name}<T>`, args);
}

const SHARED = 'T* const shared = detail::shared_memory<T>();';

function eachProblem(first: string, step: string, body: readonly string[]): string[] {
  return braces(`for (size_t k = ${first}; k < size_t(count > 0 ? count : 0); k += ${step})`, body);
}

function oneToABlock(plan: KernelPlan): KernelBody {
  const { lines, size, problem } = staging(plan);
  const loop = eachProblem('detail::block_index()', 'detail::block_count()', [
    ...lines,
    ...solveInBlock(plan, problem, size),
  ]);
  return { lines: loop, sharedCount: size + plan.scratchSize };
}

function sourceOf(problem: Problem, { name }: PackedPort): string {
  return name === 'parameters' ? problem.parameters : problem.input(name === 'fext' ? 'f_ext' : name);
}

function clearTriangle({ form }: KernelPlan, problem: Problem, team: string): string[] {
  return form.solver.outputs[0] === 'Minv' ? [`detail::clear_below_diagonal(${problem.output}, ${team});`] : [];
}

const gravityOf = ({ form }: KernelPlan): string => (form.solver.moves ? 'gravity' : 'T(0)');

function solveInThread(plan: KernelPlan, packed: PackedFunction, problem: Problem): string[] {
  const inputs = packingOf(packed.workload, 'inputs').ports.map((port) => ({
    ...port,
    source: sourceOf(problem, port),
  }));
  // An array that is null, or may be, needs a copy that holds zeros then.
  const copied = inputs.filter(({ name, source }) => source === 'nullptr' || name === 'fext');
  return [
    ...copied.flatMap(({ name, size, source }) => [
      `T own_${name}[${size}];`,
      `detail::copy_or_zero<T>(own_${name}, ${source}, ${size}, 0, 1);`,
    ]),
    ...call(packed.name, [
      ...packingOf(packed.workload, 'outputs').ports.map(({ offset }) => at(problem.output, offset)),
      ...inputs.map((port) => (copied.includes(port) ? `own_${port.name}` : port.source)),
      gravityOf(plan),
    ]),
    ...clearTriangle(plan, problem, '0, 1'),
  ];
}

/** The threads are a tile, or for columns the whole block. */
function solveInTeam(plan: KernelPlan, packed: PackedFunction, problem: Problem, slot: string): string[] {
  const inputs = packingOf(packed.workload, 'inputs');
  const [team, barrier, ...tile] =
    packed.parallelism === 'group'
      ? ['tile.thread_rank(), tile.size()', 'tile.sync();', 'tile']
      : ['detail::thread_index(), detail::thread_count()', '__syncthreads();'];
  return [
    ...inputs.ports.map(
      (port) => `detail::copy_or_zero<T>(${at(slot, port.offset)}, ${sourceOf(problem, port)}, ${port.size}, ${team});`,
    ),
    barrier,
    ...call(`${packed.name}<T>`, [...tile, problem.output, slot, gravityOf(plan), at(slot, aligned(inputs.size))]),
    ...clearTriangle(plan, problem, team),
  ];
}

/** A block that is no whole number of tiles works as one. */
function inTiles(tiled: readonly string[], otherwise: readonly string[]): string[] {
  const tile = 'const detail::WarpTile<TILE_SIZE> tile = {};';
  return ifElse('detail::thread_count() % TILE_SIZE == 0', [tile, ...tiled], otherwise);
}

const slotSize = (packed: PackedFunction): number =>
  aligned(packingOf(packed.workload, 'inputs').size) + packed.scratchSize;

/** One of the kernel's arrays as the function for a batch takes it. */
function rowsOf(plan: KernelPlan, { name, size }: PackedPort): string {
  if (name === 'parameters') return 'detail::rows<const T>(d_robotModel->d_parameters, d_robotModel->parameter_stride)';
  if (name === 'fext' && plan.forces) return `detail::rows(d_f_ext, d_f_ext ? ${size} : 0, d_f_ext != nullptr)`;
  const isGiven = plan.form.separate.some((operand) => operand === name);
  return isGiven ? `detail::rows(d_${name}, ${size})` : 'detail::rows<const T>(nullptr, 0, false)';
}

function inRows(plan: KernelPlan, { workload }: PackedFunction, { name, sharedCount }: BatchFunction): KernelBody {
  const separate = packingOf(workload, 'inputs').ports.filter((port) => !packedOffsets(plan).has(port.name));
  const args = [
    `detail::rows(d_${plan.form.solver.outputs[0]}, ${packingOf(workload, 'outputs').size})`,
    `detail::rows(d_${plan.form.packed}, stride)`,
    ...separate.map((port) => rowsOf(plan, port)),
    ...[gravityOf(plan), 'count', 'detail::shared_memory<T>()'],
  ];
  return { lines: call(name, args), sharedCount };
}

/** Solves a batch, with the variant's own function where there is one. */
export function batchBody(plan: KernelPlan, packed?: PackedFunction): KernelBody {
  const [block, problem] = [oneToABlock(plan), inBatch(plan)];
  if (packed === undefined) return { ...block, lines: [SHARED, ...block.lines] };
  if (packed.rows) return inRows(plan, packed, packed.rows);
  const size = slotSize(packed);
  if (packed.parallelism === 'column') {
    const solve = solveInTeam(plan, packed, problem, 'shared');
    return {
      lines: [SHARED, ...eachProblem('detail::block_index()', 'detail::block_count()', solve)],
      sharedCount: size,
    };
  }
  const wanted = Math.floor(plan.suggestedThreads / tileSize(plan.robot.nv));
  const slots = Math.max(1, Math.min(wanted, Math.floor(ALWAYS_GRANTED / size)));
  const tiled = [
    `const int slot = detail::thread_index() / TILE_SIZE, slots = min(detail::thread_count() / TILE_SIZE, ${slots});`,
    'if (slot >= slots) return;',
    ...eachProblem(
      'size_t(detail::block_index()) * slots + slot',
      'size_t(detail::block_count()) * slots',
      solveInTeam(plan, packed, problem, `shared + ${size} * slot`),
    ),
  ];
  return { lines: [SHARED, ...inTiles(tiled, block.lines)], sharedCount: Math.max(block.sharedCount, slots * size) };
}

/** Solves problem 0 `count` times within shared memory. */
export function timingBody(plan: KernelPlan, packed?: PackedFunction): KernelBody {
  const { lines, size, problem: staged } = staging(plan);
  const outputSize = operandSizes(plan.robot)[plan.form.solver.outputs[0]];
  const [problem, scratch] = [{ ...staged, output: at('shared', size) }, aligned(size + outputSize)];
  const repeat = (body: readonly string[]): string[] => braces('for (int repeat = 0; repeat < count; ++repeat)', body);
  const byFirst = (threads: string, solve: readonly string[]): string[] =>
    repeat([...braces(`if (detail::thread_index() < ${threads})`, solve), '__syncthreads();']);
  const inBlock = repeat(solveInBlock(plan, problem, scratch));
  const solve = (own: PackedFunction): string[] =>
    own.parallelism === 'thread'
      ? byFirst('1', solveInThread(plan, own, problem))
      : own.parallelism === 'column'
        ? repeat([...solveInTeam(plan, own, problem, at('shared', scratch)), '__syncthreads();'])
        : inTiles(byFirst('TILE_SIZE', solveInTeam(plan, own, problem, at('shared', scratch))), inBlock);
  return {
    lines: [
      'if (detail::block_index() > 0 || count < 1) return;',
      SHARED,
      'const size_t k = 0;',
      ...lines,
      ...(packed ? solve(packed) : inBlock),
      `detail::gather(d_${plan.form.solver.outputs[0]}, ${outputSize}, ${problem.output}, ${outputSize});`,
    ],
    sharedCount: scratch + Math.max(plan.scratchSize, packed ? slotSize(packed) : 0),
  };
}
