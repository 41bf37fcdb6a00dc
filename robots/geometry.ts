import type { Matrix3, Placement, Vector3 } from './model.ts';

export const zeroVector: Vector3 = [0, 0, 0];

export const identityRotation: Matrix3 = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const identityPlacement: Placement = { rotation: identityRotation, translation: zeroVector };

/** How far a right angle printed with 15 digits lies from the true one. Anything further off is meant as written. */
const rounding = 5e-15;

/** Generators fold exact zeros and ones, so a sine or cosine that is one but for rounding is made one. */
function exact(entry: number): number {
  if (Math.abs(entry) < rounding) return 0;
  return Math.abs(Math.abs(entry) - 1) <= 2 * Number.EPSILON ? Math.sign(entry) : entry;
}

export function vector(entry: (index: number) => number): Vector3 {
  // Adding zero turns -0 into 0.
  return [entry(0) + 0, entry(1) + 0, entry(2) + 0];
}

export function matrix(entry: (row: number, column: number) => number): Matrix3 {
  return [vector((c) => entry(0, c)), vector((c) => entry(1, c)), vector((c) => entry(2, c))];
}

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return vector((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3] + 0);
}

export function scale(a: Vector3, factor: number): Vector3 {
  return vector((i) => a[i] * factor);
}

export function transpose(a: Matrix3): Matrix3 {
  return matrix((r, c) => a[c][r]);
}

export function multiply(a: Matrix3, b: Matrix3): Matrix3 {
  return matrix((r, c) => a[r][0] * b[0][c] + a[r][1] * b[1][c] + a[r][2] * b[2][c]);
}

export function rotate(rotation: Matrix3, a: Vector3): Vector3 {
  return vector((i) => dot(rotation[i], a));
}

/** `direction` at length one, or undefined where it has no length. */
export function unit(direction: Vector3): Vector3 | undefined {
  const length = Math.hypot(...direction);
  return length === 0 ? undefined : vector((i) => exact(direction[i] / length));
}

function chain(...rotations: Matrix3[]): Matrix3 {
  const product = rotations.reduce(multiply);
  return matrix((r, c) => exact(product[r][c]));
}

/** `axis` is a unit vector. */
export function rotationAbout(axis: Vector3, angle: number): Matrix3 {
  const [sine, cosine] = [exact(Math.sin(angle)), exact(Math.cos(angle))];
  return matrix((r, c) => {
    const along = axis[r] * axis[c];
    if (r === c) return exact(along + cosine * (1 - along));
    return exact(along * (1 - cosine) + ((r + 1) % 3 === c ? -sine : sine) * axis[3 - r - c]);
  });
}

/** From x y z w, of any length but zero. */
export function rotationOfQuaternion([x, y, z, w]: readonly number[]): Matrix3 {
  return rotationAbout(unit([x, y, z]) ?? identityRotation[0], 2 * Math.atan2(Math.hypot(x, y, z), w));
}

function axisRotations(angles: Vector3): Matrix3[] {
  return identityRotation.map((axis, i) => rotationAbout(axis, angles[i]));
}

/** Rz Ry Rx: roll, pitch and yaw about the fixed axes. */
export function rotationRpy(angles: Vector3): Matrix3 {
  return chain(...axisRotations(angles).reverse());
}

/** Rx Ry Rz: turns about the moving axes. */
export function rotationXyz(angles: Vector3): Matrix3 {
  return chain(...axisRotations(angles));
}

export function transformPoint({ rotation, translation }: Placement, point: Vector3): Vector3 {
  return vector((i) => dot(rotation[i], point) + translation[i]);
}

/** Where `inner`, which is given in the frame that `outer` places, sits in the frame around that. */
export function compose(outer: Placement, inner: Placement): Placement {
  const translation = transformPoint(outer, inner.translation);
  const noise = 2 * Number.EPSILON * Math.hypot(...inner.translation);
  return {
    rotation: chain(outer.rotation, inner.rotation),
    translation: vector((i) => (Math.abs(translation[i]) < noise ? 0 : translation[i])),
  };
}

export function isIdentity({ rotation, translation }: Placement): boolean {
  return rotation.every((row, r) => translation[r] === 0 && row.every((entry, c) => entry === (r === c ? 1 : 0)));
}
