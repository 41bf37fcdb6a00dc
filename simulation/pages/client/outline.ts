// An obstacle as it falls on the screen.

import { addScaled, innerProduct } from '../../../reference/matrix.ts';
import { basePose } from '../../../reference/quaternion.ts';
import { pointToOuter, rotate, type Vector } from '../../../reference/spatial.ts';
import type { Obstacle } from '../../../robots/collision/scene.ts';
import type { Projection } from './camera.ts';

/** A flat piece of a solid's surface, in the world. */
interface Face {
  readonly corners: readonly Vector[];
  readonly normal: Vector;
  /** It is one strip of a round side, so its edges are not the solid's. */
  readonly isStrip?: boolean;
}

const STRIPS = 32;

const circle = (count: number): Vector[] =>
  Array.from({ length: count }, (_, k) => [Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count)]);

function boxFaces(sides: Vector): Face[] {
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((sign) => ({
      normal: [0, 0, 0].with(axis, sign),
      corners: [
        [1, 1],
        [1, -1],
        [-1, -1],
        [-1, 1],
      ].map((across) => across.toSpliced(axis, 0, sign).map((side, k) => (side * sides[k]) / 2)),
    })),
  );
}

function cylinderFaces([height, radius]: Vector): Face[] {
  const [low, high] = [-1, 1].map((end) =>
    circle(STRIPS).map(([x, y]) => [radius * x, radius * y, (end * height) / 2]),
  );
  const normals = circle(2 * STRIPS);
  return [
    { corners: low, normal: [0, 0, -1] },
    { corners: high, normal: [0, 0, 1] },
    ...low.map((corner, k) => ({
      corners: [corner, low[(k + 1) % STRIPS], high[(k + 1) % STRIPS], high[k]],
      normal: [...normals[2 * k + 1], 0],
      isStrip: true,
    })),
  ];
}

/** A sphere has none. */
export function facesOf({ type, position, orientation, dimensions }: Obstacle): Face[] {
  const pose = basePose([...position, ...orientation]);
  return { box: boxFaces, cylinder: cylinderFaces, sphere: () => [] }[type](dimensions).map((face) => ({
    ...face,
    corners: face.corners.map((corner) => pointToOuter(pose, corner)),
    normal: rotate(pose, face.normal),
  }));
}

/** The corners of the box about a sphere that lie furthest apart along each axis. */
export function extremesOf(centre: Vector, radius: number): Vector[] {
  return [0, 1, 2].flatMap((axis) => [-1, 1].map((sign) => addScaled(centre, [0, 0, 0].with(axis, sign), radius)));
}

/** What of a solid faces the viewer. */
export interface Outline {
  /** `light` goes from 0 for a side that looks down to 1 for one that looks up. */
  readonly patches: readonly { readonly path: Path2D; readonly light: number }[];
  readonly edges: Path2D;
  /** Whether it may touch a disc on the screen. */
  isNear(x: number, y: number, radius: number): boolean;
}

function trace(path: Path2D, pixels: readonly Vector[]): Path2D {
  path.moveTo(pixels[0][0], pixels[0][1]);
  for (const [x, y] of pixels.slice(1)) path.lineTo(x, y);
  path.closePath();
  return path;
}

export function outlineOf({ position, dimensions }: Obstacle, faces: readonly Face[], view: Projection): Outline {
  const [x, y] = view.project(position);
  const reach = view.scale * Math.hypot(...dimensions);
  const isNear: Outline['isNear'] = (left, top, radius) => Math.hypot(left - x, top - y) < reach + radius;
  const edges = new Path2D();
  if (faces.length === 0) {
    edges.arc(x, y, reach, 0, 2 * Math.PI);
    return { patches: [{ path: edges, light: 0.5 }], edges, isNear };
  }
  const isSeen = ({ normal }: Face): boolean => innerProduct(normal, view.axes[2]) > 0;
  const [side, strips] = [new Path2D(), faces.filter(({ isStrip }) => isStrip)];
  for (const [k, strip] of strips.entries()) {
    const pixels = strip.corners.map(view.project);
    if (isSeen(strip) !== isSeen(strips.at(k - 1) as Face)) trace(edges, [pixels[0], pixels[3]]);
    if (!isSeen(strip)) continue;
    trace(side, pixels);
    for (const rim of [0, 2]) trace(edges, pixels.slice(rim, rim + 2));
  }
  const flats = faces
    .filter((face) => !face.isStrip && isSeen(face))
    .map(({ corners, normal }) => ({
      path: trace(new Path2D(), corners.map(view.project)),
      light: 0.5 + 0.4 * normal[2] + 0.25 * innerProduct(normal, view.axes[0]),
    }));
  for (const { path } of flats) edges.addPath(path);
  return { patches: [...flats, { path: side, light: 0.5 }], edges, isNear };
}
