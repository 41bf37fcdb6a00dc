import { type Description, located, type ShapeDescription } from '../../assembly/description.ts';
import type { Solid } from '../../collision/cover.ts';
import { vector } from '../../geometry.ts';
import { quote } from '../../names.ts';
import type { Compiled } from './compile.ts';
import type { Element } from './element.ts';
import type { Names } from './names.ts';
import { placementAt } from './tree.ts';

/** In the order of MuJoCo's `mjtGeom`. Those after them are made from meshes. */
const geomTypes = ['plane', 'height field', 'sphere', 'capsule', 'ellipsoid', 'cylinder', 'box'] as const;

/** MuJoCo's sizes are half lengths. */
function solidOf(type: Solid['type'], size: Float64Array): Solid {
  if (type === 'box' || type === 'ellipsoid') return { type, halves: vector((axis) => size[axis]) };
  return type === 'sphere' ? { type, radius: size[0] } : { type, radius: size[0], length: 2 * size[1] };
}

const everyElement = (element: Element): Element[] => [element, ...element.children.flatMap(everyElement)];

/** Tells whether a `<pair>` names a geom. MuJoCo is not given the pairs, so it has not renamed them in its copies. */
function pairFinder(elements: readonly Element[]): (name: string) => boolean {
  const pairs = elements.filter(({ tag }) => tag === 'pair');
  const paired = new Set(
    pairs.flatMap(({ attributes }) => ['geom1', 'geom2'].flatMap((key) => attributes.get(key) || [])),
  );
  const hasCopies = elements.some(({ tag }) => tag === 'attach' || tag === 'replicate');
  return (name) => paired.has(name) || (hasCopies && [...paired].some((part) => name.includes(part)));
}

/** The description with the geoms that collide as its links' shapes. */
export function withShapes(
  { model, geoms }: Compiled,
  names: Names,
  root: Element,
  description: Description,
): Description {
  const elements = everyElement(root);
  const isPaired = pairFinder(elements);
  const owners = names.bodies.map(() => ({ shapes: [] as ShapeDescription[], hasMesh: false, isVisible: false }));
  const shapeWarnings: string[] = [];
  for (const [geom, { name, source: place, collides, hasMesh }] of geoms.entries()) {
    const [body, type] = [model.geom_bodyid[geom], geomTypes.at(model.geom_type[geom])];
    const source = { ...place, element: `body ${quote(names.bodies[body])}` };
    if (!collides && !isPaired(name)) owners[body].isVisible = true;
    // A primitive that names a mesh is fitted to it, or to its stand-in.
    else if (hasMesh || type === undefined) owners[body].hasMesh = true;
    else if (type === 'plane' || type === 'height field') {
      shapeWarnings.push(located(source, `a ${type} is taken for free space. Put a box in the scene for it.`));
    } else {
      const solid = solidOf(type, model.geom_size.subarray(3 * geom, 3 * geom + 3));
      owners[body].shapes.push({ source, solid, placement: placementAt(model.geom_pos, model.geom_quat, geom) });
    }
  }
  const exclude = elements.find(({ tag }) => tag === 'exclude');
  if (exclude)
    shapeWarnings.push(located(exclude.source, '<exclude> is not used. Only an SRDF disables pairs of links.'));
  const byName = new Map(names.bodies.map((name, body) => [name, owners[body]]));
  const links = description.links.map((link) => ({ ...link, ...byName.get(link.name) }));
  return { ...description, links, shapeWarnings: [...new Set(shapeWarnings)] };
}
