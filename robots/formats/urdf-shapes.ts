import type { LinkDescription, ShapeDescription } from '../assembly/description.ts';
import type { Solid } from '../collision/cover.ts';
import { InputError } from '../errors.ts';
import { scale, vector } from '../geometry.ts';
import { printable } from '../names.ts';
import { Reader, readOrigin } from './urdf-reader.ts';
import { childrenOf, type XmlElement } from './xml.ts';

function readSolid(reader: Reader, shape: XmlElement): Solid {
  const type = shape.tag.replace(/^drake:/, '');
  const figure = (attribute: string): number => reader.number(shape, attribute);
  if (type === 'sphere') return { type, radius: figure('radius') };
  if (type === 'cylinder' || type === 'capsule') return { type, radius: figure('radius'), length: figure('length') };
  if (type === 'ellipsoid') return { type, halves: vector((axis) => figure('abc'[axis])) };
  if (type !== 'box') reader.refuse(shape, `<${printable(shape.tag)}> is no shape that is read.`);
  if (!reader.numbers(shape, 'size', 3)) reader.refuse(shape, '<box> has no size.');
  return { type, halves: scale(reader.vector(shape, 'size'), 0.5) };
}

/** A link's `<collision>`s. One that cannot be read draws a warning, since most uses of a robot need none. */
export function readUrdfShapes(
  link: XmlElement,
  file: string,
  warnings: string[],
): Pick<LinkDescription, 'shapes' | 'hasMesh' | 'isVisible'> {
  const reader = new Reader(link, file, warnings);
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
      warnings.push(`${error.message.replace(/\.?$/, '.')} The shape is taken for free space.`);
      return [];
    }
  });
  return { shapes, hasMesh, isVisible: childrenOf(link, 'visual').length > 0 };
}
