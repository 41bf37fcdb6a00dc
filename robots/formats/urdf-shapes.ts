import { type LinkDescription, located, type ShapeDescription } from '../assembly/description.ts';
import type { Solid } from '../collision/cover.ts';
import { InputError } from '../errors.ts';
import { scale, vector } from '../geometry.ts';
import { printable, suggest } from '../names.ts';
import { slipFor } from '../near.ts';
import { type Dialect, descendants, type Grammar, unreadParts } from './unread.ts';
import { Reader, readOrigin } from './urdf-reader.ts';
import { origin } from './urdf-unread.ts';
import { childrenOf, type XmlElement } from './xml.ts';

const rod: Grammar = { attributes: ['radius', 'length'] };
const ellipsoid: Grammar = { attributes: ['a', 'b', 'c'] };

const SHAPES: Readonly<Record<string, Grammar>> = {
  sphere: { attributes: ['radius'] },
  box: { attributes: ['size'] },
  cylinder: rod,
  capsule: rod,
  ellipsoid,
  'drake:capsule': rod,
  'drake:ellipsoid': ellipsoid,
};

const COLLISION: Grammar = {
  children: { origin, geometry: { children: SHAPES } },
  harmless: ['material', 'surface', 'contact_coefficients', 'verbose', 'max_contacts', 'group', 'concave'],
  synonyms: { pose: 'origin' },
};

const DIALECT: Dialect = {
  grammar: { children: { link: { children: { collision: COLLISION } } } },
  parts: ['geometry'],
  nameAttribute: 'name',
  // The reader tells of xacro and of unknown shapes. Any other prefix marks another program's element.
  special: ({ tag }, parent) =>
    (parent.tag === 'geometry' ? !Object.hasOwn(SHAPES, tag) : tag.includes(':')) ? [] : undefined,
};

/** Warnings for what is passed over inside a `<collision>`, and for one that is in no link. */
export function unreadShapes(robot: XmlElement, file: string): string[] {
  const only = (parent: XmlElement, children: XmlElement[]): XmlElement => ({
    ...parent,
    attributes: new Map([['name', parent.attributes.get('name') ?? '']]),
    children,
    text: '',
  });
  const links = childrenOf(robot, 'link').map((link) => only(link, childrenOf(link, 'collision')));
  const strays = [robot, ...childrenOf(robot, 'joint')].flatMap((parent) => childrenOf(parent, 'collision'));
  const filter = robot.children.find(({ tag }) => tag.endsWith('collision_filter_group'));
  return [
    ...unreadParts(only(robot, links), DIALECT, file),
    ...strays.map(({ line }) => located({ file, line }, 'a <collision> that is in no <link> is taken for free space.')),
    ...(filter
      ? [
          located(
            { file, line: filter.line },
            `<${printable(filter.tag)}> is not used. Only an SRDF disables pairs of links.`,
          ),
        ]
      : []),
  ];
}

/** What is in a link, and may have been meant as a `<collision>`. */
function warnOfStrays(reader: Reader, link: XmlElement): void {
  for (const child of link.children) {
    const tag = `<${printable(child.tag)}>`;
    const inner = descendants(child).find((element) => element.tag === 'collision');
    if (inner) reader.warn(inner, `a <collision> inside ${tag} is taken for free space.`);
    else if (child.tag.startsWith('xacro:'))
      reader.warn(child, `${tag} is unexpanded xacro, so any shape that it adds is taken for free space.`);
    else if (child.tag === 'geometry' || (child.tag !== 'collision' && slipFor(child.tag, ['collision']))) {
      reader.warn(child, `${tag} is taken for free space. Shapes are read only from a <collision>.`);
    }
  }
}

function readSolid(reader: Reader, shape: XmlElement): Solid {
  if (!Object.hasOwn(SHAPES, shape.tag)) {
    reader.refuse(
      shape,
      `<${printable(shape.tag)}> is no shape that is read. ${suggest(shape.tag, Object.keys(SHAPES))}`,
    );
  }
  const type = shape.tag.replace(/^drake:/, '');
  const figure = (attribute: string): number => reader.number(shape, attribute);
  if (type === 'sphere') return { type, radius: figure('radius') };
  if (type === 'cylinder' || type === 'capsule') return { type, radius: figure('radius'), length: figure('length') };
  if (type === 'ellipsoid') return { type, halves: vector((axis) => figure('abc'[axis])) };
  if (!reader.numbers(shape, 'size', 3)) reader.refuse(shape, '<box> has no size.');
  return { type: 'box', halves: scale(reader.vector(shape, 'size'), 0.5) };
}

/** A link's `<collision>`s. One that cannot be read draws a warning, since most uses of a robot need none. */
export function readUrdfShapes(
  link: XmlElement,
  file: string,
  warnings: string[],
): Pick<LinkDescription, 'shapes' | 'hasMesh' | 'isVisible'> {
  const reader = new Reader(link, file, warnings);
  warnOfStrays(reader, link);
  let hasMesh = false;
  function read(collision: XmlElement): ShapeDescription[] {
    const geometry = reader.child(collision, 'geometry') ?? reader.refuse(collision, '<collision> has no <geometry>.');
    const [shape, second] = geometry.children;
    if (!shape) reader.refuse(geometry, '<geometry> is empty.');
    if (second) reader.warn(second, `<${printable(second.tag)}> is taken for free space: a <geometry> has one shape.`);
    hasMesh ||= shape.tag === 'mesh';
    if (shape.tag === 'mesh') return [];
    const source = { ...reader.source, line: shape.line };
    return [{ source, solid: readSolid(reader, shape), placement: readOrigin(reader, collision) }];
  }
  const shapes = childrenOf(link, 'collision').flatMap((collision) => {
    try {
      return read(collision);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`${error.message.replace(/(?<![.?])$/, '.')} The shape is taken for free space.`);
      return [];
    }
  });
  return { shapes, hasMesh, isVisible: childrenOf(link, 'visual').length > 0 };
}
