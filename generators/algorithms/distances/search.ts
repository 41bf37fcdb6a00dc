// The search for the narrowest gap to the scene, and within the robot. Each thread takes a share of both.

import { FAR } from '../../../robots/collision/scene.ts';
import {
  addVectors,
  apply,
  applyTransposed,
  IDENTITY,
  subVectors,
  type Vector,
  ZERO,
} from '../../ir/algebra/vector.ts';
import { add, dot, neg, selectLess, sqrt, sub, sum } from '../../ir/graph/arithmetic.ts';
import { Graph, type Scalar } from '../../ir/graph/graph.ts';
import { loadVector, packedRecords, type Records, type Shape, storeVector } from '../../ir/program/buffer.ts';
import { type Index, plus, smaller, times } from '../../ir/program/indices.ts';
import { indexTable, scratchRecords } from '../../ir/program/patterns.ts';
import type { Builder, Program, Variable } from '../../ir/program/program.ts';
import { POSE, SCALAR, struct, VECTOR } from '../../ir/program/shapes.ts';
import { tracedBuffer, unrolledBuilder } from '../../ir/program/unrolled.ts';
import { eachObstacle, sceneFlaws, UNSOUND } from './obstacles.ts';
import { lengthOf, SOLID_SHAPES } from './solids.ts';
import { BALL, type Ball, partPoses, runsOf, type Spheres } from './spheres.ts';

export interface Gap {
  readonly distance: Scalar;
  /** The numbers of its two spheres, where -1 is none. */
  readonly first: Scalar;
  readonly second: Scalar;
  /** Moving the first sphere this way widens it. It may have any length. */
  readonly direction: Vector;
}

const NO_GAP: Gap = { distance: FAR, first: -1, second: -1, direction: ZERO };

/** What is kept of a gap: all of it for a gradient, and otherwise its width alone. */
export const WHOLE_GAP = struct<Gap>({ distance: SCALAR, first: SCALAR, second: SCALAR, direction: VECTOR });
export const WIDTH_ALONE: Shape<Gap> = {
  width: 1,
  pack: ({ distance }) => [distance],
  unpack: ([distance]) => ({ ...NO_GAP, distance }),
};

/** The sides in the order of the search's results. */
export const SIDES = ['environment', 'self'] as const;

/** The gaps that one thread compares in a pass. */
const FAN_IN = 8;

interface Search {
  readonly builder: Builder;
  readonly spheres: Spheres;
  readonly balls: Records<Ball>;
  readonly kept: Shape<Gap>;
  readonly shares: number;
}

function narrowest({ builder, kept }: Search, body: (offer: (gap: Gap) => void) => void): Gap {
  const best: Variable<Gap> = builder.variable('nearest', kept, NO_GAP);
  body((gap) => {
    const known = best.get();
    const others = kept.pack(known);
    best.set(kept.unpack(kept.pack(gap).map((entry, i) => selectLess(gap.distance, known.distance, entry, others[i]))));
  });
  return best.get();
}

/** Runs `body` for one share of `count` tasks. */
function eachOfShare({ builder, shares }: Search, name: string, count: number, share: Index, body: (i: Index) => void) {
  const each = Math.ceil(count / shares);
  const [from, to] = [times(each, share), times(each, plus(share, 1))];
  builder.loop(name, from, smaller(to, count), body);
}

/** Computes the values here, and not in each turn of the loop that first uses them. */
function workedOut(builder: Builder, name: string, values: Vector): Vector {
  return values.map((value) => (typeof value === 'number' ? value : builder.variable(name, SCALAR, value).get()));
}

function toScene(search: Search, program: Program, share: Index): Gap {
  const { builder, spheres, balls } = search;
  return narrowest(search, (offer) =>
    eachObstacle(builder, program.input('scene'), (type, { rotation, translation }, dimensions) => {
      const solid = SOLID_SHAPES[type];
      const axes = (type === 'sphere' ? IDENTITY : rotation).map((row) => workedOut(builder, 'axis', row));
      const extents = workedOut(builder, 'extent', solid.extents(dimensions));
      // Until the nearest sphere is known, its centre in the solid's frame stands in for the direction.
      const found = narrowest(search, (offerSphere) =>
        eachOfShare(search, 'sphere', spheres.count, share, (sphere) => {
          const { centre, radius } = balls.load(sphere);
          const point = applyTransposed(axes, subVectors(centre, translation));
          const distance = sub(solid.distance(point, extents), radius);
          offerSphere({ ...NO_GAP, distance, first: spheres.number(sphere), direction: point });
        }),
      );
      offer({ ...found, direction: apply(axes, solid.direction(found.direction, extents)) });
    }),
  );
}

