import type { Vector } from '../../reference/spatial.ts';
import { htmlDocument } from '../../reports/html/document.ts';
import type { Robot } from '../../robots/model.ts';
import type { Scenario } from '../inputs/scenario/read.ts';
import type { Equilibrium } from '../solvers/analysis/equilibrium.ts';
import type { Mode } from '../solvers/analysis/modal.ts';
import type { Recording } from '../solvers/trajectory/recording.ts';
import type { Outcome } from '../solvers/trajectory/run.ts';
import { prescribe, type System } from '../system/system.ts';
import type { AnalysisData, Scene, TrajectoryData, ViewData } from './data.ts';

export interface TrajectorySubject {
  readonly system: System;
  readonly scenario: Scenario;
}

export function page<Data extends Scene>(client: string, topic: string, data: Data): Promise<string> {
  return htmlDocument({
    title: `${data.robot.name}: ${topic}`,
    client: new URL(`./client/${client}.ts`, import.meta.url),
    data,
  });
}

/** Only a path's page draws the spheres. */
const withoutShapes = ({ collision: _, ...robot }: Robot): Robot => robot;

function captionOf({ settings: { description, integrator, step }, parameters }: Scenario): string {
  const values = [...parameters].map(([name, value]) => `${name} = ${value}`).join(', ');
  return [description, `${integrator}, a row every ${step} s`, values].filter(Boolean).join(' · ');
}

/** Without an outcome, it is the page of a live run. */
export function trajectoryPage(
  { system, scenario }: TrajectorySubject,
  { columns, rows, stride }: Recording,
  outcome?: Outcome,
): Promise<string> {
  return page<TrajectoryData>('trajectory', 'trajectory', {
    robot: withoutShapes(system.robot),
    springs: system.pointSprings,
    caption: captionOf(scenario),
    duration: scenario.settings.duration ?? 0,
    start: prescribe(system, 0, system.initial).q,
    columns,
    rows: rows.map((row) => row.map((value) => Number(value.toPrecision(10)))),
    stride,
    outcome,
  });
}

export function analysisPage(
  { robot, pointSprings, held }: System,
  equilibrium: Equilibrium,
  modes?: readonly Mode[],
): Promise<string> {
  return page<AnalysisData>('analysis', modes ? 'modes' : 'equilibrium', {
    robot: withoutShapes(robot),
    springs: pointSprings,
    held,
    equilibrium,
    modes,
  });
}

export function viewPage(robot: Robot, start: Vector): Promise<string> {
  return page<ViewData>('view', 'view', { robot: withoutShapes(robot), springs: [], start });
}
