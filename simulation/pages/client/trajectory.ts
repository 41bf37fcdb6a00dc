import { addScaled } from '../../../reference/matrix.ts';
import type { Vector } from '../../../reference/spatial.ts';
import { element, pageData } from '../../../reports/html/client/dom.ts';
import { countUpTo } from '../../../robots/numbers.ts';
import type { Outcome } from '../../solvers/trajectory/run.ts';
import { poseVector } from '../../system/joints.ts';
import type { TrajectoryData } from '../data.ts';
import type { TrajectoryMessage } from '../messages.ts';
import { Player } from './player.ts';
import { Plot } from './plot.ts';
import { plotGroups } from './plot-groups.ts';
import { connect, mountShell } from './shell.ts';
import { Skeleton } from './skeleton.ts';

/** Redrawing every plot for every message would leave no time for the skeleton. */
const PLOT_INTERVAL_MS = 200;
const FRAMED_POSITIONS = 100;

const data = pageData<TrajectoryData>();
let { rows, stride, outcome } = data;

function positionOf(row: Vector): Vector {
  return row.slice(1, 1 + data.robot.nq);
}

function positionAt(t: number): Vector {
  if (rows.length === 0) return data.start;
  const index = Math.max(0, countUpTo(t, rows.length, (k) => rows[k][0]) - 1);
  const [before, after = before] = rows.slice(index, index + 2);
  const fraction = (t - before[0]) / (after[0] - before[0] || 1);
  return positionOf(addScaled(before, addScaled(after, before, -1), fraction));
}

const skeleton = new Skeleton(data, data.start);
const plots = plotGroups(data.robot, data.columns).map((group) => new Plot(group, (t) => outcome && player.pauseAt(t)));
const player = new Player((t) => {
  if (outcome) skeleton.show(positionAt(t));
  for (const plot of plots) plot.setTime(t);
});
const notice = element('p', { id: 'notice', class: 'notice', hidden: '' });
const thinning = element('p', { class: 'caption' });
const shell = mountShell(
  data.robot.name,
  data.caption,
  [skeleton.element, player.element],
  [notice, ...plots.map((plot) => plot.element), thinning],
);

function drawPlots(end: number): void {
  for (const plot of plots) plot.setRows(rows, end);
  thinning.textContent = stride > 1 ? `This page holds one row in ${stride}; trajectory.csv has them all.` : '';
}

function finish(ending: Outcome): void {
  outcome = ending;
  const end = rows.at(-1)?.[0] ?? 0;
  shell.setStatus(
    ending.status,
    { finished: 'good', interrupted: 'unsure', diverged: 'bad', failed: 'bad' }[ending.status],
  );
  Object.assign(notice, { hidden: ending.status === 'finished', textContent: ending.message });
  drawPlots(end);
  const spacing = Math.ceil(rows.length / FRAMED_POSITIONS);
  // The end of a run that diverged would shrink the robot to a dot.
  skeleton.frame(
    ending.status === 'diverged' ? [data.start] : rows.filter((_, k) => k % spacing === 0).map(positionOf),
  );
  player.start(end);
}

function followLiveRun(): void {
  shell.setStatus('running', 'unsure');
  player.setRange(data.duration, true);
  player.pauseAt(0);
  let drawn: typeof rows | undefined;
  // Waiting for a frame as well lets a slow or hidden page skip drawings.
  const keepDrawing = (): void => {
    if (outcome) return;
    if (drawn !== rows) drawPlots(data.duration);
    drawn = rows;
    setTimeout(() => requestAnimationFrame(keepDrawing), PLOT_INTERVAL_MS);
  };
  keepDrawing();
  connect<TrajectoryMessage>(
    (message) => {
      if (message.type === 'trajectory') ({ rows, stride } = message);
      if (message.type === 'rows') rows = [...rows, ...message.rows];
      if (message.type === 'done') finish(message);
      if (message.type === 'pose') {
        skeleton.show(poseVector(data.robot, message));
        player.pauseAt(message.t ?? 0);
      }
    },
    () => outcome ?? finish({ status: 'interrupted', message: 'The connection was lost before the run ended.' }),
  );
}

if (outcome) finish(outcome);
else followLiveRun();
