import { OBSTACLE, obstacleNumbers } from '../../../robots/collision/scene.ts';
import type { Robot } from '../../../robots/model.ts';
import { isForceList } from '../../ir/program/arrays.ts';
import { holdsConstraints, readsScene } from '../../ir/program/workload.ts';
import { isScene } from '../../ir/signature.ts';
import { filled, listed } from '../../text/layout.ts';
import { type CFunction, functionFor, type NamedArray, productName } from '../c/functions.ts';
import { describe } from '../c/header.ts';
import { modelLines } from './model.ts';
import { docText, pythonTuple } from './text.ts';

/** The inputs that are keyword arguments, with the expression for what stands in where one is not given. */
const DEFAULTS = new Map<string, (shape: string) => string>([
  ['fext', (shape) => `_np.zeros(${shape})`],
  ['active', (shape) => `_np.ones(${shape})`],
  ['parameters', () => 'parameters'],
]);

/** Where it is as _tensors.py expects: it reads the function's inputs and weights, and gives each input's gradient. */
function productOf(fn: CFunction, all: readonly CFunction[]): CFunction | undefined {
  const product = functionFor(all, productName(fn.workload.algorithm.name));
  if (!product || holdsConstraints(product.workload) !== holdsConstraints(fn.workload)) return undefined;
  const isWeights = ({ port }: NamedArray): boolean => port.name.startsWith('weights');
  const alike = (
    a: readonly NamedArray[],
    b: readonly NamedArray[],
    test: (a: NamedArray, b: NamedArray) => boolean,
  ): boolean => a.length === b.length && a.every((array, i) => test(array, b[i]));
  const [weights, variables] = [product.inputs.filter(isWeights), product.inputs.filter((array) => !isWeights(array))];
  const fits =
    alike(fn.inputs, variables, (a, b) => a.name === b.name) &&
    alike(
      fn.inputs.filter(({ port }) => !isScene(port)),
      product.outputs,
      (a, b) => b.port.name === `d${a.port.name}` && isForceList(a.port, 'inputs') === isForceList(b.port, 'outputs'),
    ) &&
    (weights.length === 1 || alike(fn.outputs, weights, (a, b) => a.shape.join() === b.shape.join()));
  return fits ? product : undefined;
}

function portText({ name, port, shape }: NamedArray, isOptional: boolean): string {
  if (isScene(port)) return `_Port("${name}", (), _counted("scene", scene, scene), is_scene=True)`;
  const fallback = isOptional && DEFAULTS.get(name);
  const fields = [
    `"${name}"`,
    pythonTuple(shape),
    ...(fallback ? [fallback(pythonTuple(shape))] : []),
    ...(port.rows === 'q' && port.columns === undefined ? ['is_position=True'] : []),
    ...(port.perStep ? ['per_step=True'] : []),
  ];
  return `_Port(${fields.join(', ')})`;
}

/** The first input decides the type of the others, so it is always needed. */
const isOptional = ({ name, port }: NamedArray, index: number): boolean =>
  index > 0 && (DEFAULTS.has(name) || isScene(port));

const objectOf = ({ name }: CFunction): string => `_${name}_function`;

function objectLines(fn: CFunction, product?: CFunction): string[] {
  const [inputs, outputs] = [
    fn.inputs.map((array, i) => portText(array, isOptional(array, i))),
    fn.outputs.map((array) => portText(array, false)),
  ];
  return [
    `${objectOf(fn)} = _Function(`,
    `    "${fn.name}",`,
    '    _tree,',
    ...listed('    [', inputs, '],'),
    ...listed('    [', outputs, '],'),
    ...(product ? [`    product=${objectOf(product)},`] : []),
    ')',
  ];
}

