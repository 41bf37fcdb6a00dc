// The robot's spheres: their tables, and where they are at one q.

import { type Part, partsOf, testedPairs } from '../../../robots/collision/parts.ts';
import type { Robot } from '../../../robots/model.ts';
import type { Routine } from '../../dynamics/differentiate.ts';
import { dynamicsAt } from '../../dynamics/dynamics.ts';
import type { Vector } from '../../ir/algebra/vector.ts';
import type { Scalar } from '../../ir/graph/graph.ts';
import type { Index } from '../../ir/program/indices.ts';
import type { Builder } from '../../ir/program/program.ts';
import { POSE, SCALAR, struct, VECTOR } from '../../ir/program/shapes.ts';
import { tracedBuffer } from '../../ir/program/unrolled.ts';

/** A sphere, whose four numbers come in one load. */
export interface Ball {
  readonly centre: Vector;
  readonly radius: Scalar;
}

export const BALL = struct<Ball>({ centre: VECTOR, radius: SCALAR });

export interface Spheres {
  readonly parts: readonly Part[];
  readonly count: number;
  /** For each part its first sphere, and last the count. */
  readonly starts: readonly number[];
  inPart(sphere: Index): Ball;
  /** Its place as a scalar, since each vector lane may find another sphere the nearest. */
  number(sphere: Index): Scalar;
}

export function spheresOf(builder: Builder): Spheres {
  const parts = partsOf(builder.robot);
  const all = parts.flatMap(({ spheres }) => spheres);
  const figures = builder.constants('sphere', all.map(BALL.pack));
  const numbers = builder.constants(
    'number',
    all.map((_, sphere) => [sphere]),
  );
  return {
    parts,
    count: all.length,
    starts: [...parts.map(({ spheres }) => all.indexOf(spheres[0])), all.length],
    inPart: (sphere) => BALL.unpack(figures(sphere)),
    number: (sphere) => numbers(sphere)[0],
  };
}

/** The parts' poses in the world, one `POSE` after another. */
export const partPoses: Routine = (builder, q) => {
  const poseOf = dynamicsAt(builder, q).poses();
  const entries = partsOf(builder.robot).flatMap(({ link }) => POSE.pack(poseOf(builder.robot.links[link].name)));
  return tracedBuffer('poses', entries.length, entries);
};

/** A sphere, and the later ones from `from` to `to` - 1 that it is tested against. */
interface Run {
  readonly sphere: number;
  readonly from: number;
  to: number;
}

/** Every tested pair of spheres, in runs of at most `longest`. */
export function runsOf(robot: Robot, { parts, starts }: Spheres, longest: (pairs: number) => number): Run[] {
  const partners = parts.map((): number[] => []);
  for (const [a, b] of testedPairs(robot, parts)) partners[a].push(...parts[b].spheres.map((_, k) => starts[b] + k));
  const most = longest(parts.reduce((total, { spheres }, a) => total + spheres.length * partners[a].length, 0));
  const runs: Run[] = [];
  for (const [part, others] of partners.entries()) {
    for (let sphere = starts[part]; sphere < starts[part + 1]; sphere++) {
      for (const other of others) {
        const last = runs.at(-1);
        if (last?.sphere === sphere && last.to === other && other - last.from < most) last.to++;
        else runs.push({ sphere, from: other, to: other + 1 });
      }
    }
  }
  return runs;
}
