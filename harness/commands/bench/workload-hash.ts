import { createHash } from 'node:crypto';
import { ALGORITHMS } from '../../../generators/algorithms/index.ts';
import {
  holdsConstraints,
  optionsOf,
  readsScene,
  signatureOf,
  type Workload,
} from '../../../generators/ir/program/workload.ts';
import { partsOf, testedPairs } from '../../../robots/collision/parts.ts';
import { constraintsOf } from '../../../robots/constraints.ts';
import { answerTo } from '../../check/expectation.ts';
import { seededProblems } from '../../check/states.ts';

export function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}

/** The hash that release 4e2d457 stored. It holds the seed, and misses frames and the parameters' uses. */
export function formerWorkloadHash(workload: Workload, seed: number): string {
  const { robot, algorithm, options } = workload;
  const { inputs, outputs, steps } = signatureOf(workload);
  // Ten digits, so that a reader which rounds another way still describes the same robot.
  const figures = robot.bodies.map(({ joint, parent, placement, inertia }) =>
    [
      joint.axis,
      ...placement.rotation,
      placement.translation,
      inertia.mass,
      inertia.centreOfMass,
      ...inertia.rotational,
    ]
      .flat()
      .map((value) => Math.round(value * 1e10))
      .concat(parent),
  );
  // That release had neither armature nor followers, so no row of its own may match a robot with them.
  const joints = robot.bodies.map(({ joint }) => (joint.armature || joint.follows ? joint : joint.type));
  const integration = outputs.some(({ rows }) => rows === 'q' || rows === 'state') && [options.integrator, options.dt];
  const ports = [...inputs, ...outputs].map(({ name }) => name).concat(holdsConstraints(workload) ? ['held'] : []);
  const parameters = robot.parameters.map(({ name }) => name);
  return hashOf([figures, joints, robot.gravity, parameters, algorithm.name, ports, steps, integration, seed]);
}

/** So that a reader which rounds another way still describes the same robot. */
function rounded(digits: number, noise: number): (key: string, value: unknown) => unknown {
  return (_, value) =>
    typeof value !== 'number' ? value : Math.abs(value) < noise ? 0 : Number(value.toPrecision(digits));
}

/** A user's algorithm is whatever its reference computes, and that may change under the same name. */
function meaningOf(workload: Workload): string {
  const problems = seededProblems(workload, 'f64', { count: 1, seed: 0 });
  const sums = answerTo(workload, 'f64', problems, 0)?.map((port) =>
    port?.values.reduce((sum, value, index) => sum + value * Math.cos(index), 0),
  );
  return JSON.stringify(sums ?? null, rounded(6, 1e-9));
}

function constraintFigures({ robot, options }: Workload): unknown {
  return constraintsOf(robot, options.contacts).map(({ type, ends }) => [
    type,
    ends.map(({ link, placement }) => [robot.links[link].body, robot.links[link].placement, placement]),
  ]);
}

function sphereFigures({ robot }: Workload): unknown {
  const parts = partsOf(robot);
  const figures = parts.map(({ link, spheres }) => [
    robot.links[link].body,
    robot.links[link].placement,
    spheres.map(({ centre, radius }) => [centre, radius]),
  ]);
  return [figures, testedPairs(robot, parts)];
}

/** Tells what is computed, whatever code computes it and whatever states it is checked on. */
export function workloadHash(workload: Workload): string {
  const { robot, algorithm, options } = workload;
  const { inputs, outputs, steps } = signatureOf(workload);
  const used = optionsOf(workload);
  const frames = used.includes('frames')
    ? options.frames.map((frame) => robot.links.find(({ name }) => name === frame))
    : [];
  const figures = {
    bodies: robot.bodies.map(({ joint, parent, placement, inertia, vIndex }) => [
      joint.type,
      joint.axis,
      parent,
      placement,
      inertia,
      // Only where there are any, so that other robots keep their hashes.
      ...(joint.armature || joint.follows
        ? [[joint.armature, vIndex, joint.follows?.multiplier, joint.follows?.offset]]
        : []),
    ]),
    gravity: robot.gravity,
    constraints: holdsConstraints(workload) ? constraintFigures(workload) : undefined,
    spheres: readsScene(workload) ? sphereFigures(workload) : undefined,
    frames: frames.map((link) => [link?.body, link?.placement]),
    // A parameter sets a figure of one link, so how the links add up to bodies then matters.
    parameters: robot.parameters.map(({ uses }) => uses),
    links: robot.parameters.length > 0 && robot.links.map(({ name: _, jointName: __, lockedAt: ___, ...link }) => link),
    options: used.toSorted().map((key) => [key, options[key]]),
  };
  const ports = [inputs, outputs].map((side) =>
    side.map(({ name, rows, columns, perStep }) => [name, rows, columns, perStep]),
  );
  const meaning = !ALGORITHMS.includes(algorithm) && meaningOf(workload);
  return hashOf([JSON.stringify(figures, rounded(10, 1e-14)), algorithm.name, ports, steps, meaning]);
}