function functionLines(fn: CFunction, hasBackward: boolean): string[] {
  const parameters = [
    ...fn.inputs.flatMap((array, i) => (isOptional(array, i) ? [] : `${array.name}: Array`)),
    '*',
    'gravity: float = gravity',
    ...fn.inputs
      .filter(isOptional)
      .map(({ name, port }) => `${name}: ${isScene(port) ? 'Any' : 'Array | None'} = None`),
  ];
  const result = fn.outputs.length === 1 ? 'Array' : `tuple[${fn.outputs.map(() => 'Array').join(', ')}]`;
  const shapes = (arrays: readonly NamedArray[]): string[] =>
    arrays.map(
      ({ name, port, shape }) =>
        `        ${name}: (${(isScene(port) ? ['obstacles', OBSTACLE.size] : ['...', ...shape]).join(', ')})`,
    );
  const passed = fn.inputs.map(({ name, port }) =>
    isScene(port) ? `_counted("${fn.name}", ${name}, ${fn.inputs[0].name})` : name,
  );
  const summary = `"""${docText(describe(fn))}${hasBackward ? ' It has a backward pass.' : ''}`;
  return [
    ...listed(`def ${fn.name}(`, parameters, `) -> ${result}:`),
    ...filled(summary.split(' '), '    '),
    '',
    '    Args:',
    ...shapes(fn.inputs),
    "        gravity: The magnitude, along the model's own direction.",
    '',
    '    Returns:',
    ...shapes(fn.outputs),
    '    """',
    ...listed(`    return ${objectOf(fn)}.call(`, ['gravity', ...passed], ')'),
  ];
}

const IMPORTS = `from __future__ import annotations

from typing import Any, Protocol, TypeVar

import numpy as _np

from . import obstacles as obstacles
from ._arguments import Port as _Port, constant as _constant
from ._function import Function as _Function, set_threads as set_threads
from ._joints import Joint as _Joint, Joints as _Joints
from .obstacles import _counted


class _Shaped(Protocol):
    """A NumPy array or a PyTorch tensor, for a type checker that may not find PyTorch."""

    @property
    def shape(self) -> Any: ...

    @property
    def dtype(self) -> Any: ...


Array = TypeVar("Array", bound=_Shaped)`;

const CONVERSIONS = [
  `def to_mujoco(q: Array, qd: Array | None = None, qdd: Array | None = None, u: Array | None = None) -> Any:
    """MuJoCo's qpos, qvel, qacc and qfrc, for those that are given: one, or a tuple.

    Its quaternions have w first, its free joints' linear parts are in the world's axes, and its followers have entries.
    """
    return _tree.to_mujoco(q, qd, qdd, u)`,
  `def from_mujoco(qpos: Array, qvel: Array | None = None, qacc: Array | None = None, qfrc: Array | None = None) -> Any:
    """The other way: q, qd, qdd and u, for those that are given."""
    return _tree.from_mujoco(qpos, qvel, qacc, qfrc)`,
];

function sceneLines(functions: readonly CFunction[]): string[] {
  const workload = functions.map((fn) => fn.workload).find(readsScene);
  if (!workload) return [];
  const rows = (workload.options.scene ?? []).map((obstacle) => `    [${obstacleNumbers(obstacle).join(', ')}],`);
  return [
    '# The obstacles that stand in where a call gives none. `obstacles` makes such rows.',
    'scene: _np.ndarray = _constant([',
    ...rows,
    `]).reshape(-1, ${OBSTACLE.size})`,
    '',
  ];
}

/** __init__.py. */
export function moduleText(robot: Robot, functions: readonly CFunction[]): string {
  const products = new Map(functions.map((fn) => [fn, productOf(fn, functions)]));
  // A product's name is longer than its function's, and it must be defined first.
  const objects = functions.toSorted((a, b) => b.name.length - a.name.length);
  const opening = [
    `"""The dynamics of ${docText(robot.name)}. Generated by torquebench.`,
    '',
    'Each function takes NumPy arrays or PyTorch tensors, all float32 or all float64, and returns the same kind. Leading',
    'dimensions broadcast.',
    '"""',
    '',
    IMPORTS,
    '',
    ...modelLines(robot, functions[0].workload.options),
    '',
    ...sceneLines(functions),
    ...objects.flatMap((fn) => objectLines(fn, products.get(fn))),
  ];
  const definitions = functions.map((fn) => functionLines(fn, products.get(fn) !== undefined).join('\n'));
  return `${[opening.join('\n'), ...definitions, ...CONVERSIONS].join('\n\n\n')}\n`;
}
