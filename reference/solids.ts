// The signed distance from a point to a solid, by the nearest point of its surface.

import type { Obstacle } from '../robots/collision/scene.ts';
import { basePose } from './quaternion.ts';
import { invert, pointToOuter, rotate, type Vector } from './spatial.ts';

export interface Separation {
  /** Negative inside. */
  readonly distance: number;
  /** The unit vector along which it grows, or zero where no one direction does. */
  readonly direction: Vector;
}

export function distanceOfPoints(a: Vector, b: Vector): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export function separationOfPoints(point: Vector, from: Vector): Separation {
  const distance = distanceOfPoints(point, from);
  if (distance === 0) return { distance, direction: [0, 0, 0] };
  const direction = [(point[0] - from[0]) / distance, (point[1] - from[1]) / distance, (point[2] - from[2]) / distance];
  return { distance, direction };
}

const clamped = (value: number, bound: number): number => Math.min(bound, Math.max(-bound, value));

/** The way out through the nearer of the two faces across `axis`. */
function throughFace(point: Vector, axis: number, half: number): Separation {
  const direction = [0, 0, 0].with(axis, point[axis] < 0 ? -1 : 1);
  return { distance: Math.abs(point[axis]) - half, direction };
}

const shortestWayOut = (ways: readonly Separation[]): Separation =>
  ways.reduce((best, way) => (way.distance > best.distance ? way : best));

function fromBox(point: Vector, sides: Vector): Separation {
  const outside = separationOfPoints(
    point,
    point.map((value, axis) => clamped(value, sides[axis] / 2)),
  );
  return outside.distance > 0 ? outside : shortestWayOut(sides.map((side, axis) => throughFace(point, axis, side / 2)));
}

function fromCylinder(point: Vector, [height, radius]: Vector): Separation {
  const { distance: fromAxis, direction } = separationOfPoints(point, [0, 0, point[2]]);
  const [x, y] = fromAxis > radius ? [direction[0] * radius, direction[1] * radius] : point;
  const outside = separationOfPoints(point, [x, y, clamped(point[2], height / 2)]);
  if (outside.distance > 0) return outside;
  return shortestWayOut([{ distance: fromAxis - radius, direction }, throughFace(point, 2, height / 2)]);
}

function fromSphere(point: Vector, [radius]: Vector): Separation {
  const { distance, direction } = separationOfPoints(point, [0, 0, 0]);
  return { distance: distance - radius, direction };
}

/** Gives a quick lower bound on that distance: how far the point is past a face of the box about the obstacle. */
export function leastDistanceFrom({
  type,
  position,
  orientation,
  dimensions: [a, b, c],
}: Obstacle): (point: Vector) => number {
  const x = invert(basePose([...position, ...orientation]));
  const [width, depth, height] = { box: [a / 2, b / 2, c / 2], sphere: [a, a, a], cylinder: [b, b, a / 2] }[type];
  return (p) =>
    Math.max(
      Math.abs(x[0] * p[0] + x[1] * p[1] + x[2] * p[2] + x[9]) - width,
      Math.abs(x[3] * p[0] + x[4] * p[1] + x[5] * p[2] + x[10]) - depth,
      Math.abs(x[6] * p[0] + x[7] * p[1] + x[8] * p[2] + x[11]) - height,
    );
}

/** Gives the separation of any point from the obstacle, both in the world. */
export function separationFrom({ type, position, orientation, dimensions }: Obstacle): (point: Vector) => Separation {
  const pose = basePose([...position, ...orientation]);
  const inverse = invert(pose);
  const measure = { box: fromBox, sphere: fromSphere, cylinder: fromCylinder }[type];
  return (point) => {
    const { distance, direction } = measure(pointToOuter(inverse, point), dimensions);
    return { distance, direction: rotate(pose, direction) };
  };
}
