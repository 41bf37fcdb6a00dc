// Reading the scene, whose length and kinds of solid are known only at run time.

import { OBSTACLE, SOLIDS, type SolidType } from '../../../robots/collision/scene.ts';
import { type Pose, quaternionRotation } from '../../ir/algebra/pose.ts';
import type { Vector } from '../../ir/algebra/vector.ts';
import { add, div, dot, mul, selectLess, sub, sum } from '../../ir/graph/arithmetic.ts';
import type { Scalar } from '../../ir/graph/graph.ts';
import { type Buffer, loadVector, slice } from '../../ir/program/buffer.ts';
import { equal, type Index, plus, times } from '../../ir/program/indices.ts';
import type { Builder } from '../../ir/program/program.ts';
import { SCALAR } from '../../ir/program/shapes.ts';
import { UnsuitableError } from '../../ir/program/workload.ts';

/** Above any sum of sound figures, and within a float. */
export const UNSOUND = 1e36;

/** Runs `body` with each obstacle's numbers and its code. */
function eachRecord(builder: Builder, scene: Buffer, body: (record: Buffer, code: Index) => void): void {
  const { wholeNumber } = scene;
  if (!wholeNumber) throw new UnsuitableError("a loop over the scene's obstacles cannot be unrolled");
  builder.loop('obstacle', 0, wholeNumber(0), (obstacle) => {
    const start = builder.named('start', plus(times(OBSTACLE.size, obstacle), 1));
    body(slice(scene, start, OBSTACLE.size), builder.named('code', wholeNumber(start)));
  });
}

/** Runs `body` for each obstacle, in a branch for its kind. All threads and lanes take the same one. */
export function eachObstacle(
  builder: Builder,
  scene: Buffer,
  body: (type: SolidType, pose: Pose, dimensions: Vector) => void,
): void {
  eachRecord(builder, scene, (record, code) => {
    for (const [type, solid] of Object.entries(SOLIDS) as [SolidType, (typeof SOLIDS)[SolidType]][]) {
      builder.when(equal(code, solid.code), () => {
        const rotation = quaternionRotation(loadVector(record, OBSTACLE.orientation, 4));
        const translation = loadVector(record, OBSTACLE.position, 3);
        body(type, { rotation, translation }, loadVector(record, OBSTACLE.dimensions, solid.dimensions));
      });
    }
  });
}

/** At least `UNSOUND`, or NaN, where a figure is one that a search for the least would pass over as free space. */
export function sceneFlaws(builder: Builder, scene: Buffer): Scalar {
  const ifNegative = (value: Scalar): Scalar => selectLess(value, 0, UNSOUND, value);
  const unlessZero = (value: Scalar): Scalar => selectLess(0, mul(value, value), UNSOUND, value);
  const [total, uncounted] = [builder.variable('flaws', SCALAR, 0), builder.variable('left', SCALAR, scene.load(0))];
  eachRecord(builder, scene, (record) => {
    const [code, position] = [record.load(0), loadVector(record, OBSTACLE.position, 3)];
    const orientation = loadVector(record, OBSTACLE.orientation, 4);
    const flaws = [
      unlessZero(Object.values(SOLIDS).reduce<Scalar>((product, solid) => mul(product, sub(code, solid.code)), 1)),
      dot(position, position),
      dot(orientation, orientation),
      div(1, dot(orientation, orientation)),
      ...loadVector(record, OBSTACLE.dimensions, 3).map(ifNegative),
    ];
    total.set(add(total.get(), sum(flaws)));
    uncounted.set(sub(uncounted.get(), 1));
  });
  return add(total.get(), unlessZero(uncounted.get()));
}
