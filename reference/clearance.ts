import { partsOf, testedPairs } from '../robots/collision/parts.ts';
import { FAR, type Scene } from '../robots/collision/scene.ts';
import type { CollisionModel, Robot, Sphere } from '../robots/model.ts';
import { bodyTransforms } from './bodies.ts';
import { bodyPoses, linkPose } from './kinematics.ts';
import { addScaled, scaled, zeros } from './matrix.ts';
import { fkVjp } from './products.ts';
import { distanceOfPoints, leastDistanceFrom, type Separation, separationFrom, separationOfPoints } from './solids.ts';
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

export function rosterOf(robot: Robot): Roster {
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

  couldKeep(distance: number): boolean {
    return distance <= this.least + this.within;
  }

  offer({ distance: between, direction }: Separation, sphere: Sphere, other: Gap['other'], centre: Vector): void {
    const distance = between - sphere.radius - (typeof other === 'number' ? 0 : other.radius);
    if (!this.couldKeep(distance)) return;
    this.least = Math.min(this.least, distance);
    this.#gaps.push({ distance, direction, sphere, other, centre });
  }

  get gaps(): Gap[] {
    const kept = this.#gaps.filter(({ distance }) => this.couldKeep(distance));
    return kept.sort((a, b) => a.distance - b.distance);
  }
}

/** Every sphere, and its centre in the world. */
export function sphereCentres(robot: Robot, q: Vector): { spheres: readonly Sphere[]; centres: Vector[] } {
  const { spheres } = rosterOf(robot);
  const bodies = bodyPoses(robot, bodyTransforms(robot, q));
  const poses = robot.links.map((link) => linkPose(link, bodies));
  return { spheres, centres: spheres.map(({ link, centre }) => pointToOuter(poses[link], centre)) };
}

function distancesOfPairs({ spheres, pairs }: Roster, centres: readonly Vector[]): Float64Array {
  const distances = new Float64Array(pairs.length);
  for (let pair = 0; pair < pairs.length; pair++) {
    const [i, j] = pairs[pair];
    distances[pair] = distanceOfPoints(centres[i], centres[j]) - spheres[i].radius - spheres[j].radius;
  }
  return distances;
}

/** The signed distance of every tested pair of spheres. */
export function selfDistances(robot: Robot, q: Vector): Float64Array {
  return distancesOfPairs(rosterOf(robot), sphereCentres(robot, q).centres);
}

/** The narrowest gap on each side, and then those that are at most `within` wider. */
export function narrowestGaps(robot: Robot, q: Vector, scene: Scene, within = 0): BySide<Gap[]> {
  const [roster, { spheres, centres }] = [rosterOf(robot), sphereCentres(robot, q)];
  const [environment, self] = [new Narrowest(within), new Narrowest(within)];
  for (const [index, obstacle] of scene.entries()) {
    const [atLeast, measure] = [leastDistanceFrom(obstacle), separationFrom(obstacle)];
    // The last spheres are an arm's hand, which most often is the nearest.
    for (let i = centres.length - 1; i >= 0; i--) {
      if (environment.couldKeep(atLeast(centres[i]) - spheres[i].radius))
        environment.offer(measure(centres[i]), spheres[i], index, centres[i]);
    }
  }
  const distances = distancesOfPairs(roster, centres);
  const widest = distances.reduce((least, distance) => Math.min(least, distance), FAR) + within;
  for (let pair = 0; pair < distances.length; pair++) {
    if (distances[pair] > widest) continue;
    const [i, j] = roster.pairs[pair];
    self.offer(separationOfPoints(centres[i], centres[j]), spheres[i], spheres[j], centres[i]);
  }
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
