import { planarParts } from '../assembly/compound.ts';
import {
  type Description,
  type JointDescription,
  type JointPart,
  type LinkDescription,
  located,
  refuse,
} from '../assembly/description.ts';
import { identityRotation, unit } from '../geometry.ts';
import { noInertia, rotateTensor, tensor } from '../inertia.ts';
import { isAxial } from '../joints/index.ts';
import type { Coupling, Inertia, JointLimits, JointType } from '../model.ts';
import { quote, suggest } from '../names.ts';
import { parseDecimal } from '../numbers.ts';
import { descendants } from './unread.ts';
import { readUrdfLoops } from './urdf-loops.ts';
import { Reader, readOrigin, strayXacro } from './urdf-reader.ts';
import { readUrdfShapes, unreadShapes } from './urdf-shapes.ts';
import { unreadUrdf } from './urdf-unread.ts';
import { xacroCommand } from './xacro.ts';
import { childOf, childrenOf, type XmlElement } from './xml.ts';

const jointTypes = new Map<string, JointType | 'fixed' | 'planar'>([
  ['revolute', 'revolute'],
  ['continuous', 'revolute'],
  ['prismatic', 'prismatic'],
  ['fixed', 'fixed'],
  ['floating', 'floating'],
  ['planar', 'planar'],
  ['spherical', 'ball'],
  ['ball', 'ball'],
]);

function readInertia(reader: Reader, link: XmlElement): Inertia {
  const inertial = reader.child(link, 'inertial');
  if (inertial === undefined) return noInertia;
  const [massElement, moments] = [reader.child(inertial, 'mass'), reader.child(inertial, 'inertia')];
  if (massElement === undefined) return moments ? reader.refuse(inertial, '<inertial> has no <mass>.') : noInertia;
  const mass = reader.number(massElement, 'value');
  if (mass < 0) reader.refuse(massElement, `<mass> value ${mass} is negative.`);
  const { rotation, translation: centreOfMass } = readOrigin(reader, inertial);
  if (moments === undefined) {
    if (mass > 0) reader.warn(inertial, 'without <inertia> it is taken as a point mass.');
    return { ...noInertia, mass, centreOfMass };
  }
  const [xx, yy, zz] = ['ixx', 'iyy', 'izz'].map((entry) => reader.number(moments, entry));
  const [xy, xz, yz] = ['ixy', 'ixz', 'iyz'].map((entry) => reader.number(moments, entry, 0));
  return { mass, centreOfMass, rotational: rotateTensor(rotation, tensor(xx, yy, zz, xy, xz, yz)) };
}

function readLimits(reader: Reader, joint: XmlElement, continuous: boolean): JointLimits {
  const limit = reader.child(joint, 'limit');
  if (limit === undefined) return {};
  const [lower, upper, velocity, effort] = ['lower', 'upper', 'velocity', 'effort'].map((attribute) =>
    /^\s*[+-]?inf(inity)?\s*$/i.test(limit.attributes.get(attribute) ?? '')
      ? undefined
      : reader.numbers(limit, attribute, 1)?.[0],
  );
  const reversed = !continuous && (lower ?? -Infinity) > (upper ?? Infinity);
  if (reversed) reader.warn(limit, 'its lower limit is above its upper one; both are ignored.');
  // Exporters write zeros for the limits that nobody filled in.
  const bounded = !continuous && !reversed && !(lower === 0 && upper === 0);
  return {
    ...(bounded && lower !== undefined && { lower }),
    ...(bounded && upper !== undefined && { upper }),
    ...(velocity !== undefined && velocity > 0 && { velocity }),
    ...(effort !== undefined && effort > 0 && { effort }),
  };
}

/** A figure that only an option uses: one that cannot be read is NaN, and no obstacle without the option. */
function optionalFigure(element: XmlElement | undefined, attribute: string, fallback: number): number {
  const text = element?.attributes.get(attribute)?.trim();
  return text ? (parseDecimal(text) ?? Number.NaN) : fallback;
}

function readMimic(mimic: XmlElement): Coupling {
  const [multiplier, offset] = [optionalFigure(mimic, 'multiplier', 1), optionalFigure(mimic, 'offset', 0)];
  return { joint: mimic.attributes.get('joint') ?? '', multiplier, offset };
}

/** By joint, Drake's rotor inertia times its gear ratio squared. */
function readRotors(robot: XmlElement): Map<string | undefined, number> {
  const rotors = new Map<string | undefined, number>();
  for (const transmission of childrenOf(robot, 'transmission')) {
    const figure = (tag: string, fallback: number): number =>
      optionalFigure(childOf(transmission, 'actuator', `drake:${tag}`), 'value', fallback);
    const [joint, rotor] = [childOf(transmission, 'joint')?.attributes.get('name'), figure('rotor_inertia', 0)];
    if (rotor !== 0) rotors.set(joint, (rotors.get(joint) ?? 0) + rotor * figure('gear_ratio', 1) ** 2);
  }
  return rotors;
}

