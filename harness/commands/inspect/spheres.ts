import type { TerminalStyle } from '../../../reports/terminal/style.ts';
import { table } from '../../../reports/terminal/table.ts';
import { plural } from '../../../reports/text/numbers.ts';
import { type Part, partsOf, testedPairs } from '../../../robots/collision/parts.ts';
import type { Robot } from '../../../robots/model.ts';
import { printable } from '../../../robots/names.ts';

/** Rounded up, since it is a bound. */
function overhangText({ spheres }: Part): string {
  const most = spheres.reduce((worst, { overhang = 0 }) => Math.max(worst, overhang), 0);
  return most > 0 ? (Math.ceil(1e4 * most) / 10).toFixed(1) : '';
}

/** Paragraphs on a robot's spheres, if it has any. */
export function describeSpheres(robot: Robot, style: TerminalStyle): string[][] {
  if (!robot.collision?.spheres.length) return [];
  const { spheres, warnings } = robot.collision;
  const parts = partsOf(robot);
  const pairs = testedPairs(robot, parts);
  const partners = new Map(parts.map((part) => [part, 0]));
  for (const part of pairs.flat().map((place) => parts[place])) partners.set(part, (partners.get(part) ?? 0) + 1);
  const tests = pairs.reduce((sum, [a, b]) => sum + parts[a].spheres.length * parts[b].spheres.length, 0);
  const disabled = testedPairs({ ...robot, collision: undefined }, parts).length - pairs.length;
  const columns = [
    { title: 'link', cell: ({ link }: Part) => robot.links[link].name },
    { title: 'spheres', numeric: true, cell: (part: Part) => String(part.spheres.length) },
    { title: 'overhang, mm', numeric: true, cell: overhangText },
    { title: 'links tested against', numeric: true, cell: (part: Part) => String(partners.get(part)) },
  ];
  return [
    [
      `Collision:   ${plural(spheres.length, 'sphere')} on ${plural(parts.length, 'link')}`,
      `Self-tests:  ${plural(pairs.length, 'pair')} of links, with ${plural(tests, 'pair')} of spheres; ${disabled} disabled by --srdf`,
    ],
    table(columns, [{ items: parts }], style),
    warnings.length > 0 ? ['Where the spheres are used:', ...warnings.map((warning) => `  ${printable(warning)}`)] : [],
  ];
}
