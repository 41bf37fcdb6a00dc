import { optionsOf, type Workload } from '../../../generators/ir/program/workload.ts';
import type { Scene } from '../../../robots/collision/scene.ts';
import type { Robot } from '../../../robots/model.ts';
import { selectWorkloads, workloadWarnings } from '../../workloads/select.ts';
import type { Checked } from './check.ts';
import type { WORK } from './shapes.ts';

/** The options once their scene is read. */
export type Work = Omit<Checked<typeof WORK>, 'scene'> & { readonly scene?: Scene };

/** The workloads of the options, with a warning for each option that none of their algorithms reads. */
export function workloadsAsked(
  robot: Robot,
  given: Work,
  defaults: readonly string[],
  isGenerated = false,
): Workload[] {
  const workloads = selectWorkloads(robot, given.algorithms ?? defaults, given);
  const used = new Set<string>(workloads.flatMap(optionsOf));
  for (const [name, value] of Object.entries(given)) {
    if (!value || !(name in workloads[0].options) || used.has(name) || name === 'scene') continue;
    given.notify?.(`warning: the option "${name}" applies to none of the algorithms, and is ignored`);
  }
  for (const warning of workloadWarnings(workloads, isGenerated)) given.notify?.(`warning: ${warning}`);
  return workloads;
}
