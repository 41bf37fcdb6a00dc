import { readsScene } from '../../../generators/ir/program/workload.ts';
import { cppLibrary } from '../../../generators/targets/cpp/library.ts';
import { plannerWarnings } from '../../../generators/targets/cpp/planner.ts';
import { libraryFiles } from '../../toolchain/sources.ts';
import type { Target } from './target.ts';
import { workloadsToGenerate } from './workloads.ts';

const DEFAULTS = ['rnea', 'fd', 'crba', 'minv', 'rnea-grad', 'fd-grad', 'fk', 'jacobian'];

export const cpp: Target<'cpp', Record<never, never>> = {
  name: 'cpp',
  summary: 'a C++ library',
  options: {},
  async generate(request) {
    const { robot, namespace, notify } = request;
    const workloads = workloadsToGenerate(request, DEFAULTS);
    // Those that read a scene have warned of the same.
    if (!workloads.some(readsScene)) for (const warning of plannerWarnings(robot)) notify?.(`warning: ${warning}`);
    const files = cppLibrary(robot, workloads, libraryFiles(), namespace);
    return Object.entries(files).map(([path, text]) => ({ path, text }));
  },
};
