import { braces } from '../../text/layout.ts';
import { commentText } from '../../text/source.ts';
import { type CudaVariant, THREAD_IN_GRID, TILE } from '../common/kernel.ts';
import { bodyLines } from './body.ts';
import { functionText } from './device-function.ts';
import { callText, tileLines, unrolledKernel } from './kernel-text.ts';
import { type Listing, listingOf } from './listing.ts';
import { type Slice, slicesOf } from './slices.ts';

const NAME = 'unrolled-slice';

function sliceFunction(listing: Listing, { stores, probes }: Slice, index: number): string {
  const ports = [...new Set(stores.map(({ port }) => commentText(port.name)))];
  const comment = `/// ${stores.length} of the entries of ${ports.join(', ')}, with all that they depend on.\n`;
  return comment + functionText(listing, `slice_${index}`, bodyLines(listing, stores, probes));
}

/**
 * Several threads to a problem, each with its own slice of the outputs, such as a limb or some columns. They repeat
 * what they have in common rather than share it, so they need no barrier and may run on different multiprocessors.
 */
export const unrolledSlice: CudaVariant = {
  name: NAME,
  generate(workload, precision, fetch) {
    const listing = listingOf(workload, precision);
    const slices = slicesOf(listing, fetch);
    const body = [
      ...THREAD_IN_GRID,
      `const unsigned tiles = (unsigned(count) + ${TILE - 1}) / ${TILE};`,
      ...braces(`for (size_t job = first; job < size_t(tiles) * ${TILE * slices.length}; job += threads)`, [
        `const unsigned slice = ${slices.length > 1 ? `unsigned(job / ${TILE}) / tiles` : 0};`,
        `const unsigned tile = unsigned(job / ${TILE}) - slice * tiles, lane = job % ${TILE};`,
        `if (tile * ${TILE} + lane >= unsigned(count)) continue;`,
        ...tileLines(listing),
        'switch (slice) {',
        ...slices.map((_, i) => `  case ${i}: ${callText(listing, `slice_${i}`)} break;`),
        '}',
      ]),
    ];
    return unrolledKernel(workload, listing, {
      variant: NAME,
      functions: slices.map((slice, i) => sliceFunction(listing, slice, i)),
      shares: slices.map(({ stores }) => stores.map(({ value }) => value)),
      threadsFor: (batch) => slices.length * TILE * Math.ceil(batch / TILE),
      plan: `A problem's outputs are cut into ${slices.length} slices. A warp takes one slice of ${TILE} problems.`,
      body,
    });
  },
};