/** One figure for all of a joint's motions, or Drake's three. */
function readDampings(reader: Reader, joint: XmlElement): number[] {
  const dynamics = reader.child(joint, 'dynamics');
  const several = /\S\s+\S/.test(dynamics?.attributes.get('damping') ?? '');
  const figures = reader.numbers(dynamics, 'damping', several ? 3 : 1) ?? [0];
  return [0, 1, 2].map((k) => figures[k] ?? figures[0]);
}

function readPlanar(reader: Reader, joint: XmlElement): JointPart[] {
  const normal = unit(reader.vector(reader.child(joint, 'axis'), 'xyz'));
  if (!normal) reader.warn(joint, "it has no <axis>, so it moves in its frame's xy plane, as in Pinocchio and MoveIt.");
  const dampings = readDampings(reader, joint);
  return planarParts(reader.name, normal ?? identityRotation[2]).map((part, k) => ({ ...part, damping: dampings[k] }));
}

function readJoint(reader: Reader, joint: XmlElement): JointDescription {
  const typeName = reader.text(joint, 'type').trim();
  const type =
    jointTypes.get(typeName) ??
    reader.refuse(joint, `its type ${quote(typeName)} is unknown. ${suggest(typeName, [...jointTypes.keys()])}`);
  const [parent, child] = ['parent', 'child'].map((tag) =>
    reader.text(reader.child(joint, tag) ?? reader.refuse(joint, `it has no <${tag}>.`), 'link'),
  );
  const common = { name: reader.name, source: reader.source, parent, child, origin: readOrigin(reader, joint) };
  if (type === 'planar') return { ...common, type: readPlanar(reader, joint) };
  if (type === 'ball') return { ...common, type, damping: readDampings(reader, joint)[0] };
  if (!isAxial(type)) return { ...common, type };
  const [axis, dynamics, mimic] = ['axis', 'dynamics', 'mimic'].map((tag) => reader.child(joint, tag));
  return {
    ...common,
    type,
    axis: unit(reader.vector(axis, 'xyz', [1, 0, 0])) ?? reader.refuse(axis ?? joint, '<axis> xyz is zero.'),
    limits: readLimits(reader, joint, typeName === 'continuous'),
    damping: dynamics && reader.number(dynamics, 'damping', 0),
    mimic: mimic && readMimic(mimic),
  };
}

/** Definitions add nothing to a robot by themselves. Any other xacro element may, and one with parts in it does. */
function checkForXacro(robot: XmlElement, file: string, warnings: string[]): void {
  const hasLinks = childrenOf(robot, 'link').length > 0;
  const macros = new Map(
    childrenOf(robot, 'xacro:macro').map((macro) => [`xacro:${macro.attributes.get('name')}`, macro]),
  );
  for (const element of robot.children) {
    const { tag, line } = element;
    if (!tag.startsWith('xacro:') || (hasLinks && /^xacro:(property|arg|macro)$/.test(tag))) continue;
    const cause = `<${tag}> is unexpanded xacro`;
    const addsParts = descendants(macros.get(tag) ?? element).some((inner) => inner.tag === 'link');
    if (!hasLinks || addsParts) refuse({ file, line }, `${cause}. Run: ${xacroCommand(file)}`);
    warnings.push(located({ file, line }, strayXacro(tag, file)));
  }
}

export function readUrdf(robot: XmlElement, file: string): Description {
  const warnings: string[] = [];
  checkForXacro(robot, file, warnings);
  warnings.push(...unreadUrdf(robot, file));
  const shapeWarnings = unreadShapes(robot, file);
  const links = childrenOf(robot, 'link').map((link): LinkDescription => {
    const reader = new Reader(link, file, warnings);
    const shapes = readUrdfShapes(link, file, shapeWarnings);
    return { name: reader.name, source: reader.source, inertia: readInertia(reader, link), ...shapes };
  });
  const rotors = readRotors(robot);
  const joints = childrenOf(robot, 'joint').map((joint): JointDescription => {
    const reader = new Reader(joint, file, warnings);
    const friction = optionalFigure(childOf(joint, 'dynamics'), 'friction', 0);
    return { ...readJoint(reader, joint), friction, rotor: rotors.get(reader.name) };
  });
  // Drake and Gazebo have a link of this name without being told.
  const onWorld = joints.find(({ parent }) => parent === 'world');
  if (onWorld && !links.some(({ name }) => name === 'world')) {
    links.push({ name: 'world', source: onWorld.source, inertia: noInertia });
  }
  const loops = readUrdfLoops(
    robot,
    file,
    links.map(({ name }) => name),
    warnings,
  );
  return {
    name: robot.attributes.get('name') ?? '',
    source: { file, line: robot.line },
    links,
    joints,
    loops,
    warnings: [...new Set(warnings)],
    shapeWarnings: [...new Set(shapeWarnings)],
  };
}
