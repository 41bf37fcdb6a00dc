import { z } from 'zod';
import { ALGORITHMS } from '../../../generators/algorithms/index.ts';
import { unrolledThread } from '../../../generators/cuda/unrolled/thread.ts';
import { CUDA_VARIANTS } from '../../../generators/cuda/variants.ts';
import { readsScene, UnsuitableError, type Workload } from '../../../generators/ir/program/workload.ts';
import { libraryNames } from '../../../generators/targets/cpp/identity.ts';
import { defaultEndEffectors } from '../../../generators/targets/grid/end-effectors.ts';
import { FAMILIES } from '../../../generators/targets/grid/families.ts';
import { gridHeader, type HeaderRequest } from '../../../generators/targets/grid/header.ts';
import { hasOwnFunction, implementationOf } from '../../../generators/targets/grid/packed.ts';
import { InputError } from '../../../robots/errors.ts';
import { check } from '../../../robots/json.ts';
import type { Robot } from '../../../robots/model.ts';
import { completeSettings } from '../../backends/common/settings.ts';
import { codeFetchOf, findDevice } from '../../cost/index.ts';
import { cudaSources } from '../../toolchain/sources.ts';
import { completeOptions, findNamed } from '../../workloads/select.ts';
import { type Checked, strayOptions } from '../options/check.ts';
import { count, precision, RUN } from '../options/shapes.ts';
import { kernelFile } from './kernel-file.ts';
import type { GeneratedFile, GenerateRequest, Target } from './target.ts';
import { fastestVariants, type Hardware, type Shaped, type Wish } from './tune.ts';
import { workloadsToGenerate } from './workloads.ts';

const VARIANT_NAMES = CUDA_VARIANTS.map(({ name }) => name);

const OPTIONS = {
  /** One variant, or one for each algorithm by its name. */
  variant: z.union([z.record(z.string(), z.enum(VARIANT_NAMES)).readonly(), z.enum(VARIANT_NAMES)]).meta({
    flag: '--variant <name>',
    description: `the implementation of every algorithm: ${VARIANT_NAMES.join(', ')}`,
  }),
  /** Benchmarks the variants, and takes the fastest of each algorithm at this batch size. */
  batch: count.meta({
    flag: '--batch <size>',
    description: "benchmark the variants, and take each algorithm's fastest",
  }),
  debug: z.boolean().meta({ flag: '--debug', description: 'print the values after each pass' }),
  /** Of the tuning and of the kernels' own files; the header is a template and serves both. */
  precision,
  ...RUN,
};

type Options = Checked<typeof OPTIONS>;

type InHeader = HeaderRequest['algorithms'][number];

function implemented(
  options: Options,
  workload: Workload,
  shaped: Shaped,
  { arch, multiprocessors }: Hardware,
): InHeader {
  const tuning = { precision: options.precision ?? 'f32', fetch: codeFetchOf(arch), multiprocessors };
  return { workload, ...implementationOf(shaped.variant, workload, tuning), threads: shaped.blockSize };
}

function headerText(robot: Robot, algorithms: readonly InHeader[], rest: Partial<HeaderRequest>): string {
  const pieces = cudaSources('grid');
  const plain = { endEffectors: [], massMatrix: false, namespace: 'grid', debug: false };
  return gridHeader({ robot, algorithms, ...plain, ...rest, piece: (name) => pieces[`grid/${name}.cuh`] });
}

