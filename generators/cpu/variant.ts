import { readsScene, type Workload } from '../ir/program/workload.ts';
import type { Precision } from '../ir/signature.ts';
import { fileText } from '../text/layout.ts';
import { commentText, scalarType } from '../text/source.ts';
import { cppKernel, traceForCpp } from './kernel.ts';
import { sceneKernel } from './scene-kernel.ts';

interface CpuProgram {
  /** A translation unit with `main`, to be linked with cuda/cpu/driver.cpp and the runtime. */
  readonly source: string;
  readonly flops: number;
}

/** The `cpu` variant: the kernel that the C++ library would hold, behind the driver protocol. */
export function cpuProgram(workload: Workload, precision: Precision): CpuProgram {
  const { lines, flops } = readsScene(workload)
    ? sceneKernel('Kernel', workload)
    : cppKernel('Kernel', traceForCpp(workload, precision));
  const real = scalarType(precision);
  const source = fileText(
    [`// ${commentText(`${workload.robot.name}: ${workload.algorithm.description}`)}`, '#include "cpu/driver.hpp"'],
    ['using namespace torquebench::runtime;'],
    lines,
    [`int main() { return torquebench::serveKernel<${real}>(Kernel::shape, Compiled<Kernel, ${real}>::many); }`],
  );
  return { source, flops };
}
