import { type Gap, narrowestGaps, rosterOf, sphereCentres } from '../../../reference/clearance.ts';
import { addScaled } from '../../../reference/matrix.ts';
import type { Vector } from '../../../reference/spatial.ts';
import { element, pageData } from '../../../reports/html/client/dom.ts';
import { plural } from '../../../reports/text/numbers.ts';
import { partsOf } from '../../../robots/collision/parts.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import { countUpTo } from '../../../robots/numbers.ts';
import type { PathData } from '../data.ts';
import { Player } from './player.ts';
import { Plot } from './plot.ts';
import { plotGroups } from './plot-groups.ts';
import { mountShell } from './shell.ts';
import { Skeleton } from './skeleton.ts';
import { workcell } from './workcell.ts';

/** The plots and the trace are drawn through this many even steps, and the waypoints. */
const STEPS = 200;

const SIDES = [
  ['environment', 'Scene'],
  ['self', 'Robot itself'],
] as const;

const data = pageData<PathData>();
const { robot, obstacles, path } = data;

/** How far along the line each point is. */
function lengthsAlong(points: readonly Vector[]): number[] {
  let length = 0;
  return points.map((point, k) => (length += k && Math.hypot(...addScaled(point, points[k - 1], -1))));
}

// At a speed of one, a waypoint's time is its distance from the start.
const arrivals = lengthsAlong(path);
const end = arrivals[path.length - 1];

function positionAt(t: number): Vector {
  const index = countUpTo(t, path.length, (k) => arrivals[k]) - 1;
  if (index === path.length - 1) return path[index];
  const fraction = (t - arrivals[index]) / (arrivals[index + 1] - arrivals[index]);
  return addScaled(path[index], addScaled(path[index + 1], path[index], -1), fraction);
}

const steps = Array.from({ length: STEPS }, (_, k) => (end * k) / STEPS);
const times = [...new Set([...steps, ...arrivals])].sort((a, b) => a - b);
const positions = times.map(positionAt);

/** Of the links with the most joints before them, the one that travels furthest, by the middle of its spheres. */
function farLink(): { name: string; trace: Vector[] } {
  const depthOf = (body: number): number => (body < 0 ? 0 : 1 + depthOf(robot.bodies[body].parent));
  const [centres, all] = [positions.map((q) => sphereCentres(robot, q).centres), rosterOf(robot).spheres];
  const candidates = partsOf(robot).map(({ link, spheres }) => {
    const own = spheres.map((sphere) => all.indexOf(sphere));
    const trace = centres.map((at) => own.reduce<Vector>((sum, k) => addScaled(sum, at[k], 1 / own.length), [0, 0, 0]));
    const { name, body } = robot.links[link];
    const travel = lengthsAlong(trace)[trace.length - 1];
    return { name, trace, travel, depth: travel > 1e-9 ? depthOf(body) : 0 };
  });
  return candidates.sort((a, b) => b.depth - a.depth || b.travel - a.travel)[0];
}

function gapText(gap: Gap | undefined): string {
  if (!gap) return 'nothing to measure';
  const { distance, sphere, other } = gap;
  const name = typeof other === 'number' ? obstacles[other].name : robot.links[other.link].name;
  return `${(1000 * distance).toFixed(1)} mm between ${robot.links[sphere.link].name} and ${name}`;
}

const gaps = positions.map((q) => narrowestGaps(robot, q, obstacles));
const measured = SIDES.filter(([side]) => gaps[0][side].length > 0);
const rows = times.map((t, k) => [t, ...positions[k], ...measured.map(([side]) => 1000 * gaps[k][side][0].distance)]);
const clearances = measured.map(([, label], k) => ({ label, column: 1 + robot.nq + k }));
const plots = [
  ...(measured.length > 0 ? [{ title: 'Clearance', unit: 'mm', lines: clearances }] : []),
  ...plotGroups(robot, ['t', ...entryNames(robot, 'q').map((name) => `q.${name}`)]),
].map((group) => new Plot(group, (t) => player.pauseAt(t)));

const far = farLink();
const skeleton = new Skeleton(data, path[0], workcell(data, far.trace));
const readouts = SIDES.map(([side]) => element('dd', { id: side }));
const player = new Player((t) => {
  const q = positionAt(t);
  const here = narrowestGaps(robot, q, obstacles);
  for (const [k, [side]] of SIDES.entries()) {
    const [gap] = here[side];
    Object.assign(readouts[k], { textContent: gapText(gap), className: gap?.distance < 0 ? 'bad' : '' });
  }
  skeleton.show(q);
  for (const plot of plots) plot.setTime(t);
});

const legend = `The path is played at 1 rad or m a second in joint space, and the green line follows ${far.name}. The plots join ${plural(times.length, 'point')} of it.`;
mountShell(
  robot.name,
  data.caption,
  [skeleton.element, player.element],
  [
    ...(robot.collision?.warnings ?? []).map((warning) => element('p', { class: 'notice' }, warning)),
    element(
      'figure',
      {},
      element('figcaption', {}, 'Clearance at this point'),
      element('dl', { class: 'gaps' }, ...SIDES.flatMap(([, label], k) => [element('dt', {}, label), readouts[k]])),
    ),
    ...plots.map((plot) => plot.element),
    element('p', { class: 'caption' }, legend),
  ],
).setStatus(plural(path.length, 'waypoint'), 'good');
for (const plot of plots) plot.setRows(rows, end);
skeleton.frame(positions);
player.start(end);
