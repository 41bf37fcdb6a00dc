import { compose, identityPlacement, identityRotation, isIdentity } from '../geometry.ts';
import { modelLimits } from '../limits.ts';
import type { Joint, JointType, Parameter, Robot } from '../model.ts';
import { quote } from '../names.ts';
import { withArmature } from './armature.ts';
import { splitCompoundJoints } from './compound.ts';
import { coupleJoints } from './couple.ts';
import { type Description, type JointDescription, refuse } from './description.ts';
import { lockJoints } from './lock.ts';
import { placeLoops } from './loops.ts';
import type { RobotOptions } from './options.ts';
import { selectParameters } from './parameters.ts';
import { collisionModel } from './shapes.ts';
import { depthFirst, type TreeNode } from './tree.ts';
import { doubts, withoutMass } from './warnings.ts';
import { type LooseLink, weld } from './weld.ts';

function movableJoints(nodes: readonly TreeNode[]): Map<number, Joint> {
  const joints = new Map<number, Joint>();
  for (const [index, { joint }] of nodes.entries()) {
    if (joint === undefined || joint.type === 'fixed') continue;
    const {
      name,
      type,
      axis = identityRotation[2],
      limits = {},
      damping = 0,
      friction,
      armature,
      follows,
      partOf,
      initial,
    } = joint;
    const extras = {
      ...(friction && { friction }),
      ...(armature && { armature }),
      ...(follows && { follows }),
      ...(partOf && { partOf }),
      ...(initial && { initial }),
    };
    joints.set(index, { name, type: type as JointType, axis, limits, damping, ...extras });
  }
  return joints;
}

/** The root link on a floating joint, under a name that no other joint has. */
function floatRoot([root, ...rest]: readonly TreeNode[]): TreeNode[] {
  let name = 'floating_base';
  while (rest.some(({ joint }) => joint?.name === name)) name += '_';
  const { source, name: child } = root.link;
  return [
    { ...root, joint: { name, source, type: 'floating', parent: '', child, origin: identityPlacement } },
    ...rest,
  ];
}

/** The nodes whose floating joint has no moving joint before it, and so gives a pose in the world. */
function floatingOnWorld(nodes: readonly TreeNode[]): Set<number> {
  const moves: boolean[] = [];
  for (const { joint, parent } of nodes) moves.push(moves[parent] || (joint !== undefined && joint.type !== 'fixed'));
  return new Set([...nodes.keys()].filter((i) => nodes[i].joint?.type === 'floating' && !moves[nodes[i].parent]));
}

function unusedOrigin({ joint, parent }: TreeNode, links: Robot['links']): string[] {
  const { origin, name } = joint as JointDescription;
  if (isIdentity(compose(links[parent]?.placement ?? identityPlacement, origin))) return [];
  return [`The origin of the floating joint ${quote(name)} is not used: q gives the base's pose in the world.`];
}

function declaredParameters(nodes: readonly TreeNode[]): Parameter[] {
  const parameters = new Map<string, Parameter>();
  for (const [link, node] of nodes.entries()) {
    for (const { name, value, field, scale } of [...(node.joint?.parameters ?? []), ...(node.link.parameters ?? [])]) {
      parameters.set(name, { name, value, uses: [...(parameters.get(name)?.uses ?? []), { link, field, scale }] });
    }
  }
  return [...parameters.values()];
}

function looseLink(
  { link, joint, parent }: TreeNode,
  { rootPlacement = identityPlacement }: Description,
  isFree: boolean,
): LooseLink {
  if (link.inertia.mass < 0) refuse(link.source, `its mass of ${link.inertia.mass} is negative.`);
  const { mass, centreOfMass, rotational } = link.inertia;
  const isSane = (figure: number): boolean => Math.abs(figure) <= modelLimits.magnitude;
  const tooLarge = `one of its figures is over the limit of ${modelLimits.magnitude}.`;
  if (![mass, ...centreOfMass, ...rotational.flat()].every(isSane)) refuse(link.source, tooLarge);
  if (joint && !joint.origin.translation.every(isSane)) refuse(joint.source, tooLarge);
  return {
    name: link.name,
    parent,
    origin: isFree ? identityPlacement : (joint?.origin ?? rootPlacement),
    inertia: link.inertia,
    ...(joint && { jointName: joint.name }),
    ...(joint?.lockedAt !== undefined && { lockedAt: joint.lockedAt }),
    ...(joint?.anglesXyz && { anglesXyz: joint.anglesXyz }),
    ...(link.inertiaAboutOrigin && { inertiaAboutOrigin: true }),
  };
}

function withOptions(
  description: Description,
  { lock: asked = {}, mimic = false, armature }: RobotOptions,
): Description {
  const { description: coupled, lock } = coupleJoints(
    withArmature(splitCompoundJoints(description, asked), armature),
    asked,
    mimic,
  );
  return lockJoints(coupled, lock);
}

/** The one way from any format's description to a `Robot`. */
export function buildRobot(stated: Description, options: RobotOptions = {}): Robot {
  const description = withOptions(stated, options);
  const { name, source, gravity = [0, 0, -9.81] } = description;
  let nodes = depthFirst(description);
  if ((options.floating || description.floating) && floatingOnWorld(nodes).size === 0) nodes = floatRoot(nodes);
  const free = floatingOnWorld(nodes);

  const joints = movableJoints(nodes);
  if (joints.size === 0) refuse(source, 'the robot has no movable joint. --floating makes it a free body.');
  if (joints.size > modelLimits.movableJoints) {
    refuse(source, `the robot has ${joints.size} movable joints, and the limit is ${modelLimits.movableJoints}.`);
  }
  const welded = weld(
    nodes.map((node, index) => looseLink(node, description, free.has(index))),
    joints,
  );
  const { loops, warnings: leftOpen } = placeLoops(description.loops ?? [], welded.links);
  const warnings = [
    ...(description.warnings ?? []),
    ...leftOpen,
    ...(description.freeOriginsAreStarts ? [] : [...free].flatMap((index) => unusedOrigin(nodes[index], welded.links))),
    ...(options.floating && !welded.floating
      ? ['--floating changes nothing: the model has several trees, and one floats already.']
      : []),
    ...doubts(nodes),
    ...withoutMass(welded.bodies),
  ];
  const collision = collisionModel(
    nodes.map(({ link }) => link),
    description,
  );
  const robot = {
    name,
    ...welded,
    ...(loops.length > 0 && { loops }),
    ...(collision && { collision }),
    gravity,
    parameters: declaredParameters(nodes),
    warnings,
  };
  return selectParameters(robot, options.parameters ?? []);
}
