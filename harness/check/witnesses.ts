// A least distance shows only the one gap that is narrowest. So that a kernel cannot leave out a sphere, a pair or a
// kind of solid, these searches look for states and scenes in which each in turn is the one.

import { type Gap, narrowestGaps, selfDistances, sphereCentres } from '../../reference/clearance.ts';
import { displace } from '../../reference/manifold.ts';
import { zeros } from '../../reference/matrix.ts';
import type { Vector } from '../../reference/spatial.ts';
import { type Obstacle, type Scene, SOLID_TYPES, type SolidType, sceneRoom } from '../../robots/collision/scene.ts';
import type { Draw } from '../../robots/joints/kind.ts';
import type { Robot, Sphere } from '../../robots/model.ts';
import { betweenRivals, overlapping, tightBounds } from './close-calls.ts';
import { pick } from './random.ts';
import { pointFrom, randomObstacle, type Showing, spanOf } from './scenes.ts';
import { configuration } from './states.ts';

/** The share of the robot's span by which a gap must be narrower than the rest: far above a float's tolerance. */
const LEAD = 1e-4;
/** The distances that the search among pairs may work out, and the most states that it may try and keep. */
const PAIR_BUDGET = { distances: 3e7, tried: 20_000, kept: 1024 };
/** The pairs among which the most hopeful gets the next try. */
const RIVALS = 8;
/** For each sphere and kind of solid. Some spheres lie within others, and are never the nearest. */
const ATTEMPTS = 96;
/** The states that are tried in a scene which was made for one sphere, since it may serve others too. */
const TRIED_IN_SCENE = 96;
const MOST_SCENES_OF_A_KIND = 48;

function near(robot: Robot, q: Vector, reach: number, draw: Draw): number[] {
  return displace(
    robot,
    q,
    zeros(robot.nv).map(() => draw(-reach, reach)),
  );
}

/**
 * A state for each pair of spheres that it finds to be the nearest. Every state that is tried becomes the new start
 * for each pair that it brings closer to that. Joint limits are no bar, as they are none to a kernel.
 */
export function nearestPairs(robot: Robot, draw: Draw): { states: Vector[]; pairs: number } {
  const random = (): Vector => configuration(robot, 'random', draw);
  const lead = LEAD * spanOf(robot, random());
  const pairs = selfDistances(robot, random()).length;
  const [behind, starts] = [new Float64Array(pairs).fill(Infinity), Array<Vector>(pairs)];
  const tried =
    pairs === 0 ? 0 : Math.max(256, Math.min(PAIR_BUDGET.tried, 200 * pairs, PAIR_BUDGET.distances / pairs));
  // Most pairs can never be the nearest, so each loses its turns as they bring nothing.
  const failures = new Float64Array(pairs);
  const hopeful = (): Vector => {
    const rivals = Array.from({ length: RIVALS }, () => Math.floor(draw(0, pairs))).filter(
      (pair) => behind[pair] > -lead,
    );
    const doubt = (pair: number): number => (behind[pair] + lead) * (1 + failures[pair]) ** 2;
    const [pair] = rivals.sort((a, b) => doubt(a) - doubt(b));
    if (pair === undefined) return random();
    failures[pair]++;
    return near(robot, starts[pair], 2 ** draw(-6, 1), draw);
  };
  for (let turn = 0; turn < tried; turn++) {
    const q = turn < tried / 4 ? random() : hopeful();
    const distances = selfDistances(robot, q);
    let [least, second] = [Infinity, Infinity];
    for (const distance of distances) {
      second = Math.min(second, Math.max(least, distance));
      least = Math.min(least, distance);
    }
    for (let pair = 0; pair < pairs; pair++) {
      const own = distances[pair] - (distances[pair] === least ? second : least);
      if (own >= behind[pair] || behind[pair] <= -lead) continue;
      behind[pair] = own;
      starts[pair] = q;
    }
  }
  const found = starts.filter((_, pair) => behind[pair] <= -lead);
  const stride = Math.max(1, found.length / PAIR_BUDGET.kept);
  return { states: Array.from({ length: found.length / stride }, (_, i) => found[Math.floor(i * stride)]), pairs };
}

/** The narrowest gap to the scene, where no other sphere is nearly as close. */
function clearWitness(robot: Robot, q: Vector, scene: Scene, lead: number): Gap | undefined {
  const [first, second] = narrowestGaps(robot, q, scene, lead).environment;
  return second ? undefined : first;
}

