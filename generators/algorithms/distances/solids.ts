// The signed distance from a point to each kind of solid, in the solid's own frame and without a branch.

import type { SolidType } from '../../../robots/collision/scene.ts';
import { scale, type Vector } from '../../ir/algebra/vector.ts';
import { div, dot, mul, neg, selectLess, sqrt, sub } from '../../ir/graph/arithmetic.ts';
import type { Scalar } from '../../ir/graph/graph.ts';

interface Solid {
  /** From MoveIt's dimensions, what the other two take. */
  extents(dimensions: Vector): Vector;
  distance(point: Vector, extents: Vector): Scalar;
  /** The unit vector along which that grows. */
  direction(point: Vector, extents: Vector): Vector;
}

const hasSign = (a: Scalar): boolean => typeof a === 'number' || a.operation === 'neg';

/** Signs are pulled outward, since a vector's takes an instruction. */
function larger(a: Scalar, b: Scalar): Scalar {
  return hasSign(a) && hasSign(b) ? neg(selectLess(neg(a), neg(b), neg(a), neg(b))) : selectLess(b, a, a, b);
}

const magnitude = (a: Scalar): Scalar => larger(a, neg(a));

export const lengthOf = (vector: Vector): Scalar => sqrt(dot(vector, vector));

/** Zero stays zero. The bound is far below any length that rounding leaves, and its reciprocal fits a float. */
export const unit = (vector: Vector): Vector => scale(vector, div(1, larger(lengthOf(vector), 1e-18)));

/** `beyond` says how far the point is past each of some faces that are square to each other. */
function pastFaces(beyond: Vector): Scalar {
  const furthest = beyond.reduce(larger);
  return selectLess(0, furthest, lengthOf(beyond.map((part) => larger(part, 0))), furthest);
}

/** Each face's share in the direction: by how far the point is past it, or inside, all to the nearest. */
function sharesOfFaces(beyond: Vector): Vector {
  const furthest = beyond.reduce(larger);
  const outside = unit(beyond.map((part) => larger(part, 0)));
  const inside = beyond.map((part, i) =>
    beyond
      .slice(0, i)
      .reduce<Scalar>((share, earlier) => selectLess(earlier, furthest, share, 0), selectLess(part, furthest, 0, 1)),
  );
  return beyond.map((_, i) => selectLess(0, furthest, outside[i], inside[i]));
}

const towards = (side: Scalar, share: Scalar): Scalar => selectLess(side, 0, neg(share), share);

const pastBox = (point: Vector, halves: Vector): Vector => point.map((part, i) => sub(magnitude(part), halves[i]));

const pastCylinder = ([x, y, z]: Vector, [half, radius]: Vector): Vector => [
  sub(lengthOf([x, y]), radius),
  sub(magnitude(z), half),
];

export const SOLID_SHAPES: Readonly<Record<SolidType, Solid>> = {
  box: {
    extents: (sides) => scale(sides, 0.5),
    distance: (point, halves) => pastFaces(pastBox(point, halves)),
    direction: (point, halves) => sharesOfFaces(pastBox(point, halves)).map((share, i) => towards(point[i], share)),
  },
  sphere: {
    extents: ([radius]) => [radius],
    distance: (point, [radius]) => sub(lengthOf(point), radius),
    direction: unit,
  },
  cylinder: {
    extents: ([height, radius]) => [mul(height, 0.5), radius],
    distance: (point, extents) => pastFaces(pastCylinder(point, extents)),
    direction(point, extents) {
      const [side, cap] = sharesOfFaces(pastCylinder(point, extents));
      return [...scale(unit(point.slice(0, 2)), side), towards(point[2], cap)];
    },
  },
};
