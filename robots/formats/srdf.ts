// MoveIt's semantic description of a robot. Only which pairs of links it leaves untested is read.

import { located, refuse } from '../assembly/description.ts';
import { modelLimits } from '../limits.ts';
import type { Robot } from '../model.ts';
import { named, printable, quote, suggest } from '../names.ts';
import { slipFor } from '../near.ts';
import { readTextFile } from '../text.ts';
import { descendants } from './unread.ts';
import { xacroCommand } from './xacro.ts';
import { childrenOf, parseXml, type XmlElement } from './xml.ts';

const RULES = ['disable_default_collisions', 'enable_collisions', 'disable_collisions'];

const OTHER_PARTS = 'group group_state end_effector virtual_joint passive_joint joint_property'.split(' ');

const MOST_UNKNOWN_LINKS = 10;

function readRoot(file: string): XmlElement {
  const text = readTextFile(file, { what: 'SRDF', maxBytes: modelLimits.bytes });
  if (!text.trimStart().startsWith('<')) refuse({ file }, 'this is no SRDF, since it is not XML.');
  const root = parseXml(text, file);
  if (root.tag !== 'robot') {
    refuse({ file, line: root.line }, `this is no SRDF: its root element is <${printable(root.tag)}>, not <robot>.`);
  }
  const stray = root.children.find(({ tag }) => tag === 'link' || tag === 'joint');
  if (stray) refuse({ file, line: stray.line }, `this is no SRDF: it has a <${stray.tag}>, as a URDF does.`);
  const macro = descendants(root).find(({ tag }) => tag.startsWith('xacro:'));
  if (macro) {
    const command = xacroCommand(file).replace(/\.urdf('?)$/, '.srdf$1');
    refuse({ file, line: macro.line }, `<${printable(macro.tag)}> is unexpanded xacro. Run: ${command}`);
  }
  return root;
}

function unreadRules(root: XmlElement, file: string): string[] {
  const findings = new Map<string, number>();
  for (const child of root.children) {
    const meant = [...RULES, ...OTHER_PARTS].includes(child.tag) ? undefined : slipFor(child.tag, RULES);
    const inner = descendants(child).find(({ tag }) => RULES.includes(tag));
    const text = meant
      ? `<${printable(child.tag)}> is ignored. Did you mean <${meant}>?`
      : inner && `<${inner.tag}> is ignored, since it is inside <${printable(child.tag)}>.`;
    if (text && !findings.has(text)) findings.set(text, child.line);
  }
  return [...findings].map(([text, line]) => located({ file, line }, text));
}

/** `lines` has where each is first named. An SRDF often has links that a simpler model leaves out, so those share a warning. */
function unknownLinks(lines: ReadonlyMap<string, number>, names: readonly string[], file: string): string[] {
  const first = [...lines.keys()].slice(0, MOST_UNKNOWN_LINKS);
  const slips = first.filter((link) => suggest(link, names).startsWith('Did you mean'));
  const others = first.filter((link) => !slips.includes(link));
  const more = lines.size - first.length;
  const about = (links: readonly string[], rest: string): string =>
    located(
      { file, line: lines.get(links[0]) },
      `pairs are ignored, since the robot lacks the ${named('link', links)}.${rest}`,
    );
  return [
    ...slips.map((link) => about([link], ` ${suggest(link, names)}`)),
    ...(others.length > 0 ? [about(others, '')] : []),
    ...(more > 0 ? [located({ file }, `the robot lacks ${more} more of its links.`)] : []),
  ];
}

/** The robot with the SRDF's pairs of links disabled. Throws `InputError`. */
export function withSrdf(robot: Robot, file: string): Robot {
  const root = readRoot(file);
  const names = robot.links.map(({ name }) => name);
  const places = new Map(names.map((name, index) => [name, index]));
  const unknown = new Map<string, number>();
  const known = new Set<number>();
  function linksOf({ tag, line, attributes }: XmlElement, ...keys: string[]): number[] {
    return keys.flatMap((key) => {
      const name = attributes.get(key)?.trim() || refuse({ file, line }, `<${tag}> has no ${key}.`);
      const link = places.get(name);
      if (link !== undefined) known.add(link);
      else if (!unknown.has(name)) unknown.set(name, line);
      return link ?? [];
    });
  }
  const pairsOf = (tag: string): number[][] => childrenOf(root, tag).map((rule) => linksOf(rule, 'link1', 'link2'));

  const { spheres = [], warnings: before = [] } = robot.collision ?? {};
  const shaped = [...new Set(spheres.map(({ link }) => link))];
  const loners = childrenOf(root, 'disable_default_collisions').flatMap((rule) => linksOf(rule, 'link'));
  const disabled = new Map<string, [number, number]>();
  function setAll(pairs: readonly number[][], isDisabled: boolean): void {
    for (const [a, b] of pairs.map((pair) => pair.toSorted((i, j) => i - j))) {
      if (!isDisabled) disabled.delete(`${a} ${b}`);
      else if (a < b) disabled.set(`${a} ${b}`, [a, b]);
    }
  }
  // MoveIt's order, whatever the file's: a pair that is both enabled and disabled is disabled.
  for (const loner of new Set(loners))
    setAll(
      shaped.map((other) => [loner, other]),
      true,
    );
  setAll(pairsOf('enable_collisions'), false);
  setAll(pairsOf('disable_collisions'), true);

  const [name, source] = [root.attributes.get('name'), { file, line: root.line }];
  if (known.size === 0 && unknown.size > 0) {
    const [first] = unknown.keys();
    refuse(
      source,
      `this SRDF is another robot's: ${quote(robot.name)} has none of its links, such as ${quote(first)}.`,
    );
  }
  const warnings = [
    ...(name && name !== robot.name
      ? [located(source, `it is for the robot ${quote(name)}, and this one is ${quote(robot.name)}.`)]
      : []),
    ...unreadRules(root, file),
    ...unknownLinks(unknown, names, file),
    ...(known.size === 0 ? [located(source, 'it disables no pair of links.')] : []),
  ];
  return {
    ...robot,
    collision: { spheres, disabledPairs: [...disabled.values()], warnings: [...before, ...warnings] },
  };
}
