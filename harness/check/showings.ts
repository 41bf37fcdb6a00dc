import { readsScene, type Workload } from '../../generators/ir/program/workload.ts';
import type { Precision } from '../../generators/ir/signature.ts';
import { plural } from '../../reports/text/numbers.ts';
import type { Robot } from '../../robots/model.ts';
import { named } from '../../robots/names.ts';
import { answersTo, type Expectation } from './expectation.ts';
import { seededDraw } from './random.ts';
import type { Showing } from './scenes.ts';
import { seededProblems } from './states.ts';
import { nearestObstacles, nearestPairs } from './witnesses.ts';

/** The launches, beyond the usual ones, that a least distance needs. */
export interface Showings {
  readonly launches: readonly Expectation[];
  /** On what none of them shows. */
  readonly notes: readonly string[];
}

interface Found {
  readonly showings: readonly Showing[];
  readonly notes: readonly string[];
}

/** The search takes longer than the answers, and serves every algorithm and precision. */
const known = new WeakMap<Robot, Map<string, Found>>();

function search({ robot, options }: Workload, seed: number): Found {
  const draw = seededDraw(seed);
  const [{ states, pairs }, { showings, unseen }] = [
    nearestPairs(robot, draw),
    nearestObstacles(robot, options.scene, draw),
  ];
  const links = [...new Set(unseen.map(({ link }) => robot.links[link].name))];
  const notes = [
    ...(states.length < pairs
      ? [`never the nearest in a checked state: ${pairs - states.length} of ${plural(pairs, 'pair')} of spheres`]
      : []),
    ...(unseen.length > 0
      ? [`never the nearest to some kind of solid: ${plural(unseen.length, 'sphere')} of the ${named('link', links)}`]
      : []),
  ];
  return { showings: [...(states.length > 0 ? [{ scene: [], states }] : []), ...showings], notes };
}

export function showingsOf(workload: Workload, precision: Precision, seed: number): Showings {
  if (!readsScene(workload)) return { launches: [], notes: [] };
  const ofRobot = known.get(workload.robot) ?? new Map<string, Found>();
  const key = `${seed} ${workload.options.scene?.length}`;
  const found = ofRobot.get(key) ?? search(workload, seed);
  known.set(workload.robot, ofRobot.set(key, found));
  const launches = found.showings.map(({ scene, states }) => {
    const request = { count: states.length, seed, kinds: ['random'] as const, scene, positions: states };
    return { ...answersTo(workload, precision, seededProblems(workload, precision, request)), kinds: request.kinds };
  });
  return { launches, notes: found.notes };
}
