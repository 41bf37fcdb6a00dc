// Which spheres there are, and which of them are tested against each other. There is no arithmetic here.

import { InputError } from '../errors.ts';
import type { Robot, Sphere } from '../model.ts';

/** A link with its spheres. */
export interface Part {
  readonly link: number;
  readonly spheres: readonly Sphere[];
}

/** The links that have spheres, in order. Throws `InputError` where none has, since all space would then seem free. */
export function partsOf({ name, collision }: Robot): Part[] {
  const { spheres = [], warnings = [] } = collision ?? {};
  if (spheres.length === 0) {
    const remedy = 'Give its links collision spheres, boxes, cylinders or capsules, in URDF or MJCF.';
    throw new InputError([`${name} has no collision shapes that can be used.`, ...warnings, remedy].join(' '));
  }
  const links = [...new Set(spheres.map(({ link }) => link))];
  return links.map((link) => ({ link, spheres: spheres.filter((sphere) => sphere.link === link) }));
}

/** Every two of the parts, by their places, that are neither welded together nor disabled. */
export function testedPairs({ links, collision }: Robot, parts: readonly Part[]): [number, number][] {
  const disabled = new Set(collision?.disabledPairs.flatMap(([a, b]) => [`${a} ${b}`, `${b} ${a}`]));
  const isTested = (a: number, b: number): boolean => links[a].body !== links[b].body && !disabled.has(`${a} ${b}`);
  return parts.flatMap((first, i) =>
    parts.flatMap((second, j): [number, number][] => (i < j && isTested(first.link, second.link) ? [[i, j]] : [])),
  );
}
