import { whyUnplannable } from '../../../robots/collision/plannable.ts';
import type { Robot } from '../../../robots/model.ts';
import { plannerRobotHeader } from '../../cpu/planner/header.ts';
import { readsScene, type Workload } from '../../ir/program/workload.ts';
import { fileText, inNamespace } from '../../text/layout.ts';
import { cmakeConfig, cmakeLists } from './cmake.ts';
import { figuresHeader } from './figures.ts';
import { batchHeader, dynamicsHeader } from './functions.ts';
import { type LibraryNames, libraryNames } from './identity.ts';
import { kernelDefinitions, kernelInstances } from './kernels.ts';
import { modelHeader } from './model.ts';
import { libraryReadme } from './readme.ts';
import { type Routine, routinesOf } from './routines.ts';

/** Text by relative path. */
export type Files = Readonly<Record<string, string>>;

/** Only the library's own sources include these. */
const PRIVATE = /\.cpp$|^planner\/|\/(instantiate|lanes|thread_pool|transpose)\.hpp$/;

/** Each library has the runtime in its own namespace, so that several can share a program. */
function adopted(handWritten: Files, { namespace, package: name }: LibraryNames): [string, string][] {
  return Object.entries(handWritten).map(([path, text]) => [
    PRIVATE.test(path) ? `src/${path}` : `include/${name}/${path}`,
    text.replace(/(?<=namespace |::)torquebench\b/g, namespace),
  ]);
}

/** The planner's files get their robot, or are left out. */
function withPlanner(handWritten: Files, robot: Robot, hasPlanner: boolean): Files {
  if (hasPlanner) return { ...handWritten, 'planner/robot.hpp': plannerRobotHeader(robot) };
  return Object.fromEntries(Object.entries(handWritten).filter(([path]) => !path.startsWith('planner')));
}

function kernelHeader(routines: readonly Routine[], { namespace }: LibraryNames): string {
  return fileText(
    ['#pragma once'],
    ['#include "../runtime/kernel.hpp"'],
    inNamespace(`${namespace}::kernels`, kernelDefinitions(routines)),
  );
}

function kernelSource(file: string, routines: readonly Routine[], names: LibraryNames): string {
  return fileText(
    [`#include <${names.package}/kernels/${file}.hpp>`],
    ['#include "runtime/instantiate.hpp"'],
    inNamespace(
      `${names.namespace}::runtime`,
      routines.flatMap(({ kernels }) => kernelInstances(kernels)),
    ),
  );
}

function anyScalarHeader(files: readonly string[]): string {
  return fileText(
    [
      '/// @file',
      "/// Lets the functions of dynamics.hpp take any scalar type, such as Eigen's AutoDiffScalar. The type needs a",
      '/// default constructor, one from double, + - * / and <, and sin, cos and sqrt in its own namespace.',
      '#pragma once',
    ],
    ['#include "dynamics.hpp"', ...files.map((file) => `#include "kernels/${file}.hpp"`)],
  );
}

/** A CMake project. `handWritten` is cuda/cpu/library/, with cuda/cpu/runtime/ laid over its `runtime` folder, and cuda/cpu/planner/. */
export function cppLibrary(
  robot: Robot,
  workloads: readonly Workload[],
  handWritten: Files,
  namespace?: string,
): Files {
  const names = libraryNames(robot, namespace);
  const routines = routinesOf(workloads, names);
  const kernelFiles = [...new Set(routines.map(({ file }) => file))];
  const include = `include/${names.package}`;
  const hasPlanner = workloads.some(readsScene) && !whyUnplannable(robot);
  const runtime = adopted(withPlanner(handWritten, robot, hasPlanner), names);
  const kernels = kernelFiles.flatMap((file): [string, string][] => {
    const own = routines.filter((routine) => routine.file === file);
    return [
      [`${include}/kernels/${file}.hpp`, kernelHeader(own, names)],
      [`src/${file}.cpp`, kernelSource(file, own, names)],
    ];
  });
  const sourcesOf = (files: [string, string][]): string[] =>
    files.map(([path]) => path).filter((path) => path.endsWith('.cpp'));
  return {
    'README.md': libraryReadme(names, routines, hasPlanner),
    'CMakeLists.txt': cmakeLists(names, sourcesOf(kernels), sourcesOf(runtime).sort()),
    [`cmake/${names.package}Config.cmake`]: cmakeConfig(names),
    [`${include}/model.hpp`]: modelHeader(robot, names),
    [`${include}/figures.hpp`]: figuresHeader(robot, names),
    [`${include}/dynamics.hpp`]: dynamicsHeader(robot, routines, names),
    [`${include}/batch.hpp`]: batchHeader(robot, routines, names),
    [`${include}/any_scalar.hpp`]: anyScalarHeader(kernelFiles),
    ...Object.fromEntries([...kernels, ...runtime]),
  };
}
