import { enclosingSpheres, type Solid } from '../collision/cover.ts';
import { transformPoint } from '../geometry.ts';
import type { CollisionModel, Sphere } from '../model.ts';
import { named } from '../names.ts';
import { type Description, type LinkDescription, located, type ShapeDescription } from './description.ts';

/** In metres. */
const LARGE_OVERHANG = 0.03;

/** In metres. Squares of larger figures lose every digit that a clearance has. */
const LARGEST = 1e6;

function sizesOf(solid: Solid): readonly number[] {
  if ('halves' in solid) return solid.halves;
  return 'length' in solid ? [solid.radius, solid.length] : [solid.radius];
}

function flawOf({ solid, placement }: ShapeDescription): string | undefined {
  const sizes = sizesOf(solid);
  if (sizes.some((size) => size < 0)) return 'it has a negative size';
  const figures = [...sizes, ...placement.translation, ...placement.rotation.flat()];
  if (!figures.every((figure) => Math.abs(figure) <= LARGEST))
    return `one of its figures is not a number of at most ${LARGEST}`;
  return undefined;
}

function spheresOf({ solid, placement }: ShapeDescription, link: number): Sphere[] {
  // A shape of no size is a point, such as Drake's points of contact.
  const isPoint = sizesOf(solid).every((size) => size === 0);
  return enclosingSpheres(isPoint ? { type: 'sphere', radius: 0 } : solid).map(({ centre, radius, overhang }) => ({
    link,
    centre: transformPoint(placement, centre),
    radius,
    ...(overhang > 0 && { overhang }),
  }));
}

/** Covers the shapes of `links`, which are in the robot's order. Nothing here refuses a robot. */
export function collisionModel(
  links: readonly LinkDescription[],
  description: Description,
): CollisionModel | undefined {
  const flaws: string[] = [];
  const byLink = links.map(({ shapes = [] }, link) =>
    shapes.flatMap((shape) => {
      const flaw = flawOf(shape);
      if (flaw) flaws.push(located(shape.source, `the ${shape.solid.type} is taken for free space, since ${flaw}.`));
      return flaw ? [] : spheresOf(shape, link);
    }),
  );
  const spheres = byLink.flat();
  const about = (isMeant: (link: LinkDescription, own: Sphere[]) => boolean | undefined, text: string): string[] => {
    const names = links.filter((link, index) => isMeant(link, byLink[index])).map(({ name }) => name);
    return names.length > 0 ? [`${text}: ${named('link', names)}.`] : [];
  };
  const lost = [
    ...about(
      ({ hasMesh }, own) => hasMesh && own.length === 0,
      'Meshes are not read, so a link with only a mesh is taken for free space',
    ),
    ...about(
      ({ hasMesh }, own) => hasMesh && own.length > 0,
      "Meshes are not read, so what one adds to a link's other shapes is taken for free space",
    ),
    ...(description.shapeWarnings ?? []),
    ...flaws,
  ];
  if (spheres.length === 0 && lost.length === 0) return undefined;
  const warnings = [
    ...lost,
    ...about(
      ({ isVisible, hasMesh }, own) => isVisible && !hasMesh && own.length === 0,
      'A link that is drawn but has no usable collision shape is taken for free space',
    ),
    ...about(
      (_, own) => own.some(({ overhang = 0 }) => overhang > LARGE_OVERHANG),
      `Spheres reach over ${LARGE_OVERHANG * 1000} mm beyond a shape that they enclose, so free space may seem taken (inspect has the figures)`,
    ),
  ];
  return { spheres, disabledPairs: [], warnings };
}
