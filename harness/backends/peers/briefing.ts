import { holdsConstraints, packingOf, readsScene, type Workload } from '../../../generators/ir/program/workload.ts';
import type { Precision } from '../../../generators/ir/signature.ts';
import { partsOf, testedPairs } from '../../../robots/collision/parts.ts';
import { constraintsOf } from '../../../robots/constraints.ts';
import { compose, transformPoint } from '../../../robots/geometry.ts';
import { gravityDirection } from '../../../robots/gravity.ts';
import type { Body, JointType, Link, LinkFrame, Placement, Robot } from '../../../robots/model.ts';

type Setting = readonly [key: string, value: string];

/** The `set` requests that tell a peer what to compute (docs/peers.md). */
export interface Briefing {
  /** A peer may refuse any of these, as one that reads the robot's file itself will. */
  readonly facts: readonly Setting[];
  /** A peer that refuses one of these is not run. */
  readonly demands: readonly Setting[];
}

function placementNumbers({ rotation, translation }: Placement): number[] {
  return [...rotation.flat(), ...translation];
}

function bodyLine({ joint, parent, placement, inertia }: Body): string {
  const figures = [...joint.axis, ...placementNumbers(placement), inertia.mass, ...inertia.centreOfMass];
  return [parent, joint.type, ...figures, ...inertia.rotational.flat(), joint.name].join(' ');
}

/** Whether a peer of the first version knows the joint. It would take any other for one that it does. */
const KNOWN: Record<JointType, (robot: Robot, body: number) => boolean> = {
  revolute: () => true,
  prismatic: () => true,
  ball: () => false,
  floating: (robot, body) => robot.floating && body === 0,
};

function jointDemands(robot: Robot): Setting[] {
  const novel = robot.bodies.filter(({ joint }, body) => !KNOWN[joint.type](robot, body));
  const followers = robot.bodies.flatMap(({ joint: { follows } }, body): Setting[] => {
    const leader = robot.bodies.findIndex(({ joint }) => joint.name === follows?.joint);
    return follows ? [['mimic', [body, leader, follows.multiplier, follows.offset].join(' ')]] : [];
  });
  return [...[...new Set(novel.map(({ joint }) => joint.type))].map((type): Setting => ['joint', type]), ...followers];
}

function armatureFacts({ bodies }: Robot): Setting[] {
  return bodies.flatMap(({ joint: { armature } }, body): Setting[] =>
    armature ? [['armature', `${body} ${armature}`]] : [],
  );
}

function frameLine({ body, placement, name }: Link): string {
  return [body, ...placementNumbers(placement), name].join(' ');
}

function constraintDemands(workload: Workload): Setting[] {
  if (!holdsConstraints(workload)) return [];
  const { robot, options } = workload;
  const endNumbers = ({ link, placement }: LinkFrame): number[] => [
    robot.links[link].body,
    ...placementNumbers(compose(robot.links[link].placement, placement)),
  ];
  const constraints = constraintsOf(robot, options.contacts).map(
    ({ name, type, ends }): Setting => [
      ends.length > 1 ? 'loop' : 'contact',
      [type, ...ends.flatMap(endNumbers), name].join(' '),
    ],
  );
  return options.stabilisation ? [...constraints, ['stabilisation', String(options.stabilisation)]] : constraints;
}

function sphereFacts(workload: Workload): Setting[] {
  if (!readsScene(workload)) return [];
  const { links } = workload.robot;
  const parts = partsOf(workload.robot);
  const spheres = parts.flatMap(({ link, spheres }, part) =>
    spheres.map(({ centre, radius }): Setting => {
      const { body, placement } = links[link];
      return ['sphere', [part, body, ...transformPoint(placement, centre), radius].join(' ')];
    }),
  );
  return [...spheres, ...testedPairs(workload.robot, parts).map((pair): Setting => ['pair', pair.join(' ')])];
}

export function briefingOf(workload: Workload, precision: Precision, threads: number): Briefing {
  const { robot, algorithm, options } = workload;
  const frames = options.frames.flatMap((frame) => robot.links.filter(({ name }) => name === frame));
  return {
    facts: [
      ['robot', robot.name],
      ['down', gravityDirection(robot).join(' ')],
      ...robot.bodies.map((body): Setting => ['body', bodyLine(body)]),
      ...armatureFacts(robot),
      ...sphereFacts(workload),
      ...frames.map((link): Setting => ['frame', frameLine(link)]),
      ...packingOf(workload, 'inputs').ports.map(({ name, size }): Setting => ['input', `${size} ${name}`]),
      ...packingOf(workload, 'outputs').ports.map(({ name, size }): Setting => ['output', `${size} ${name}`]),
      ['integration', `${options.integrator} ${options.dt} ${options.steps}`],
      ['threads', String(threads)],
    ],
    demands: [
      ...jointDemands(robot),
      ...constraintDemands(workload),
      ['precision', precision],
      ['algorithm', algorithm.name],
    ],
  };
}
