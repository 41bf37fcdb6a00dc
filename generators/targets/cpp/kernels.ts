import { type CppKernel, cppKernel, type Places, traceForCpp } from '../../cpu/kernel.ts';
import { sceneKernel } from '../../cpu/scene-kernel.ts';
import { countOperations } from '../../ir/graph/graph.ts';
import { readsScene, type Workload } from '../../ir/program/workload.ts';
import { paragraphs } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';

/** The one for every type, and then one for float where that is shorter. */
export type Kernels = readonly (CppKernel & { readonly name: string })[];

export function kernelsOf(name: string, workload: Workload, places?: Places): Kernels {
  if (readsScene(workload)) return [{ name: `${name}_kernel`, ...sceneKernel(`${name}_kernel`, workload) }];
  const [general, forFloat] = [traceForCpp(workload, 'f64'), traceForCpp(workload, 'f32')];
  const isShorter = countOperations(forFloat.outputs.flat()) < countOperations(general.outputs.flat());
  const traces = { [`${name}_kernel`]: general, ...(isShorter ? { [`${name}_kernel_f32`]: forFloat } : {}) };
  return Object.entries(traces).map(([kernel, trace]) => ({ name: kernel, ...cppKernel(kernel, trace, places) }));
}

/** For the namespace `kernels`. */
export function kernelDefinitions(functions: readonly { description: string; kernels: Kernels }[]): string[] {
  const structs = functions.flatMap(({ description, kernels }) =>
    kernels.map(({ lines }, index) => [
      index === 0
        ? `// ${commentText(description)}`
        : '// The same without the terms that are too small to change a float.',
      ...lines,
    ]),
  );
  return paragraphs(['using namespace runtime;'], ...structs);
}

export function compiledType(kernels: Kernels, type: 'float' | 'double'): string {
  return `Compiled<kernels::${kernels[type === 'double' ? 0 : kernels.length - 1].name}, ${type}>`;
}

/** For the namespace `runtime`. */
export function kernelInstances(kernels: Kernels): string[] {
  return (['double', 'float'] as const).map((type) => `template struct ${compiledType(kernels, type)};`);
}
