// What rounding may do to a least distance and its gradient. Nudging the result would not tell: the gradient jumps
// where two gaps are equally narrow, and a distance near zero is a difference of far larger lengths.

import type { PortValues } from '../../generators/ir/program/workload.ts';
import { type BySide, type Gap, gapRates, narrowestGaps, sphereCentres } from '../../reference/clearance.ts';
import { addScaled, unitVector, zeros } from '../../reference/matrix.ts';
import { separationFrom, separationOfPoints } from '../../reference/solids.ts';
import type { Vector } from '../../reference/spatial.ts';
import { type Scene, sceneIn } from '../../robots/collision/scene.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Robot } from '../../robots/model.ts';
import { largest } from './largest.ts';
import { NUDGE, nudgeRobot } from './nudge.ts';

/** A gradient that rounding can move by more than this, in metres for a radian, is not judged. */
const MOST_SPREAD = 0.01;

/** The largest length that goes into a centre, or by which one answers to a relative change of the robot's figures. */
function lengthsIn(robot: Robot, q: Vector, draw: Draw): number {
  const { spheres, centres } = sphereCentres(robot, q);
  const moved = sphereCentres(nudgeRobot(robot, draw), q).centres;
  const own = centres.map((centre, i) =>
    Math.max(largest(centre) + spheres[i].radius, largest(moved[i], centre) / NUDGE),
  );
  return largest(own);
}

function lengthsOfOther(scene: Scene, gap: Gap | undefined): number {
  const obstacle = typeof gap?.other === 'number' ? scene[gap.other] : undefined;
  return obstacle ? largest([...obstacle.position, ...obstacle.dimensions]) : 0;
}

/** The gap's direction, and those that it has where its sphere is `shift` off along any axis. */
function directionsNear(scene: Scene, gap: Gap, shift: number): Vector[] {
  const { sphere, other, centre, distance, direction } = gap;
  const measure =
    typeof other === 'number'
      ? separationFrom(scene[other])
      : (point: Vector) =>
          separationOfPoints(point, addScaled(centre, direction, -(distance + sphere.radius + other.radius)));
  const points = [0, 1, 2].flatMap((axis) => [shift, -shift].map((by) => addScaled(centre, unitVector(3, axis), by)));
  return [direction, ...points.map((point) => measure(point).direction)];
}

/** How far from the narrowest gap's gradient another is, which a kernel could rightly give. */
function spreadOf(robot: Robot, q: Vector, scene: Scene, gaps: readonly Gap[], shift: number): number {
  const gradients = gaps.flatMap((gap) => {
    const alongAxes = [0, 1, 2].map((axis) => gapRates(robot, q, { ...gap, direction: unitVector(3, axis) }));
    const rows = alongAxes.map(({ dq, dparameters }) => [...dq, ...dparameters]);
    return directionsNear(scene, gap, shift).map((direction) =>
      rows.reduce((total, row, axis) => addScaled(total, row, direction[axis]), zeros(rows[0].length)),
    );
  });
  return largest(gradients.map((gradient) => largest(gradient, gradients[0])));
}

/**
 * The tolerance of each output, by its name. `relative` is that of a well-conditioned output. A gradient that has no
 * one value has no finite one.
 */
export function gapTolerances(
  robot: Robot,
  { q, scene: numbers, weights = [0, 0] }: PortValues,
  outputs: readonly string[],
  relative: number,
  draw: Draw,
): number[] {
  const [scene, own] = [sceneIn(numbers), lengthsIn(robot, q, draw)];
  const furthest = largest(scene.flatMap(({ position, dimensions }) => [...position, ...dimensions]));
  const found = narrowestGaps(robot, q, scene, 2 * relative * (own + furthest));
  const hasGradient = outputs.some((name) => !(name in found));
  const ofSide = (candidates: readonly Gap[]): { distance: number; gradient: number } => {
    const errorOf = (gap?: Gap): number => relative * (own + lengthsOfOther(scene, gap));
    const [first] = candidates;
    const gaps = candidates.filter((gap) => gap.distance <= first.distance + errorOf(first) + errorOf(gap));
    const distance = largest([errorOf(first), ...gaps.map(errorOf)]);
    const spread = hasGradient ? spreadOf(robot, q, scene, gaps, distance) : 0;
    // A slide's entry is part of a unit vector, and a turn's has a lever.
    return {
      distance,
      gradient: spread > MOST_SPREAD * Math.max(1, own) ? Infinity : spread + relative * Math.max(1, own),
    };
  };
  const { environment, self }: BySide<ReturnType<typeof ofSide>> = {
    environment: ofSide(found.environment),
    self: ofSide(found.self),
  };
  const weighted = Math.abs(weights[0]) * environment.gradient + Math.abs(weights[1]) * self.gradient;
  const byName: Readonly<Record<string, number>> = {
    environment: environment.distance,
    self: self.distance,
    denvironment: environment.gradient,
    dself: self.gradient,
  };
  return outputs.map((name) => byName[name] ?? weighted);
}
