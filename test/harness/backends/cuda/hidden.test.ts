import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SCRATCH_MACRO } from '../../../../generators/cuda/looped/function.ts';
import { CUDA_VARIANTS } from '../../../../generators/cuda/variants.ts';
import { selectBackend } from '../../../../harness/backends/cuda/backend.ts';
import { mayDiffer } from '../../../../harness/backends/cuda/differing-macros.ts';
import { hiddenFromEmulator } from '../../../../harness/backends/cuda/hidden.ts';
import { runNvcc } from '../../../../harness/backends/cuda/nvcc-command.ts';
import { kernelUnit } from '../../../../harness/backends/cuda/unit.ts';
import { kernelMachine } from '../../../../harness/backends/kernels/machine.ts';
import { seededProblems } from '../../../../harness/check/states.ts';
import { withScratchFolder } from '../../../../harness/toolchain/cache.ts';
import { compile, findHostCompiler } from '../../../../harness/toolchain/compilers.ts';
import { selectWorkloads } from '../../../../harness/workloads/select.ts';
import { ROOT } from '../../../support/cli.ts';
import { columnKernel } from '../../../support/columns.ts';
import { caseRobot } from '../../../support/robots.ts';

const backend = await selectBackend({ backend: 'emulator', arch: 'sm_86' });
const [workload] = selectWorkloads(caseRobot('prismatic-mid-chain'), ['fd']);
const generated = (name) => CUDA_VARIANTS.find((variant) => variant.name === name).generate(workload, 'f32');
const linesHidden = (text) =>
  hiddenFromEmulator({ texts: new Map([['a.cuh', text]]) }).map((place) => Number(place.replace('a.cuh:', '')));

const HOOK = `\n${SCRATCH_MACRO.join('\n')}\n`;
const PART = 'const auto part = TORQUEBENCH_SCRATCH(scratch, 0, 4, "part");';

test.each([
  ['#ifndef __CUDA_ARCH__', [1]],
  ['#if 0\n#elif defined(TORQUEBENCH_EMULATOR)', [2]],
  ['#ifdef CUDART_VERSION\n#if INT_MAX\n#if __has_include(<mma.h>)', [1, 2, 3]],
  ['#define A B\n#define B CHAR_BIT\n#if A', [3]],
  ['#define JOIN(a, b) a##b\n#if JOIN(IN, T_MAX)', [2]],
  ['\n#if\\\ndef __NV\\\nCC__\n%:ifdef cudaStreamDefault\n#if /*\n*/ CUDA_VERSION\nasm("");', [2, 5, 6, 8]],
  ['auto text = R"(" /* )";\nint n = 1\'0; char c = \'"\'; __asm__ volatile("" /* */);', [2]],
  ['if (TEXT(__CUDA_ARCH__)[0] == 95) __syncthreads();', [1]],
  ['__attribute__((no_sanitize("thread"))) void f();', [1]],
  ['#include NAME\n#include </tmp/other.h>\n#include <math.h>\n#include "beside.cuh"', [1, 2]],
  ['#ifndef _GRID_CUH_\n#define SIZE 4\n#if SIZE > 2 && !defined(MY_DEBUG) // __CUDA_ARCH__\nputs("asm");', []],
  [`${HOOK}{ ${PART} part[0] = 1; }\nsizeof(part);\n#ifdef TORQUEBENCH_PROBE`, []],
  [`${HOOK}{ ${PART} if (sizeof(part) > 8) __syncthreads(); }`, [5]],
  [`#define SIZE sizeof(part)${HOOK}{ ${PART} if (SIZE > 8) __syncthreads(); }`, [5]],
  [HOOK.replace('#endif', '#else\n__syncthreads();\n#endif'), [2, 3]],
])('in %j the hidden lines are %j', (text, lines) => {
  expect(linesHidden(text)).toEqual(lines);
});

test('generated kernels hide nothing, unless a macro changes the meaning of their two pieces of PTX', () => {
  const [gradient] = selectWorkloads(workload.robot, ['fd-grad']);
  for (const { name } of CUDA_VARIANTS) {
    const { source } = name === 'branching-column' ? columnKernel(gradient, 'f32') : generated(name);
    expect(linesHidden(source)).toEqual([]);
  }
  expect(linesHidden(`#define result other\n${generated('serial-block').source}`)).toHaveLength(4);
  expect(linesHidden(`#define sqrtf other\n${generated('serial-block').source}`)).toHaveLength(2);
});

test.skipIf(!backend.nvcc)('every macro that the two compilers define differently is known', async () => {
  const outputs = await withScratchFolder(async (cwd) => {
    writeFileSync(join(cwd, 'a.cu'), '#include <cuda.h>\n#include <cooperative_groups.h>\n');
    const checked = [
      '-std=c++17',
      '-DTORQUEBENCH_CHECKED',
      '-fsanitize=thread',
      `-I${join(ROOT, 'cuda/emulator/include')}`,
    ];
    return [
      await compile(await findHostCompiler(), [...checked, '-x', 'c++', '-E', '-dM', 'a.cu'], { cwd }),
      await runNvcc(backend.nvcc, ['-O3', '-E', '-Xcompiler=-dM', 'a.cu'], cwd),
    ];
  });
  const [host, device] = outputs.map(({ stdout }) => new Set(stdout.match(/^#define .*/gm)));
  const differing = [...host, ...device].filter((line) => !host.has(line) || !device.has(line));
  const names = differing.map((line) => /\w+/.exec(line.slice(8))[0]);
  expect(names).toEqual(expect.arrayContaining(['__CUDA_ARCH__', 'TORQUEBENCH_EMULATOR']));
  expect(names.filter((name) => !mayDiffer(name))).toEqual([]);
});

test.skipIf(!backend.nvcc)(
  'a barrier that only the emulator has is a race in the PTX, on lines of the source',
  async () => {
    const kernel = generated('serial-block');
    const problems = seededProblems(workload, 'f32', { count: 9, seed: 1, kinds: ['random'] });
    const findingsOf = async (source) =>
      (await kernelMachine(kernelUnit({ ...kernel, source }, workload, 'f32'), backend)).model.findings(problems, 64);
    expect(await findingsOf(kernel.source)).toEqual([]);

    const cheat = `#ifdef __CUDA_ARCH__\n#define __syncthreads()\n#endif\n${kernel.source}`;
    expect(linesHidden(cheat)).toHaveLength(1);
    const [{ kind, locations }] = await findingsOf(cheat);
    expect(kind).toBe('race');
    expect(locations).toHaveLength(2);
    for (const { file, line, code } of locations)
      expect([file, code]).toEqual(['kernel.cu', cheat.split('\n')[line - 1].trim()]);
  },
);
