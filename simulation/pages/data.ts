import type { Vector } from '../../reference/spatial.ts';
import type { Obstacle } from '../../robots/collision/scene.ts';
import type { Robot } from '../../robots/model.ts';
import type { Equilibrium } from '../solvers/analysis/equilibrium.ts';
import type { Mode } from '../solvers/analysis/modal.ts';
import type { Outcome } from '../solvers/trajectory/run.ts';
import type { PointSpring } from '../system/point-spring.ts';

/** What the skeleton is drawn from. */
export interface Scene {
  readonly robot: Robot;
  readonly springs: readonly PointSpring[];
}

export interface TrajectoryData extends Scene {
  readonly caption: string;
  readonly duration: number;
  readonly start: Vector;
  readonly columns: readonly string[];
  readonly rows: readonly Vector[];
  /** The page holds one of this many of the file's rows. */
  readonly stride: number;
  /** Missing while the run goes on: the page then follows it over the socket. */
  readonly outcome?: Outcome;
}

export interface AnalysisData extends Scene {
  readonly held: readonly boolean[];
  readonly equilibrium: Equilibrium;
  readonly modes?: readonly Mode[];
}

export interface PathData extends Scene {
  readonly caption: string;
  readonly obstacles: readonly Obstacle[];
  /** The waypoints, which straight lines join. */
  readonly path: readonly Vector[];
}

export interface ViewData extends Scene {
  readonly start: Vector;
}
