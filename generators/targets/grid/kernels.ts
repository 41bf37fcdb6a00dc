import { MOST_THREADS } from '../../cuda/common/kernel.ts';
import { MAX_THREADS } from '../../cuda/looped/variants.ts';
import { call, define, FORCES, GRAVITY, kernelKind, MODEL, typeOf } from './declarations.ts';
import type { Family, KernelForm } from './families.ts';
import { batchBody, type KernelPlan, timingBody } from './kernel-bodies.ts';
import type { PackedFunction } from './packed.ts';

/** One overload of one kernel. */
export interface Kernel {
  readonly name: string;
  readonly form: Pick<KernelForm, 'packed' | 'separate'>;
  readonly forces: boolean;
  readonly timed: boolean;
  readonly parameters: readonly string[];
  readonly sharedCount: number;
  readonly definition: string;
}

/** The largest of a family's constants for shared memory. */
export function largestCount({ label }: Family): string {
  return `${label}_${label.endsWith('_DU') ? 'MAX' : 'DYNAMIC'}_SHARED_MEM_COUNT`;
}

/** The statement that lets a kernel be launched with `count` entries of dynamic shared memory, or the `most`. */
export function allowSharedMemory(most: string, { name, parameters }: Kernel, count?: number): string[] {
  const overload = `static_cast<void (*)(${parameters.map(typeOf).join(', ')})>(${name}<T>)`;
  return call('detail::allow_shared_memory', [overload, `${count ?? most} * sizeof(T)`, `${most} * sizeof(T)`]);
}

/** The variant's function serves where it has the inputs that the overload takes. The others work by blocks. */
function serves({ workload, parallelism }: PackedFunction, { form, forces }: KernelPlan): boolean {
  return parallelism !== 'block' && !form.separate.includes('Minv') && (!forces || workload.options.externalForces);
}

export function kernelOf(family: Family, plan: KernelPlan, timed: boolean, offered?: PackedFunction): Kernel {
  const { form, forces } = plan;
  const { solver } = form;
  const packed = offered && serves(offered, plan) ? offered : undefined;
  const name = `${family.name}_kernel${timed ? '_single_timing' : ''}`;
  const parameters = [
    `T* d_${solver.outputs[0]}`,
    `const T* d_${form.packed}`,
    'const int stride',
    ...form.separate.map((operand) => `const T* d_${operand}`),
    MODEL,
    ...(solver.moves ? [GRAVITY] : []),
    'const int count',
    ...(forces ? [FORCES] : []),
  ];
  const { lines, sharedCount } = (timed ? timingBody : batchBody)(plan, packed);
  const mostThreads = { block: 1024, column: MAX_THREADS, group: 1024, thread: MOST_THREADS }[
    packed?.parallelism ?? 'block'
  ];
  const doc = [
    `${solver.doc}${solver.optionalQdd && form.separate.length === 0 ? ' Here qdd is zero.' : ''}`,
    timed
      ? `Solves the first problem \`count\` times, with ${family.label}_DYNAMIC_SHARED_MEM_COUNT entries of dynamic shared memory.`
      : `${packed?.rows ? 'Several problems to a block' : `One problem to a ${packed?.parallelism === 'group' ? 'group' : 'block'}`}, with ${family.label}_KERNEL_SHARED_MEM_COUNT entries of dynamic shared memory or more.`,
    `Any grid will do, and any block of up to ${mostThreads} threads in x and y.`,
  ];
  const meanings = { d_f_ext: 'For each problem and body, the torque and the force applied to it, in its frame.' };
  const definition = define({ kind: kernelKind(mostThreads), name, parameters, doc, meanings, body: lines });
  return { name, form, forces, timed, parameters, sharedCount, definition };
}