async function wishesOf(request: GenerateRequest, options: Options, workloads: Workload[]): Promise<Wish[]> {
  const { variant = {}, batch, precision = 'f32', device, debug, ...run } = options;
  const { notify, progress } = request;
  if (batch !== undefined) {
    if (options.variant) throw new InputError('variant and batch both choose the variants, so give only one of them');
    if (workloads.some(readsScene) && !request.scene)
      notify?.('warning: no scene is given, so clearance is timed without obstacles');
    const tuning = { workloads, variants: VARIANT_NAMES, precision, batch, device, progress };
    return fastestVariants(tuning, completeSettings({ ...run, notify }), (timed, variant, hardware) => {
      const algorithms = timed.map((workload) => implemented(options, workload, { variant }, hardware));
      return headerText(request.robot, algorithms, {});
    });
  }
  const idle = options.variant ? run : { ...run, device, precision: options.precision };
  for (const stray of strayOptions({}, idle, 'generate without batch')) notify?.(`warning: ${stray}`);
  const names = workloads.map(({ algorithm }) => algorithm.name);
  const { arch, multiprocessors }: Hardware = device === undefined ? {} : findDevice(device);
  if (typeof variant === 'string') return names.map((algorithm) => ({ algorithm, variant, arch, multiprocessors }));
  return Object.entries(variant).map(([algorithm, variant]) => {
    check(z.enum([...ALGORITHMS.map(({ name }) => name), ...names]), algorithm, undefined, ['the keys of variant']);
    if (!names.includes(algorithm)) notify?.(`warning: ${algorithm} is not generated, so its variant is ignored`);
    return { algorithm, variant, arch, multiprocessors };
  });
}

interface Choice {
  readonly inHeader: InHeader;
  readonly file?: GeneratedFile;
}

function choose(request: GenerateRequest, options: Options, workload: Workload, wishes: readonly Wish[]): Choice {
  const { algorithm } = workload;
  const wish = wishes.find((wish) => wish.algorithm === algorithm.name);
  if (wish === undefined) return { inHeader: { workload, parallelism: 'block' } };

  const [name, threads] = [wish.variant, wish.blockSize ?? undefined];
  const variant = findNamed('variant', name, CUDA_VARIANTS);
  let file: GeneratedFile;
  try {
    file = kernelFile(
      workload,
      variant.generate(workload, options.precision ?? 'f32', codeFetchOf(wish.arch)),
      threads,
    );
  } catch (error) {
    if (!(error instanceof UnsuitableError)) throw error;
    throw new UnsuitableError(`${name} does not suit ${algorithm.name}: ${error.message}`);
  }
  const isExact = hasOwnFunction(name, workload);
  // The block size of a kernel in another layout says nothing of the header's.
  const inHeader = implemented(
    options,
    workload,
    wish.inHeader ?? { variant: name, blockSize: isExact && name !== unrolledThread.name ? wish.blockSize : undefined },
    wish,
  );
  if (!isExact && !wish.inHeader) {
    const instead = inHeader.tuning?.sliced
      ? "has the same slices in GRiD's layout"
      : `gives each problem a ${inHeader.parallelism}`;
    request.notify?.(`${algorithm.name}: ${name} is in ${file.path}, in its own layout; grid.cuh ${instead}`);
  }
  const isTuned = typeof options.variant !== 'string';
  return { inHeader, file: isTuned || !isExact ? file : undefined };
}

async function generate(request: GenerateRequest, options: Options): Promise<GeneratedFile[]> {
  const { robot, algorithms, frames } = request;
  const { namespace } = libraryNames(robot, request.namespace ?? 'grid');
  const ends = completeOptions(robot, { frames: frames ?? defaultEndEffectors(robot) }).frames;
  const defaults = FAMILIES.filter(({ isLater }) => !isLater).map(({ algorithm }) => algorithm);
  // The default header reads the frames itself, as its end effectors.
  const workloads = workloadsToGenerate({ ...request, frames: algorithms && frames }, defaults);
  const wishes = await wishesOf(request, options, workloads);
  const choices = workloads.map((workload) => choose(request, options, workload, wishes));
  const wantsPoses = !algorithms || workloads.some(({ algorithm }) => ['fk', 'jacobian'].includes(algorithm.name));
  const text = headerText(
    robot,
    choices.map(({ inHeader }) => inHeader),
    {
      endEffectors: wantsPoses ? ends : [],
      massMatrix: !algorithms,
      namespace,
      debug: options.debug ?? false,
    },
  );
  return [{ path: 'grid.cuh', text }, ...choices.flatMap(({ file }) => file ?? [])];
}

export const cuda: Target<'cuda', typeof OPTIONS> = { name: 'cuda', summary: 'grid.cuh', options: OPTIONS, generate };
