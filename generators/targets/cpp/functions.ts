import { OBSTACLE } from '../../../robots/collision/scene.ts';
import type { Robot } from '../../../robots/model.ts';
import { fileText, filled, indented, inNamespace, listed, paragraphs } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';
import type { LibraryNames } from './identity.ts';
import type { Argument, Routine } from './routines.ts';

const ARRAYS_NOTE = [
  '/// An array is a pointer, a C array, or anything with data() and size(), such as std::vector or a plain Eigen vector,',
  '/// matrix or block. Matrices are stored by columns. An array of the wrong size or layout, or an output that overlaps',
  '/// another array, gives std::invalid_argument.',
];

const SCENE_NOTE = `a Scene, or the number of obstacles and then ${OBSTACLE.size} entries for each`;

function typeName({ name }: Argument): string {
  return `${name.replace(/(?:^|_)([a-z])/g, (_, letter: string) => letter.toUpperCase())}Array`;
}

function shapeText({ rows, columns }: Argument): string {
  return columns === 1 ? `${rows} ${rows === 1 ? 'entry' : 'entries'}` : `${rows} x ${columns}`;
}

function docComment({ description, inputs, outputs }: Routine, isBatch: boolean): string[] {
  const parameter = (way: string, argument: Argument): string =>
    `/// @param[${way}] ${argument.name} ${argument.isScene ? SCENE_NOTE : shapeText(argument) + (isBatch ? ' for each problem' : '')}`;
  return [
    ...filled(commentText(description).split(' '), '/// '),
    ...(isBatch ? ['/// @param count the number of problems'] : []),
    ...inputs.map((argument) => parameter('in', argument)),
    ...outputs.map((argument) => parameter('out', argument)),
    `/// @param settings gravity${isBatch ? ', parameters and threads' : ' and parameters'}`,
  ];
}

function functionText(routine: Routine, hasParameters: boolean, isBatch: boolean): string[] {
  const { name, inputs, outputs, kernels } = routine;
  const count = isBatch ? ', count' : '';
  const ports = (scalar: string, list: readonly Argument[]): string[] =>
    list.map(({ name, rows, columns, isScene }) =>
      isScene
        ? `runtime::scene_port<Scalar>(${name})`
        : `runtime::port<${scalar}>("${name}", ${name}, ${rows}, ${columns}${count})`,
    );
  const array = (scalar: string, variable: string, entries: readonly string[]): string[] => [
    `const runtime::Strided<${scalar}> ${variable}[] = {`,
    ...entries.map((entry) => `    ${entry},`),
    '};',
  ];
  const parameters = hasParameters ? [`runtime::parameters_of(settings${count})`] : [];
  const types = ['Scalar', ...kernels.map((kernel) => `kernels::${kernel.name}`)].join(', ');
  const call = isBatch
    ? listed(
        `runtime::call_batch<${types}>(`,
        ['count', 'inputs', 'outputs', 'settings.gravity', 'settings.threads'],
        ');',
      )
    : listed(`runtime::call<${types}>(`, ['inputs', 'outputs', 'settings.gravity'], ');');
  const templateParameters = [...inputs, ...outputs].map((argument) => `class ${typeName(argument)}`);
  const declared = [
    ...(isBatch ? ['std::size_t count'] : []),
    ...inputs.map((argument) => `const ${typeName(argument)}& ${argument.name}`),
    ...outputs.map((argument) => `${typeName(argument)}&& ${argument.name}`),
    'const Settings<Scalar>& settings = {}',
  ];
  return [
    ...docComment(routine, isBatch),
    ...listed('template <', [...templateParameters, `class Scalar = runtime::ScalarOf<${typeName(outputs[0])}>`], '>'),
    ...listed(`void ${name}(`, declared, ') {'),
    ...indented(array('const Scalar', 'inputs', [...ports('const Scalar', inputs), ...parameters])),
    ...indented(array('Scalar', 'outputs', ports('Scalar', outputs))),
    ...indented(call),
    '}',
  ];
}

/** dynamics.hpp: the functions for one problem. */
export function dynamicsHeader(robot: Robot, routines: readonly Routine[], names: LibraryNames): string {
  const hasScene = routines.some(({ inputs }) => inputs.some(({ isScene }) => isScene));
  const declarations = routines.flatMap(({ kernels }) => kernels.map(({ name }) => `struct ${name};`));
  const functions = routines.map((routine) => functionText(routine, robot.parameters.length > 0, false));
  return fileText(
    [
      '/// @file',
      `/// The dynamics of ${commentText(robot.name)}, one problem to a call. No call allocates, and any may run beside any other.`,
      '/// For a scalar type other than float and double, include any_scalar.hpp.',
      '///',
      ...ARRAYS_NOTE,
      '#pragma once',
    ],
    ['#include "runtime/call.hpp"', ...(hasScene ? ['#include "scene.hpp"'] : []), '#include "settings.hpp"'],
    inNamespace(names.namespace, paragraphs(inNamespace('kernels', declarations), ...functions)),
  );
}

/** batch.hpp: the same functions for many problems. */
export function batchHeader(robot: Robot, routines: readonly Routine[], names: LibraryNames): string {
  const functions = routines.map((routine) => functionText(routine, robot.parameters.length > 0, true));
  return fileText(
    [
      '/// @file',
      `/// The dynamics of ${commentText(robot.name)} for any number of problems, on vector lanes and threads, in float or double.`,
      '/// Each array holds one problem after another, and needs no special alignment.',
      '///',
      ...ARRAYS_NOTE,
      '#pragma once',
    ],
    ['#include "dynamics.hpp"'],
    inNamespace(`${names.namespace}::batch`, paragraphs(...functions)),
  );
}