function toItself(search: Search): (share: Index) => Gap {
  const { builder, spheres, balls, shares } = search;
  const runs = runsOf(builder.robot, spheres, (pairs) => Math.ceil(pairs / shares / (shares > 1 ? 2 : 1)));
  if (runs.length === 0) return () => NO_GAP;
  const [sphereOf, fromOf, toOf] = (['sphere', 'from', 'to'] as const).map((field) =>
    indexTable(
      builder,
      `run_${field}`,
      runs.map((run) => run[field]),
    ),
  );
  return (share) =>
    narrowest(search, (offer) =>
      eachOfShare(search, 'run', runs.length, share, (run) => {
        const sphere = builder.named('sphere', sphereOf(run));
        const own = balls.load(sphere);
        const found = narrowest(search, (offerOther) =>
          builder.loop('other', fromOf(run), toOf(run), (other) => {
            const { centre, radius } = balls.load(other);
            const direction = subVectors(own.centre, centre);
            const distance = sub(lengthOf(direction), radius);
            offerOther({ ...NO_GAP, distance, second: spheres.number(other), direction });
          }),
        );
        offer({ ...found, distance: sub(found.distance, own.radius), first: spheres.number(sphere) });
      }),
    );
}

/** Runs the passes that place the spheres. `flaw` is then NaN for a pose or a scene that is no number, and else 0. */
function place(program: Program, spheres: Spheres): { balls: Records<Ball>; flaw(): Scalar } {
  const { parts, starts, count } = spheres;
  const poses = program.scratch('link_pose', POSE.width * parts.length);
  const flaws = program.scratch('flaws', 2);
  program.pass("Each link's pose in the world. Whether the scene is sound", () => {
    program.serial(() => {
      const q = loadVector(program.input('q'));
      const entries = loadVector(
        partPoses(unrolledBuilder(program.model, new Graph()), tracedBuffer('q', q.length, q)),
      );
      storeVector(poses, 0, entries);
      const varying = [...new Set(entries)].filter((entry) => typeof entry !== 'number');
      flaws.store(0, dot(varying, varying));
    });
    program.serial(() => flaws.store(1, sceneFlaws(program, program.input('scene'))));
  });
  const balls = scratchRecords(program, 'ball', BALL, count);
  const owners = parts.flatMap((_, part) => Array<number>(starts[part + 1] - starts[part]).fill(part));
  const partOf = indexTable(program, 'part', owners);
  program.pass("Each sphere's centre in the world", () => {
    program.parallel('sphere', count, (sphere) => {
      const { rotation, translation } = packedRecords(poses, POSE).load(program.named('part', partOf(sphere)));
      const { centre, radius } = spheres.inPart(sphere);
      balls.store(sphere, { centre: addVectors(translation, apply(rotation, centre)), radius });
    });
  });
  const flaw = (): Scalar => {
    const total = sum(loadVector(flaws));
    return selectLess(total, UNSOUND, 0, sqrt(neg(total)));
  };
  return { balls, flaw };
}

/** Leaves one gap for each side, of `count` for each. */
function narrowed(search: Search, gaps: Records<Gap>, count: number): Records<Gap> {
  if (count === 1) return gaps;
  const { builder, kept } = search;
  const step = Math.min(FAN_IN, count);
  const left = (SIDES.length * count) / step;
  const fewer = scratchRecords(builder, 'narrower', kept, left);
  builder.pass(`The narrowest of every ${step}`, () => {
    builder.parallel('group', left, (group) => {
      const among = (offer: (gap: Gap) => void): void =>
        builder.loop('k', 0, step, (k) => offer(gaps.load(plus(times(step, group), k))));
      fewer.store(group, narrowest(search, among));
    });
  });
  return narrowed(search, fewer, count / step);
}

/** Runs the passes of the search, and returns the look-up of each side's narrowest gap. */
export function narrowestGaps(program: Program, spheres: Spheres, kept: Shape<Gap>): (side: Index) => Gap {
  const { balls, flaw } = place(program, spheres);
  // A power of two, so that every group of the later passes is full.
  const shares = Math.min(program.threads ?? 1, 2 ** Math.ceil(Math.log2(spheres.count)));
  const search = { builder: program, spheres, balls, kept, shares };
  const gaps = scratchRecords(program, 'gap', kept, SIDES.length * shares);
  const withinRobot = toItself(search);
  program.pass('The narrowest gap to an obstacle, and between two spheres', () => {
    program.parallel('share', shares, (share) => gaps.store(share, toScene(search, program, share)));
    program.parallel('share', shares, (share) => gaps.store(plus(shares, share), withinRobot(share)));
  });
  const found = narrowed(search, gaps, shares);
  return (side) => {
    const [{ distance, direction, ...ends }, spoilt] = [found.load(side), flaw()];
    return { ...ends, distance: add(distance, spoilt), direction: direction.map((part) => add(part, spoilt)) };
  };
}
