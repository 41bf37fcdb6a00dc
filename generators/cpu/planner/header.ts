import { rangesOf } from '../../../robots/collision/plannable.ts';
import type { Robot } from '../../../robots/model.ts';
import { bodyParents, pathsFromRoots } from '../../ir/program/tree.ts';
import { fileText, inNamespace, listed, paragraphs } from '../../text/layout.ts';
import { literal } from '../../text/source.ts';
import type { Ball } from './balls.ts';
import { anchorOf, type Hull, hullPairs, hullsOf } from './hulls.ts';
import { placeFunction } from './kinematics.ts';
import { leversOf } from './levers.ts';

type Member = string | number | boolean;

const record = (...members: readonly Member[]): string => `{${members.join(', ')}}`;
const single = (value: number): string => literal(value, 'f32');
const double = (value: number): string =>
  Number.isFinite(value) ? literal(value, 'f64') : `${value < 0 ? '-' : ''}unlimited`;
const ball = ({ centre, radius }: Ball, figure = single): string =>
  record(record(...centre.map(figure)), figure(radius));

function table(type: string, name: string, records: readonly string[]): string[] {
  const head = `inline constexpr Table<${type}, ${records.length}> ${name} = `;
  return records.length === 0 ? [`${head}{};`] : listed(`${head}{{`, records, '}};');
}

/** Gives each run's place in the table that holds them all, one after another. */
function runs(): (length: number) => string {
  let end = 0;
  return (length) => {
    end += length;
    return record(end - length, end);
  };
}

/** Increasing numbers, as runs from a first to an end. */
function runsIn(numbers: readonly number[]): string[] {
  const firsts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const lasts = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return firsts.map((first, i) => record(first, lasts[i] + 1));
}

/** For each of two paths from the root, how many joints move its end and not the other. */
function jointsBetween([first, second]: readonly (readonly number[])[]): number[] {
  const shared = first.filter((body) => second.includes(body)).length;
  return [first.length - shared, second.length - shared];
}

/** robot.hpp: all that the planner knows of a robot, in the types of parts.hpp. */
export function plannerRobotHeader(robot: Robot): string {
  const hulls = hullsOf(robot);
  const clusters = hulls.flatMap((hull) => hull.clusters);
  const spheres = clusters.flatMap((cluster) => cluster.spheres);
  const paths = pathsFromRoots(bodyParents(robot));
  const pathOf = ({ body }: Hull): number[] => paths[body] ?? [];
  const levers = hulls.map((hull) => leversOf(robot, hull, pathOf(hull)));
  const pairs = hullPairs(robot, hulls);
  const places = new Map(clusters.map((cluster, index) => [cluster, index]));
  const rows = pairs.map((pair) =>
    pair.rows.flatMap(({ cluster, others }) =>
      runsIn(others.map((other) => places.get(other) as number)).map((run) =>
        record(places.get(cluster) as number, run),
      ),
    ),
  );
  const [ofSpheres, ofClusters, ofLevers, ofRows] = [runs(), runs(), runs(), runs()];

  const tables: [type: string, name: string, records: string[]][] = [
    ['double', 'anchor', anchorOf(robot).map(double)],
    ['Range', 'limits', rangesOf(robot).map(({ lower, upper }) => record(double(lower), double(upper)))],
    [
      'Drive',
      'drives',
      robot.bodies.map(({ qIndex, joint: { type, follows } }) =>
        record(qIndex, type === 'revolute', single(follows?.multiplier ?? 1), single(follows?.offset ?? 0)),
      ),
    ],
    ['Ball<float>', 'spheres', spheres.map((sphere) => ball(sphere))],
    ['Ball<double>', 'exact_spheres', spheres.map((sphere) => ball(sphere, double))],
    ['Cluster', 'clusters', clusters.map((own) => record(ball(own), ofSpheres(own.spheres.length), own.link))],
    ['Lever', 'levers', levers.flatMap((own) => own.levers.map(({ body, length }) => record(body, single(length))))],
    [
      'Hull',
      'hulls',
      hulls.map((hull, i) =>
        record(
          ball(hull),
          ofClusters(hull.clusters.length),
          hull.body,
          ofLevers(levers[i].levers.length),
          single(levers[i].reach),
        ),
      ),
    ],
    ['Row', 'rows', rows.flat()],
    [
      'Pair',
      'pairs',
      pairs.map((pair, i) =>
        record(
          record(...pair.hulls.map((hull) => hulls.indexOf(hull))),
          record(...jointsBetween(pair.hulls.map(pathOf))),
          ofRows(rows[i].length),
        ),
      ),
    ],
  ];
  return fileText(
    ["// The robot's spheres, limits and kinematics, as the planner reads them.", '#pragma once'],
    ['#include "parts.hpp"'],
    inNamespace(
      'torquebench::runtime::planning',
      paragraphs(...tables.map((entry) => table(...entry)), placeFunction(robot)),
    ),
  );
}
