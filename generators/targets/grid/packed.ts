import { branchingColumn, byColumns } from '../../cuda/columns/variant.ts';
import { BLOCK_TEAM, LONE_TEAM, TILE_TEAM } from '../../cuda/looped/team.ts';
import { LOOPED_VARIANTS } from '../../cuda/looped/variants.ts';
import { workloadFunction } from '../../cuda/looped/workload-function.ts';
import { wholeFunction } from '../../cuda/unrolled/device-function.ts';
import { listingOf, unrollsWithin } from '../../cuda/unrolled/listing.ts';
import { MOST_OPERATIONS } from '../../cuda/unrolled/size.ts';
import { unrolledSlice } from '../../cuda/unrolled/slice.ts';
import { unrolledThread } from '../../cuda/unrolled/thread.ts';
import { ifSuitable, optionsOf, packingOf, readsScene, type Workload } from '../../ir/program/workload.ts';
import { inNamespace } from '../../text/layout.ts';
import { bareIdentifier } from '../../text/source.ts';
import type { BatchFunction, Tuning } from './batch-function.ts';
import type { Context } from './context.ts';
import { call, define, INLINE_DEVICE, nameOf } from './declarations.ts';

type Parallelism = 'block' | 'column' | 'group' | 'thread';

export interface Implementation {
  /** By default `serial` for a chain and `branching` for a tree. */
  readonly topology?: 'serial' | 'branching';
  readonly parallelism: Parallelism;
  /** For the kernels of a function by threads. */
  readonly tuning?: Tuning;
}

/** Whether the header, which serves both precisions, can have it for one thread, in at most so many operations. */
export function fitsHeader(workload: Workload, most = MOST_OPERATIONS): boolean {
  if (!readsScene(workload)) return unrollsWithin(workload, most);
  return ifSuitable(() => unrolledThread.generate(workload, 'f64')) !== undefined;
}

const isLooped = (variant: string): boolean =>
  [...LOOPED_VARIANTS, branchingColumn].some(({ name }) => name === variant);

/** Whether the header has the very device function that the variant's kernel calls. */
export function hasOwnFunction(variant: string, workload: Workload): boolean {
  return isLooped(variant) || (variant === unrolledThread.name && fitsHeader(workload));
}

/** The variant itself, or the nearest thing to it that the header can have. */
export function implementationOf(variant: string, workload: Workload, tuning: Omit<Tuning, 'sliced'>): Implementation {
  if (isLooped(variant)) {
    const [topology, parallelism] = variant.split('-');
    return { topology, parallelism } as Implementation;
  }
  if (!fitsHeader(workload)) return { parallelism: 'block' };
  return { parallelism: 'thread', tuning: { ...tuning, sliced: variant === unrolledSlice.name } };
}

/** The very device function that a variant's kernel calls in `bench`, in the namespace of its parallelism. */
export interface PackedFunction {
  readonly parallelism: Parallelism;
  readonly workload: Workload;
  /** With its namespace. */
  readonly name: string;
  readonly scratchSize: number;
  readonly definition: string;
  /** What the kernels call in its place. */
  readonly rows?: BatchFunction;
}

/** The workload, with a description that gives the figures of a step that are built in. */
function described(workload: Workload): Workload {
  const { algorithm, options } = workload;
  const facts = {
    dt: `dt = ${options.dt} s`,
    integrator: `the integrator ${options.integrator}`,
    steps: `${options.steps} steps`,
  };
  const builtIn = Object.entries(facts).flatMap(([option, fact]) =>
    optionsOf(workload).some((used) => used === option) ? fact : [],
  );
  if (builtIn.length === 0) return workload;
  return {
    ...workload,
    algorithm: { ...algorithm, description: `${algorithm.description} Built in: ${builtIn.join(', ')}.` },
  };
}

/** Constants are folded to the rounding of each precision, so there are two overloads, and a template that picks one. */
function threadFunction(workload: Workload, name: string, withProbes: boolean): string {
  const listings = (['f32', 'f64'] as const).map((precision) => listingOf(workload, precision));
  const { inputs, outputs } = listings[0].ports;
  const parameters = [
    ...outputs.map(({ pointer }) => `T* ${pointer}`),
    ...inputs.map(({ pointer }) => `const T* ${pointer}`),
    ...['T gravity', 'size_t stride = 1'],
  ];
  const body = ['static_assert(IsReal<T>::value, "T is float or double");', ...call(name, parameters.map(nameOf))];
  return [
    ...listings.map((listing) => wholeFunction(described(workload), listing, name, withProbes)),
    '/// The same, for a call with <T>.',
    define({ kind: INLINE_DEVICE, name, parameters, body }),
  ].join('\n');
}

function definitionOf(
  context: Context,
  workload: Workload,
  parallelism: Parallelism,
  name: string,
  withProbes: boolean,
) {
  if (parallelism === 'thread' && !readsScene(workload))
    return { scratchSize: 0, text: threadFunction(workload, name, withProbes) };
  const team = { block: BLOCK_TEAM, column: BLOCK_TEAM, group: TILE_TEAM, thread: LONE_TEAM }[parallelism];
  const { scratchSize, definition } = workloadFunction(
    parallelism === 'column' ? byColumns(described(workload)) : described(workload),
    { ...context, team },
    name,
  );
  return { scratchSize, text: definition.join('\n') };
}

export function packedFunction(
  context: Context,
  workload: Workload,
  parallelism: Parallelism,
  withProbes = true,
): PackedFunction {
  const stem = bareIdentifier(workload.algorithm.name);
  const name = `${stem}_device`;
  const { scratchSize, text } = definitionOf(context, workload, parallelism, name, withProbes);
  const [inputs, outputs] = [packingOf(workload, 'inputs'), packingOf(workload, 'outputs')];
  const counts = { ...(!readsScene(workload) && { INPUT: inputs.size, OUTPUT: outputs.size }), SCRATCH: scratchSize };
  const definition = inNamespace(`per_${parallelism}`, [
    'using namespace detail;',
    ...Object.entries(counts).map(([kind, count]) => `const int ${stem.toUpperCase()}_${kind}_COUNT = ${count};`),
    '',
    text,
  ]).join('\n');
  return { parallelism, workload, name: `per_${parallelism}::${name}`, scratchSize, definition };
}
