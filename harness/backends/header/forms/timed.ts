// What is timed in an algorithm's row: the header's kernel, or else one of ours around its device functions.

import { eachProblemInGrid, THREAD_BLOCK_SIZES } from '../../../../generators/cuda/common/kernel.ts';
import { arraysInKernel } from '../../../../generators/cuda/looped/scene-function.ts';
import { packingOf, readsScene, UnsuitableError, type Workload } from '../../../../generators/ir/program/workload.ts';
import type { Precision } from '../../../../generators/ir/signature.ts';
import { FAMILIES, type Family } from '../../../../generators/targets/grid/families.ts';
import { bareIdentifier, scalarBytes, scalarType } from '../../../../generators/text/source.ts';
import { cudaSources } from '../../../toolchain/sources.ts';
import { type CudaUnit, joinedSource, UNIT_FILE } from '../../cuda/unit.ts';
import { type BlockLimit, blocksOf } from '../block-sizes.ts';
import { HEADER_FILE } from '../files.ts';
import type { Header } from '../header.ts';
import { mirrorUpperTriangles } from '../layout.ts';
import { commonOf, hasKernel, kernelUnitOf, sharedCountNotes } from '../unit.ts';
import { GRAVITY } from './caller.ts';
import { solvingForms } from './dynamics.ts';
import { array, callOf, type Form, type Recipe, type Subject } from './form.ts';

/** Keeps each array fit for a vector access. */
const aligned = (entries: number): number => Math.ceil(entries / 4) * 4;

/** The family that an algorithm's row times, where the header has any. */
export function timedFamily(subject: Subject, algorithm: string): Family | undefined {
  return FAMILIES.find(
    (family) =>
      family.algorithm === algorithm &&
      (hasKernel(subject.header, family) || solvingForms(subject, family, false).length > 0),
  );
}

/** As a user's kernel has it: the inputs and all working arrays are in shared memory, behind the header's own part. */
function callerOf({ sharedCount }: Form, { arrays, steps, result }: Recipe, workload: Workload) {
  const [inputSize, outputSize] = [packingOf(workload, 'inputs').size, packingOf(workload, 'outputs').size];
  const inputs = aligned(sharedCount);
  let end = inputs + aligned(inputSize);
  const pointers = arrays.map(({ name, size, inputOffset }) => {
    if (inputOffset !== undefined) return `const T* const ${name} = sharedMemory() + ${inputs + inputOffset};`;
    end += aligned(size);
    return `T* const ${name} = sharedMemory() + ${end - aligned(size)};`;
  });
  const lines = [
    ...pointers,
    '// Each array holds one problem.',
    'const int k = 0;',
    'for (int problem = firstProblem(); problem < count; problem += problemStep()) {',
    `stage(sharedMemory() + ${inputs}, in + size_t(problem) * ${inputSize}, ${inputSize});`,
    steps,
    `stage(out + size_t(problem) * ${outputSize}, ${result}, ${outputSize});`,
    '}',
  ];
  return { lines, sharedCount: end, outputSize };
}

/** What the units have alike whose kernel is ours, and has these statements. */
function calling(
  header: Header,
  precision: Precision,
  body: readonly string[],
): ReturnType<typeof commonOf> & Pick<CudaUnit, 'entry' | 'files'> {
  const macros = { NAMESPACE: header.namespace, SCALAR: scalarType(precision) };
  const joined = joinedSource(HEADER_FILE, macros, 'header_caller.cuh');
  const text = [
    'namespace torquebench::forms {',
    'template <typename>',
    '__global__ void caller(T* out, const T* in, const Model* model, T gravity, int count) {',
    ...body,
    '}}\n',
  ].join('\n');
  return {
    ...commonOf(header, precision),
    entry: 'caller',
    files: {
      ...header.files,
      ...cudaSources('driver/header_calls.cuh'),
      ...joined,
      [UNIT_FILE]: joined[UNIT_FILE] + text,
    },
  };
}

/** Clearance has no kernel in a header. What is timed is the function that rollouts call. */
function sceneUnit(header: Header, workload: Workload, precision: Precision): CudaUnit {
  const name = `per_thread::${bareIdentifier(workload.algorithm.name)}_device`;
  const call = callOf(header, name, [...arraysInKernel(workload).map(array), GRAVITY]);
  if (!call) throw new UnsuitableError(`the header lacks ${workload.algorithm.name}: it has no ${name}`);
  return {
    ...calling(header, precision, eachProblemInGrid([call.text])),
    blockSizes: THREAD_BLOCK_SIZES,
    outputSize: packingOf(workload, 'outputs').size,
    launch: (batch, threads) => ({ blocks: Math.ceil(batch / threads), sharedBytes: 0 }),
    toDevice: (inputs) => inputs,
    fromDevice: (written) => Float64Array.from(written),
  };
}

function callerUnit(
  header: Header,
  family: Family,
  workload: Workload,
  precision: Precision,
  limits: readonly BlockLimit[],
): CudaUnit {
  const { robot, options } = workload;
  const forces = options.externalForces && packingOf(workload, 'inputs').ports.some(({ name }) => name === 'fext');
  const [form] = solvingForms({ header, robot }, family, forces);
  if (!form?.recipe) throw new UnsuitableError(`the header's ${family.name} functions take no external forces`);
  const { lines, sharedCount, outputSize } = callerOf(form, form.recipe, workload);
  const { notes = [], ...blocks } = blocksOf(header, limits);
  return {
    ...calling(header, precision, lines),
    ...blocks,
    notes: [
      `the header has no ${family.name}_kernel, so a kernel of torquebench's calls ${form.name}, with its arrays in shared memory`,
      ...sharedCountNotes(header, family),
      ...notes,
    ],
    outputSize,
    launch: (batch) => ({ blocks: batch, sharedBytes: sharedCount * scalarBytes(precision) }),
    toDevice: (inputs) => inputs,
    fromDevice(written) {
      const outputs = Float64Array.from(written);
      return form.task.triangular ? mirrorUpperTriangles(outputs, robot.nv) : outputs;
    },
  };
}

/** Throws `UnsuitableError` where the header has no way to the workload. */
export function timedUnit(
  header: Header,
  workload: Workload,
  precision: Precision,
  limits: readonly BlockLimit[] = [],
): CudaUnit {
  const { robot, algorithm } = workload;
  const usual = FAMILIES.find((family) => family.algorithm === algorithm.name);
  if (readsScene(workload) && robot.parameters.length === 0) return sceneUnit(header, workload, precision);
  if (robot.parameters.length > 0) throw new UnsuitableError("GRiD's interface has no parameters at run time");
  if (!usual) throw new UnsuitableError(`GRiD's interface has no ${algorithm.name}`);
  const family = timedFamily({ header, robot }, algorithm.name);
  if (!family) throw new UnsuitableError(`the header lacks ${algorithm.name}: it has no ${usual.name}_kernel`);
  return hasKernel(header, family)
    ? kernelUnitOf(header, family, workload, precision, { limits })
    : callerUnit(header, family, workload, precision, limits);
}
