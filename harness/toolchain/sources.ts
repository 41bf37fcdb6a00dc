import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceFiles } from './cache.ts';

/** This module lies deeper in an installed package than in the checkout. */
function packageFolder(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return isRoot ? folder : packageFolder(dirname(folder));
}

const CUDA_FOLDER = join(packageFolder(dirname(fileURLToPath(import.meta.url))), 'cuda');

function read(path: string): [string, string][] {
  const full = join(CUDA_FOLDER, path);
  if (!statSync(full).isDirectory()) return [[path, readFileSync(full, 'utf8')]];
  return readdirSync(full).flatMap((name) => read(`${path}/${name}`));
}

/** The hand-written files or folders under `cuda/`, by their paths relative to it. */
export function cudaSources(...paths: readonly string[]): SourceFiles {
  return Object.fromEntries(paths.flatMap(read));
}

/** The C++ library's hand-written files, by their paths in it. */
export function libraryFiles(): SourceFiles {
  const sources = Object.entries(cudaSources('cpu/library', 'cpu/runtime', 'cpu/planner'));
  return Object.fromEntries(sources.map(([path, text]) => [path.replace(/^cpu\/(library\/)?/, ''), text]));
}
