import { partsOf, testedPairs } from '../robots/collision/parts.ts';
import { FAR, type Scene } from '../robots/collision/scene.ts';
import type { CollisionModel, Robot, Sphere } from '../robots/model.ts';
import { bodyTransforms } from './bodies.ts';
import { bodyPoses, linkPose } from './kinematics.ts';
import { addScaled, scaled, zeros } from './matrix.ts';
import { fkVjp } from './products.ts';
import { type Separation, separationFrom, separationOfPoints } from './solids.ts';
import { pointToOuter, type Vector } from './spatial.ts';

/** The two things that a robot can hit. */
export interface BySide<Value> {
  readonly environment: Value;
  readonly self: Value;
}

/** Between a sphere and an obstacle, or two spheres. */
export interface Gap extends Separation {
  readonly sphere: Sphere;
  /** An obstacle's place in the scene, or the other sphere. */
  readonly other: number | Sphere;
  /** The sphere's centre in the world. */
  readonly centre: Vector;
}

interface Roster {
  readonly spheres: readonly Sphere[];
  /** By their places among those. */
  readonly pairs: readonly (readonly [number, number])[];
}

const rosters = new WeakMap<CollisionModel, Roster>();

function rosterOf(robot: Robot): Roster {
  const known = robot.collision && rosters.get(robot.collision);
  if (known) return known;
  const parts = partsOf(robot);
  const spheres = parts.flatMap((part) => part.spheres);
  const places = parts.map((part) => part.spheres.map((sphere) => spheres.indexOf(sphere)));
  const pairs = testedPairs(robot, parts).flatMap(([a, b]) =>
    places[a].flatMap((first) => places[b].map((second) => [first, second] as const)),
  );
  rosters.set(robot.collision as CollisionModel, { spheres, pairs });
  return { spheres, pairs };
}

/** Keeps the gaps that are at most `within` wider than the narrowest. */
class Narrowest {
  least = FAR;
  #gaps: Gap[] = [];

  constructor(private readonly within: number) {}

  offer({ distance: between, direction }: Separation, sphere: Sphere, other: Gap['other'], centre: Vector): void {
    const distance = between - sphere.radius - (typeof other === 'number' ? 0 : other.radius);
    if (distance > this.least + this.within) return;
    this.least = Math.min(this.least, distance);
    this.#gaps.push({ distance, direction, sphere, other, centre });
  }

  get gaps(): Gap[] {
    const kept = this.#gaps.filter(({ distance }) => distance <= this.least + this.within);
    return kept.sort((a, b) => a.distance - b.distance);
  }
}

/** The narrowest gap on each side, and then those that are at most `within` wider. */
export function narrowestGaps(robot: Robot, q: Vector, scene: Scene, within = 0): BySide<Gap[]> {
  const { spheres, pairs } = rosterOf(robot);
  const bodies = bodyPoses(robot, bodyTransforms(robot, q));
  const poses = robot.links.map((link) => linkPose(link, bodies));
  const centres = spheres.map(({ link, centre }) => pointToOuter(poses[link], centre));
  const [environment, self] = [new Narrowest(within), new Narrowest(within)];
  for (const [index, measure] of scene.map(separationFrom).entries()) {
    for (const [i, centre] of centres.entries()) environment.offer(measure(centre), spheres[i], index, centre);
  }
  for (const [i, j] of pairs)
    self.offer(separationOfPoints(centres[i], centres[j]), spheres[i], spheres[j], centres[i]);
  return { environment: environment.gaps, self: self.gaps };
}

export function clearance(robot: Robot, q: Vector, scene: Scene = []): BySide<number> {
  const { environment, self } = narrowestGaps(robot, q, scene);
  return { environment: environment[0]?.distance ?? FAR, self: self[0]?.distance ?? FAR };
}

interface GapRates {
  readonly dq: number[];
  readonly dparameters: number[];
}

/** The gradient of a gap's width: that of its spheres' centres, along its direction. */
export function gapRates(robot: Robot, q: Vector, gap: Gap | undefined): GapRates {
  if (!gap) return { dq: zeros(robot.nv), dparameters: zeros(robot.parameters.length) };
  const { sphere, other, direction } = gap;
  const ends = typeof other === 'number' ? [sphere] : [sphere, other];
  const weights = ends.flatMap(({ centre }, end) =>
    [...direction, 0].flatMap((along) => scaled([...centre, 1], end === 0 ? along : -along)),
  );
  const frames = ends.map(({ link }) => robot.links[link].name);
  const { dq, dparameters } = fkVjp(robot, q, frames, weights);
  return { dq: [...dq], dparameters: [...dparameters] };
}

export function clearanceGradient(robot: Robot, q: Vector, scene: Scene = []): BySide<number[]> {
  const { environment, self } = narrowestGaps(robot, q, scene);
  return { environment: gapRates(robot, q, environment[0]).dq, self: gapRates(robot, q, self[0]).dq };
}

export function clearanceVjp(robot: Robot, q: Vector, scene: Scene, weights: Vector): GapRates {
  const { environment, self } = narrowestGaps(robot, q, scene);
  const [first, second] = [environment, self].map(([gap]) => gapRates(robot, q, gap));
  const mixed = (by: keyof GapRates): number[] => addScaled(scaled(first[by], weights[0]), second[by], weights[1]);
  return { dq: mixed('dq'), dparameters: mixed('dparameters') };
}
