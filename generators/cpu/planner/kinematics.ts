import { matrix } from '../../../robots/geometry.ts';
import type { Robot } from '../../../robots/model.ts';
import { compose, IDENTITY_POSE, type Pose, rotationAbout } from '../../ir/algebra/pose.ts';
import { negVector, scale } from '../../ir/algebra/vector.ts';
import { add, cos, mul, sin } from '../../ir/graph/arithmetic.ts';
import { Graph, type Node, reachable, type Scalar } from '../../ir/graph/graph.ts';
import { atom, type Expression, expressionOf } from '../../text/expressions.ts';
import { CPP } from '../../text/languages.ts';
import { braces, listed } from '../../text/layout.ts';
import { anchorOf } from './hulls.ts';

/** Files write right angles with about ten digits. Folding those moves a sphere by far less than a float's rounding. */
const folded = (entry: number): number => (Math.abs(entry - Math.round(entry)) < 1e-10 ? Math.round(entry) : entry);

/** The function `place`, which gives each body's pose about the anchor, on lanes or on one number. */
export function placeFunction(robot: Robot): string[] {
  const graph = new Graph();
  const known = new Map<Node, Expression>();
  const named = (node: Scalar, name: string): Scalar => {
    known.set(node as Node, atom(name));
    return node;
  };
  let count = 0;
  const statements = (values: readonly Scalar[]): string[] =>
    reachable(values, (node) => known.has(node)).map((node) => {
      const { text } = expressionOf(CPP, node, (arg) => known.get(arg) as Expression);
      named(node, `x${++count}`);
      return `const T x${count} = ${text};`;
    });
  const textOf = (value: Scalar): string =>
    typeof value === 'number' ? `${CPP.constant(value + 0, false)} - T{}` : (known.get(value) as Expression).text;

  const q = Array.from({ length: robot.nq }, (_, entry) => named(graph.input(), `q[${entry}]`));
  const angles: Scalar[] = [];
  const world: Pose = { ...IDENTITY_POSE, translation: negVector(anchorOf(robot)) };
  const poses: Pose[] = [];
  for (const { joint, qIndex, parent, placement } of robot.bodies) {
    const position = add(mul(joint.follows?.multiplier ?? 1, q[qIndex]), joint.follows?.offset ?? 0);
    let motion: Pose = { ...IDENTITY_POSE, translation: scale(joint.axis, position) };
    if (joint.type === 'revolute') {
      const angle = graph.input();
      named(sin(angle), `turns.sines[${angles.length}]`);
      named(cos(angle), `turns.cosines[${angles.length}]`);
      angles.push(position);
      motion = { ...IDENTITY_POSE, rotation: rotationAbout(joint.axis, angle) };
    }
    const fixed = { ...placement, rotation: matrix((row, column) => folded(placement.rotation[row][column])) };
    poses.push(compose(compose(poses[parent] ?? world, fixed), motion));
  }

  const turns = [
    ...statements(angles),
    ...listed('const T angles[] = {', angles.map(textOf), '};'),
    `const Turns<T, ${angles.length}> turns(angles);`,
  ];
  const stores = poses.flatMap(({ rotation, translation }, body) => [
    ...statements([...rotation.flat(), ...translation]),
    ...listed(`poses[${body}] = {`, [`{${rotation.map(row).join(', ')}}`, row(translation)], '};'),
  ]);
  function row(entries: readonly Scalar[]): string {
    return `{${entries.map(textOf).join(', ')}}`;
  }
  return [
    'template <class K, class T>',
    ...braces('inline void place(const T* q, Pose<T>* poses)', [...(angles.length > 0 ? turns : []), ...stores]),
  ];
}
