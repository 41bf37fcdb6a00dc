import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { test } from 'vitest';
import { findOnPath } from '../../harness/toolchain/compilers.ts';
import { buildClient, CLIENT, expectClientPlans, WARNINGS, writeLibraries } from '../generators/targets/cpp/planner.ts';

test.each(['g++', 'clang++'])('CMake builds the planner under %s', async (compiler) => {
  const cwd = await writeLibraries();
  writeFileSync(
    join(cwd, 'CMakeLists.txt'),
    `cmake_minimum_required(VERSION 3.16)
project(client CXX)
find_package(Threads)
add_subdirectory(gantry)
add_subdirectory(lab_slider)
add_executable(client "${CLIENT}")
target_link_libraries(client gantry::gantry lab_slider::lab_slider Threads::Threads)`,
  );
  await execa('cmake', ['-S', '.', '-B', 'build'], { cwd, env: { CXX: compiler, CXXFLAGS: WARNINGS } });
  await execa('cmake', ['--build', 'build'], { cwd });
  await expectClientPlans(join(cwd, 'build/client'));
});

test.each(['clang++ -O2', 'g++ -O1 -march=native -fsanitize=address,undefined -fno-sanitize-recover=all'])(
  '%s builds it',
  async (line) => {
    await expectClientPlans(await buildClient(await writeLibraries(), line.split(' ')));
  },
);

test.runIf(findOnPath('aarch64-linux-gnu-g++') && findOnPath('qemu-aarch64'))('it plans on ARM', async () => {
  await expectClientPlans(
    'qemu-aarch64',
    await buildClient(await writeLibraries(), ['aarch64-linux-gnu-g++', '-O2', '-static']),
  );
});
