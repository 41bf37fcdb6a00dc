import { cppLibrary } from '../../../generators/targets/cpp/library.ts';
import { libraryFiles } from '../../toolchain/sources.ts';
import type { Target } from './target.ts';
import { workloadsToGenerate } from './workloads.ts';

const DEFAULTS = ['rnea', 'fd', 'crba', 'minv', 'rnea-grad', 'fd-grad', 'fk', 'jacobian'];

export const cpp: Target<'cpp', Record<never, never>> = {
  name: 'cpp',
  summary: 'a C++ library',
  options: {},
  async generate(request) {
    const files = cppLibrary(request.robot, workloadsToGenerate(request, DEFAULTS), libraryFiles(), request.namespace);
    return Object.entries(files).map(([path, text]) => ({ path, text }));
  },
};
