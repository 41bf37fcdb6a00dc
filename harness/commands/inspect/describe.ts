import { conditionNumber, singularJoints } from '../../../reference/condition.ts';
import { mobility } from '../../../reference/loop-assembly.ts';
import { paragraphs, type TerminalStyle } from '../../../reports/terminal/style.ts';
import { table } from '../../../reports/terminal/table.ts';
import { plural } from '../../../reports/text/numbers.ts';
import { constraintsOf, rowCount } from '../../../robots/constraints.ts';
import { entriesOf } from '../../../robots/joints/entries.ts';
import { isAxial } from '../../../robots/joints/index.ts';
import type { Joint, Link, Loop, Robot } from '../../../robots/model.ts';
import { jointNames, named, printable } from '../../../robots/names.ts';
import { cannotClose } from '../../../simulation/system/loops.ts';
import { describeSpheres } from './spheres.ts';

/** Deeper branches line up with these, so that a very deep tree still fits a screen. */
const maxIndent = 24;

const short = (value: number): string => String(Number(value.toPrecision(6)));

const spanText = ([first, ...rest]: number[]): string => [first, ...rest.slice(-1)].join('-');

function axisText({ type, axis }: Joint): string {
  if (!isAxial(type)) return '';
  const along = axis.findIndex((entry) => entry !== 0);
  if (axis.filter((entry) => entry !== 0).length > 1) return axis.map(short).join(' ');
  return `${axis[along] < 0 ? '-' : '+'}${'xyz'[along]}`;
}

function couplingText({ name, follows }: Joint): string[] {
  if (!follows) return [];
  const { joint, multiplier, offset } = follows;
  return [
    `${name} = ${short(multiplier)} * ${joint}${offset === 0 ? '' : ` ${offset < 0 ? '-' : '+'} ${short(Math.abs(offset))}`}`,
  ];
}

function rangeText({ limits: { lower, upper } }: Joint): string {
  if (lower === undefined) return upper === undefined ? '' : `up to ${short(upper)}`;
  return upper === undefined ? `from ${short(lower)}` : `${short(lower)} to ${short(upper)}`;
}

/** The lines of the tree before each link's name. Only a fork indents, so a chain runs straight down. */
function branchMarks(links: readonly Link[]): string[] {
  const children = links.map((): number[] => []);
  for (const [index, { parent }] of links.entries()) children[parent]?.push(index);
  const continuations: string[] = [];
  return links.map(({ parent }, index) => {
    const before = (continuations[parent] ?? '').slice(0, 2 * maxIndent);
    const siblings = children[parent] ?? [index];
    const [mark, continuation] =
      siblings.length === 1 ? ['', ''] : siblings.at(-1) === index ? ['└ ', '  '] : ['├ ', '│ '];
    continuations.push(before + continuation);
    return before + mark;
  });
}

function treeTable(robot: Robot, style: TerminalStyle): string[] {
  const marks = branchMarks(robot.links);
  const items = robot.links.map((link, index) => {
    const body = robot.bodies[link.body];
    return { link, mark: marks[index], body: body?.link === index ? body : undefined };
  });
  type Item = (typeof items)[number];
  const ofJoint = (cell: (joint: Joint) => string) => (item: Item) => (item.body ? cell(item.body.joint) : '');
  return table<Item>(
    [
      { title: 'link', cell: ({ link, mark }) => mark + link.name },
      { title: 'mass, kg', numeric: true, cell: ({ link }) => short(link.inertia.mass) },
      { title: 'joint', cell: ({ link }) => link.jointName ?? '' },
      { title: 'in q', numeric: true, cell: ({ body }) => (body ? spanText(entriesOf(body, 'q')) : '') },
      { title: 'type', cell: ({ link, body }) => body?.joint.type ?? (link.jointName === undefined ? '' : 'fixed') },
      { title: 'axis', cell: ofJoint(axisText) },
      { title: 'range', cell: ofJoint(rangeText) },
      ...(robot.bodies.some(({ joint }) => joint.armature)
        ? [{ title: 'armature', numeric: true, cell: ofJoint(({ armature }) => (armature ? short(armature) : '')) }]
        : []),
    ],
    [{ items }],
    style,
  );
}

function massMatrixText(robot: Robot): string {
  const joints = singularJoints(robot);
  if (joints.length === 0) return `condition number ${conditionNumber(robot).toPrecision(3)} at a generic position`;
  return `singular at the ${named('joint', joints)}, so minv, fd and all that needs them are refused`;
}

function loopText({ links }: Robot, { name, type, ends }: Loop): string {
  const places = ends.map(
    ({ link, placement }) => `${links[link].name} (${placement.translation.map(short).join(' ')})`,
  );
  return `${name}: a ${type} between ${places.join(' and ')}`;
}

function freedomText(robot: Robot): string {
  const { freedom, open } = mobility(robot);
  if (open.length > 0) return `unknown, since ${cannotClose(open)}`;
  const [rows, taken] = [rowCount(constraintsOf(robot)), robot.nv - freedom];
  const redundant = rows > taken ? `, of which ${rows - taken} ${rows - taken === 1 ? 'is' : 'are'} redundant` : '';
  return `${plural(freedom, 'degree')} of the tree's ${robot.nv}, under ${rows} constraints${redundant}`;
}

/** What `inspect` prints. */
export function describeRobot(robot: Robot, style: TerminalStyle = {}): string {
  const joints = jointNames(robot);
  const mass = (parts: readonly Pick<Link, 'inertia'>[]): string =>
    short(parts.reduce((total, { inertia }) => total + inertia.mass, 0));
  const base = robot.floating ? 'floating' : 'fixed';
  const counts = `${plural(joints.length, 'joint')}, ${plural(robot.links.length, 'link')}`;
  const list = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${printable(line)}`)];
  return paragraphs([
    [`${printable(robot.name)}: ${counts}, ${base} base (nq ${robot.nq}, nv ${robot.nv})`],
    treeTable(robot, style),
    [
      `Joint order: ${printable([...(robot.floating ? ['(floating base)'] : []), ...joints].join(', '))}`,
      `Mass:        ${mass(robot.links)} kg, of which ${mass(robot.bodies)} kg moves`,
      `Gravity:     ${robot.gravity.map(short).join(' ')} m/s²`,
      `Mass matrix: ${massMatrixText(robot)}`,
      ...(robot.loops ? [`Freedom:     ${freedomText(robot)}`] : []),
    ],
    list(
      'Loops:',
      (robot.loops ?? []).map((loop) => loopText(robot, loop)),
    ),
    list(
      'Followers:',
      robot.bodies.flatMap(({ joint }) => couplingText(joint)),
    ),
    list(
      'Parameters, in order:',
      robot.parameters.map(({ name, value }) => `${name} = ${short(value)}`),
    ),
    list('Warnings:', robot.warnings),
    ...describeSpheres(robot, style),
  ]);
}
