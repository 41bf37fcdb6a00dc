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

export function separationOfPoints(point: Vector, from: Vector): Separation {
  const [x, y, z] = [point[0] - from[0], point[1] - from[1], point[2] - from[2]];
  const distance = Math.sqrt(x * x + y * y + z * z);
  return { distance, direction: distance > 0 ? [x / distance, y / distance, z / distance] : [0, 0, 0] };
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
