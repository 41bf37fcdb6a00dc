import { pullBack } from '../../dynamics/differentiate.ts';
import type { Pose } from '../../ir/algebra/pose.ts';
import { addVectors, scale, type Vector } from '../../ir/algebra/vector.ts';
import { mul, selectLess, sub } from '../../ir/graph/arithmetic.ts';
import type { Scalar } from '../../ir/graph/graph.ts';
import { type Buffer, packedRecords, type Shape } from '../../ir/program/buffer.ts';
import { type Index, plus } from '../../ir/program/indices.ts';
import { indexTable, sumOver } from '../../ir/program/patterns.ts';
import type { Program } from '../../ir/program/program.ts';
import { POSE, VECTOR } from '../../ir/program/shapes.ts';
import type { Gap } from './search.ts';
import { unit } from './solids.ts';
import { partPoses, type Spheres } from './spheres.ts';

/** A point and a weight, which a pose's rotation and translation multiply. */
const POINT: Shape<Vector> = { ...VECTOR, width: 4 };

function isSame(a: Scalar, b: Scalar): Scalar {
  const apart = sub(a, b);
  return selectLess(mul(apart, apart), 0.25, 1, 0);
}

/** The gradient of a gap's width by the entries of one part's pose, times `weight`. */
function byPose(program: Program, spheres: Spheres, part: Index, gap: Gap, weight: Scalar): Pose {
  const start = indexTable(program, 'first_sphere', spheres.starts);
  const [x, y, z, sign] = sumOver(program, 'sphere', POINT, start(part), start(plus(part, 1)), (sphere) => {
    const number = spheres.number(sphere);
    return scale([...spheres.inPart(sphere).centre, 1], sub(isSame(number, gap.first), isSame(number, gap.second)));
  });
  const direction = scale(unit(gap.direction), weight);
  return { rotation: direction.map((along) => scale([x, y, z], along)), translation: scale(direction, sign) };
}

/** Runs the passes for the gradient of a weighted sum of gaps, which `terms` loads. */
export function gradientOfGaps(
  program: Program,
  spheres: Spheres,
  terms: () => readonly (readonly [Gap, Scalar])[],
  out: { readonly dq: Buffer; readonly dparameters?: Buffer },
): void {
  const weights = program.scratch('by_pose', POSE.width * spheres.parts.length);
  program.pass("The gradient by each link's pose", () => {
    program.parallel('part', spheres.parts.length, (part) => {
      const shares = terms().map(([gap, weight]) => POSE.pack(byPose(program, spheres, part, gap, weight)));
      packedRecords(weights, POSE).store(part, POSE.unpack(shares.reduce(addVectors)));
    });
  });
  pullBack(program, program.input('q'), partPoses, [], weights, { ...out, inputs: [] });
}