/** Adds solids that are too far away to matter, so that those that do stand at any place in a list of any length. */
function amongDecoys(scene: Scene, count: number, place: number, span: number, draw: Draw): Scene {
  const decoys = Array.from({ length: count }, () =>
    randomObstacle(pick(SOLID_TYPES, draw), pointFrom(scene[0].position, span * draw(8, 12), draw), span, draw),
  );
  return decoys.toSpliced(place, 0, ...scene);
}

/** A solid beside the sphere, nearer to it than to any other. Later attempts make it smaller and closer. */
function showingOf(robot: Robot, place: number, type: SolidType, span: number, draw: Draw): Showing | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const q = configuration(robot, 'random', draw);
    const { spheres, centres } = sphereCentres(robot, q);
    const size = 0.3 * span * 0.94 ** attempt;
    const position = pointFrom(centres[place], spheres[place].radius + size * draw(0, 1.5), draw);
    const scene = [randomObstacle(type, position, size, draw)];
    if (clearWitness(robot, q, scene, LEAD * span)?.sphere === spheres[place]) return { scene, states: [q] };
  }
  return undefined;
}

/** Scenes in which every sphere that can be is the nearest to a solid of that kind, and the spheres that never were. */
function nearestSpheres(robot: Robot, type: SolidType, span: number, draw: Draw): [Showing[], Sphere[]] {
  const { spheres } = sphereCentres(robot, configuration(robot, 'random', draw));
  const unseen = new Set(spheres);
  const showings: Showing[] = [];
  for (const [place, sphere] of [...spheres.entries()].reverse()) {
    if (!unseen.has(sphere) || showings.length === MOST_SCENES_OF_A_KIND) continue;
    const { scene, states: [start] = [] } = showingOf(robot, place, type, span, draw) ?? {};
    if (!scene) continue;
    const tried = Array.from({ length: TRIED_IN_SCENE }, () => near(robot, start, 2 ** draw(-3, 1), draw));
    const states = [start, ...tried].filter((q) =>
      unseen.delete(clearWitness(robot, q, scene, LEAD * span)?.sphere as Sphere),
    );
    const decoys = showings.length % 7;
    const rivals = betweenRivals(scene[0], LEAD * span);
    showings.push({ scene: amongDecoys(rivals, decoys, Math.floor(draw(0, decoys + 1)), span, draw), states });
  }
  return [showings, [...unseen]];
}

/** Those that a kernel may have a quicker way for: none, a turn about z, a half turn, and a quarter turn about x. */
const PLAIN_TURNS: readonly Obstacle['orientation'][] = [
  [0, 0, 0, 1],
  [0, 0, 0.6, -0.8],
  [0.6, 0.8, 0, 0],
  [Math.SQRT1_2, 0, 0, Math.SQRT1_2],
];

/** The scenes that random ones never are. */
function extremes(robot: Robot, room: number, span: number, draw: Draw): Showing[] {
  const q = configuration(robot, 'random', draw);
  const tip = sphereCentres(robot, q).centres.at(-1) as Vector;
  const solid = (type: SolidType, distance: number, size: number): Scene => [
    randomObstacle(type, pointFrom(tip, distance * span, draw), size * span, draw),
  ];
  const scenes = [
    [],
    solid(pick(SOLID_TYPES, draw), 50, 1),
    ...SOLID_TYPES.flatMap((type) => [solid(type, 0.02, 0.4), solid(type, 0.3, 2)]),
    ...PLAIN_TURNS.flatMap((orientation) =>
      (['box', 'cylinder'] as const).map((type) =>
        betweenRivals({ ...solid(type, 0.3, 0.5)[0], orientation }, LEAD * span),
      ),
    ),
    ...[0, 1].map(() => overlapping(robot, q, span, draw)),
    amongDecoys(solid('cylinder', 0.5, 0.2), 4, 0, span, draw),
    amongDecoys(solid('box', 0.5, 0.2), room - 1, room - 1, span, draw),
  ];
  return scenes.map((scene) => ({ scene, states: [q, ...zeros(7).map(() => near(robot, q, 0.3, draw))] }));
}

/** `given` is the user's scene. */
export function nearestObstacles(
  robot: Robot,
  given: Scene | undefined,
  draw: Draw,
): { showings: Showing[]; unseen: Sphere[] } {
  const span = spanOf(robot, configuration(robot, 'random', draw));
  const byType = SOLID_TYPES.map((type) => nearestSpheres(robot, type, span, draw));
  const tight = tightBounds(robot, span, draw).map(({ scene: [one], states }) => ({
    scene: betweenRivals(one, LEAD * span),
    states,
  }));
  return {
    showings: [...byType.flatMap(([showings]) => showings), ...tight, ...extremes(robot, sceneRoom(given), span, draw)],
    unseen: [...new Set(byType.flatMap(([, unseen]) => unseen))],
  };
}
