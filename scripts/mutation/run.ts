import pLimit from 'p-limit';
import { DEFAULT_ALGORITHMS } from '../../generators/algorithms/index.ts';
import type { CudaKernel, CudaVariant } from '../../generators/cuda/common/kernel.ts';
import { CUDA_VARIANTS } from '../../generators/cuda/variants.ts';
import { UnsuitableError } from '../../generators/ir/program/workload.ts';
import type { Precision } from '../../generators/ir/signature.ts';
import { DEFAULT_ARCH } from '../../harness/backends/cuda/architectures.ts';
import type { CudaBackend } from '../../harness/backends/cuda/backend.ts';
import { cudaRunner, generatedSource } from '../../harness/backends/kernels/source.ts';
import { CaseBook } from '../../harness/check/cases.ts';
import { pick, seededDraw } from '../../harness/check/random.ts';
import { checkRow } from '../../harness/commands/verify/row.ts';
import { jobLimit } from '../../harness/toolchain/process.ts';
import { selectWorkloads } from '../../harness/workloads/select.ts';
import type { Robot } from '../../robots/model.ts';
import { largestChange } from './behaviour.ts';
import { type FaultKind, type Mutant, PLANTERS } from './faults.ts';

interface MutationRequest {
  readonly robots: readonly Robot[];
  /** The kinds of fault take turns. */
  readonly count: number;
  readonly seed: number;
  /** Plants every fault in this one. */
  readonly precision?: Precision;
  onOutcome?(outcome: Outcome): void;
}

export interface Outcome {
  readonly kind: FaultKind;
  /** The kernel, and the change to it. */
  readonly subject: string;
  /** `harmless` and `missed` are the survivors, told apart by running them beside the original. */
  readonly fate: 'caught' | 'harmless' | 'missed';
  /** The kind of the first finding, or how far a survivor moves the outputs. */
  readonly evidence: string;
}

interface Planted extends Mutant {
  readonly kind: FaultKind;
  readonly book: CaseBook;
  readonly variant: string;
  readonly original: CudaKernel;
}

/** nvcc has nothing to say of these faults, and would take most of the time. */
const BACKEND: CudaBackend = { name: 'emulator', arch: DEFAULT_ARCH, launcher: [], notes: [] };
/** A change below this share of the largest output is lost in rounding. */
const ROUNDING: Readonly<Record<Precision, number>> = { f32: 1e-6, f64: 1e-12 };
/** A mistake in a generator or a template is in both precisions, and verify runs both. f64 shows the smaller changes. */
const OF_ARITHMETIC = /sign|index|parent|constant/;
const MOST_ATTEMPTS = 500;

const generated = new Map<CaseBook, Map<CudaVariant, CudaKernel | undefined>>();

/** Nothing where the variant does not suit the robot. */
function generate(variant: CudaVariant, book: CaseBook): CudaKernel | undefined {
  const kernels = generated.get(book) ?? new Map<CudaVariant, CudaKernel | undefined>();
  generated.set(book, kernels);
  try {
    if (!kernels.has(variant)) kernels.set(variant, variant.generate(book.workload, book.precision));
  } catch (error) {
    if (!(error instanceof UnsuitableError)) throw error;
  }
  return kernels.get(variant);
}

function plantAll({ robots, count, seed, precision }: MutationRequest): Planted[] {
  const draw = seededDraw(seed);
  const books = robots
    .flatMap((robot) => selectWorkloads(robot, DEFAULT_ALGORITHMS, {}))
    .map((workload) => ({ f32: new CaseBook(workload, 'f32', [1]), f64: new CaseBook(workload, 'f64', [1]) }));
  const kinds = Object.keys(PLANTERS) as FaultKind[];
  const planted = new Map<string, Planted>();

  const plant = (kind: FaultKind): void => {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const book = pick(books, draw)[
        precision ?? (OF_ARITHMETIC.test(kind) ? 'f64' : pick(['f32', 'f64'] as const, draw))
      ];
      const variant = pick(CUDA_VARIANTS, draw);
      const original = generate(variant, book);
      if (!original) continue;
      const mutant = pick(PLANTERS[kind](original, book.precision), draw)?.();
      const candidate = mutant && { ...mutant, kind, book, variant: variant.name, original };
      if (candidate && !planted.has(nameOf(candidate))) return void planted.set(nameOf(candidate), candidate);
    }
    throw new Error(`The generated code has no place left for "${kind}". Its pattern in faults.ts may be out of date.`);
  };
  for (let index = 0; index < count; index++) plant(kinds[index % kinds.length]);
  return [...planted.values()];
}

function nameOf({ book: { workload, precision }, variant, change }: Planted): string {
  return `${workload.robot.name} ${workload.algorithm.name} ${variant} ${precision}, ${change}`;
}

async function fateOf({ kernel, original, book, variant }: Planted): Promise<Pick<Outcome, 'fate' | 'evidence'>> {
  const source = generatedSource({ name: variant, generate: () => kernel });
  const row = await checkRow(cudaRunner(source, { backend: BACKEND }), book);
  if (row.status === 'fail') return { fate: 'caught', evidence: row.findings?.[0].kind ?? 'fail' };
  // A mutant that does not compile would be caught by any tool, and proves nothing.
  if (row.status !== 'pass' && !/crashed|timed out/.test(row.reason))
    throw new Error(`A mutant did not run: ${row.reason}`);
  if (row.status !== 'pass') return { fate: 'caught', evidence: 'crash or hang' };
  const change = await largestChange([original, kernel], book.workload, book.precision, BACKEND);
  const evidence = change === 0 ? 'the same bits' : `moves the outputs by ${change.toExponential(0)} of the largest`;
  return { fate: change <= ROUNDING[book.precision] ? 'harmless' : 'missed', evidence };
}

/** Plants seeded faults in generated kernels, one to a kernel, and gives each to verify's checks. */
export function runMutations(request: MutationRequest): Promise<Outcome[]> {
  const slots = pLimit(jobLimit());
  const examine = async (planted: Planted): Promise<Outcome> => {
    const outcome = { kind: planted.kind, subject: nameOf(planted), ...(await fateOf(planted)) };
    request.onOutcome?.(outcome);
    return outcome;
  };
  return Promise.all(plantAll(request).map((planted) => slots(examine, planted)));
}
