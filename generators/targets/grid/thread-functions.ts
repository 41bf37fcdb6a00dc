// The functions for users' own kernels that give each problem a thread.

import type { Robot } from '../../../robots/model.ts';
import { unrollsWithin } from '../../cuda/unrolled/listing.ts';
import { MOST_OPERATIONS } from '../../cuda/unrolled/size.ts';
import type { Workload } from '../../ir/program/workload.ts';
import { commentText } from '../../text/source.ts';
import type { Context, Part } from './context.ts';
import { fitsHeader, type Implementation, packedFunction } from './packed.ts';
import { forcedDynamics, threadSteps } from './thread-steps.ts';

/** Every file that includes the header must parse them, so unasked they come only up to so many operations. */
const MOST_UNASKED = 10_000;

const STEPPING = ['fd', 'step', 'rollout'];

type Chosen = readonly (Implementation & { readonly workload: Workload })[];

function stepsOf(robot: Robot, chosen: Chosen, scheme: string): Part | string[] {
  const stepping = chosen.filter(({ workload }) => STEPPING.includes(workload.algorithm.name));
  if (stepping.length === 0) return [];
  const most = stepping.some(({ parallelism }) => parallelism === 'thread') ? MOST_OPERATIONS : MOST_UNASKED;
  const forced = forcedDynamics(robot);
  return unrollsWithin(forced, most) ? threadSteps(forced, scheme) : ['euler_step', 'rk4_step'];
}

/** Those that fit, of the algorithms whose variant does not bring them. `scheme` is the steps' hand-written part. */
export function threadParts(context: Context, chosen: Chosen, scheme: string, debug: boolean): Part[] {
  const others = chosen.filter(({ parallelism }) => parallelism !== 'thread').map(({ workload }) => workload);
  const fitting = others.filter((workload) => fitsHeader(workload, MOST_UNASKED));
  const steps = stepsOf(context.robot, chosen, scheme);
  const lacking = [
    ...others.filter((workload) => !fitting.includes(workload)).map(({ algorithm }) => algorithm.name),
    ...(Array.isArray(steps) ? steps : []),
  ];
  const note = `// Too long for per_thread, unless --variant unrolled-thread takes them: ${commentText(lacking.join(', '))}.`;
  return [
    { visible: fitting.map((workload) => packedFunction(context, workload, 'thread', debug).definition) },
    Array.isArray(steps) ? {} : steps,
    { visible: lacking.length > 0 ? [note] : [] },
  ];
}
