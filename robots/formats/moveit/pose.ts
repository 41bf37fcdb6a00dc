import type { Obstacle } from '../../collision/scene.ts';
import { rotationOfQuaternion, transformPoint, vector } from '../../geometry.ts';
import type { Matrix3, Placement } from '../../model.ts';
import type { Field } from './field.ts';

/** Its quaternion has length one. */
export type Pose = Pick<Obstacle, 'position' | 'orientation'>;

export const NO_MOTION: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** A list, or a mapping by these letters. */
function coordinates(field: Field, letters: string[]): number[] {
  if (field.isList || field.isAbsent)
    return field.figures(letters.length, `${letters.length} numbers, ${letters.join(' ')}`);
  return Object.values(field.fields(...letters)).map((entry) => entry.figure());
}

function normalised([x, y, z, w]: readonly number[]): Pose['orientation'] {
  const length = Math.hypot(x, y, z, w);
  return [x / length, y / length, z / length, w / length];
}

function poseOf(place: Field, turn: Field): Pose {
  const [position, quaternion] = [coordinates(place, [...'xyz']), coordinates(turn, [...'xyzw'])];
  if (Math.hypot(...quaternion) === 0)
    turn.refuse('the quaternion has no length. For no rotation, x y z w are 0 0 0 1.');
  return { position: vector((i) => position[i]), orientation: normalised(quaternion) };
}

export function readPose(field: Field): Pose {
  const { position, orientation } = field.fields('position', 'orientation');
  return poseOf(position, orientation);
}

export function readTransform(field: Field): Pose {
  const { translation, rotation } = field.fields('translation', 'rotation');
  return poseOf(translation, rotation);
}

export function isNoMotion({ position, orientation: [x, y, z] }: Pose): boolean {
  return Math.hypot(...position, x, y, z) < 1e-9;
}

/** Where `inner`, which is given in the frame that `outer` places, sits in the frame around that. */
export function composePoses(outer: Pose, inner: Pose): Pose {
  const [[a, b, c, d], [x, y, z, w]] = [outer.orientation, inner.orientation];
  const placement = { rotation: rotationOfQuaternion(outer.orientation), translation: outer.position };
  return {
    position: transformPoint(placement, inner.position),
    orientation: [
      d * x + a * w + b * z - c * y,
      d * y + b * w + c * x - a * z,
      d * z + c * w + a * y - b * x,
      d * w - a * x - b * y - c * z,
    ],
  };
}

/** Each row is a multiple of the quaternion, and the one with the largest diagonal entry keeps the most digits. */
function quaternionOf([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Matrix3): Pose['orientation'] {
  const rows = [
    [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
    [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
    [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
    [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
  ];
  const diagonal = rows.map((row, k) => row[k]);
  return normalised(rows[diagonal.indexOf(Math.max(...diagonal))]);
}

export function poseOfPlacement({ rotation, translation }: Placement): Pose {
  return { position: translation, orientation: quaternionOf(rotation) };
}
