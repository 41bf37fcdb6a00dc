import { readsScene } from '../../ir/program/workload.ts';
import { type CudaVariant, eachProblemInGrid, TILE } from '../common/kernel.ts';
import { LONE_TEAM } from '../looped/team.ts';
import { loopedKernel } from '../looped/variants.ts';
import { wholeFunction } from './device-function.ts';
import { callText, tileLines, unrolledKernel } from './kernel-text.ts';
import { listingOf } from './listing.ts';

const NAME = 'unrolled-thread';

/** One thread to a problem, as straight-line code with the robot's constants folded in. Loops over a scene stay. */
export const unrolledThread: CudaVariant = {
  name: NAME,
  generate(workload, precision) {
    if (readsScene(workload)) return loopedKernel(NAME, 'branching', LONE_TEAM, workload, precision);
    const listing = listingOf(workload, precision);
    return unrolledKernel(workload, listing, {
      variant: NAME,
      functions: [wholeFunction(workload, listing, 'solve')],
      shares: [listing.trace.outputs.flat()],
      threadsFor: (batch) => batch,
      plan: 'Each thread takes whole problems.',
      body: eachProblemInGrid([
        `const unsigned tile = problem / ${TILE}, lane = problem % ${TILE};`,
        ...tileLines(listing),
        callText(listing, 'solve'),
      ]),
    });
  },
};
