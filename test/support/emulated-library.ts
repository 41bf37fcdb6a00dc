import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { rewriteForEmulator } from '../../harness/backends/cuda/rewrite.ts';
import { cudaSources } from '../../harness/toolchain/sources.ts';
import { writeFilesAtomically } from '../../reports/files.ts';
import { scratchFolder } from './cli.ts';

/** The package's CUDA half, on the emulator's runtime. */
export async function emulatedLibrary(library: string): Promise<string> {
  const recipe = JSON.parse(readFileSync(join(library, 'recipe.json'), 'utf8'));
  const [cwd, runtime] = [scratchFolder(), cudaSources('emulator')];
  const own = recipe.files.map((path) => [path, rewriteForEmulator(readFileSync(join(library, path), 'utf8'))]);
  const including = (paths) => paths.map((path) => `#include "${path}"\n`).join('');
  writeFilesAtomically(cwd, {
    ...runtime,
    ...Object.fromEntries(own),
    'runtime.cpp': including(Object.keys(runtime).filter((path) => path.endsWith('.cpp'))),
    'own.cpp': including(recipe.cuda),
  });
  const flags = ['-std=c++17', '-w', '-U_FORTIFY_SOURCE', '-fPIC', '-shared', '-Iemulator/include'];
  // The emulator is made for programs, and its findings place an address by this.
  flags.push('-Wl,--defsym=__executable_start=0');
  await execa('c++', [...flags, 'runtime.cpp', 'own.cpp', '-o', 'emulated.so'], { cwd });
  return join(cwd, 'emulated.so');
}
