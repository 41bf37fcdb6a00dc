import { quote } from '../names.ts';
import { type Dialect, descendants, type Grammar, LEFT_OUT, OPEN_LOOP, unreadParts } from './unread.ts';
import { LOOP_TAGS } from './urdf-loops.ts';
import { childOf, childrenOf, type XmlElement } from './xml.ts';

const value: Grammar = { attributes: ['value'] };
const end: Grammar = { attributes: ['link'] };
export const origin: Grammar = {
  attributes: ['xyz', 'rpy', 'quat_xyzw'],
  synonyms: { pos: 'xyz', position: 'xyz', euler: 'rpy', quat: 'quat_xyzw', quaternion: 'quat_xyzw' },
};

const inertial: Grammar = {
  children: { origin, mass: value, inertia: { attributes: ['ixx', 'iyy', 'izz', 'ixy', 'ixz', 'iyz'] } },
  synonyms: { pose: 'origin', com: 'origin', cog: 'origin', center_of_mass: 'origin' },
};

const link: Grammar = {
  attributes: ['name'],
  children: { inertial },
  isOpen: true,
  harmless: ['visual', 'collision', 'contact'],
  synonyms: { inertia: 'inertial' },
};

const joint: Grammar = {
  attributes: ['name', 'type'],
  children: {
    origin,
    parent: end,
    child: end,
    axis: { attributes: ['xyz'], harmless: ['rpy'] },
    limit: {
      attributes: ['lower', 'upper', 'velocity', 'effort'],
      isOpen: true,
      harmless: ['k_velocity'],
      synonyms: { min: 'lower', max: 'upper' },
    },
    dynamics: { attributes: ['damping', 'friction'], isOpen: true },
    mimic: { attributes: ['joint', 'multiplier', 'offset'] },
  },
  isOpen: true,
  synonyms: { pose: 'origin' },
};

const transmission: Grammar = {
  children: { actuator: { children: { 'drake:rotor_inertia': value, 'drake:gear_ratio': value }, isOpen: true } },
  isOpen: true,
  harmless: ['type'],
};

/** A joint between two links, in Gazebo's own form, is how its users close a loop. */
function gazeboLoops(gazebo: XmlElement): string[] {
  return childrenOf(gazebo, 'joint')
    .filter((inner) => childOf(inner, 'parent') && childOf(inner, 'child'))
    .map(({ attributes }) => `<joint> ${quote(attributes.get('name') ?? '')} in <gazebo> is ignored. ${OPEN_LOOP}`);
}

/** What MuJoCo's compiler would change of the model. */
function mujocoSettings(mujoco: XmlElement): string[] {
  const settings = descendants(mujoco).flatMap(({ tag, attributes }) => [
    ...(tag === 'equality' || tag === 'tendon' ? [`<${tag}>`] : []),
    ...[...attributes.keys()].filter((name) => /^(gravity|armature|settotalmass)$/.test(name)),
    ...(attributes.get('inertiafromgeom') === 'true' ? ['inertiafromgeom'] : []),
  ]);
  return settings.map((setting) => `${setting} in <mujoco> is ignored. ${LEFT_OUT}`);
}

const URDF: Dialect = {
  grammar: {
    attributes: ['name'],
    children: { link, joint, transmission },
    isOpen: true,
  },
  parts: ['link', 'joint', 'inertial', 'mass'],
  nameAttribute: 'name',
  special(element, parent) {
    const { tag } = element;
    if (LOOP_TAGS.has(tag) && parent.tag === 'robot') return [];
    if (tag === 'gazebo') return gazeboLoops(element);
    if (tag === 'mujoco') return mujocoSettings(element);
    if (tag === 'gravity' && parent.tag === 'link')
      return /^(1|true)$/.test(element.text) ? [] : [`<gravity> in <link> is ignored. ${LEFT_OUT}`];
    if (/.:joint$/.test(tag)) return [`<${tag}> ${quote(element.attributes.get('name') ?? '')} is ignored.`];
    // The reader tells of xacro. The others only refer to joints and links.
    if (/^xacro:|^(ros2_control|sensor|group)$|collision_filter_group$/.test(tag)) return [];
    if (parent.tag === 'transmission' && /joint$/i.test(tag)) return [];
    const isFixed = parent.tag === 'joint' && parent.attributes.get('type')?.trim() === 'fixed';
    return isFixed && /^(axis|limit|dynamics|mimic)$/.test(tag) ? [] : undefined;
  },
};

export const unreadUrdf = (robot: XmlElement, file: string): string[] => unreadParts(robot, URDF, file);
