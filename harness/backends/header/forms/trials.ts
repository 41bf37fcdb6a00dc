import { STATE_COUNT } from '../../../check/cases.ts';
import { type Trial, trialsFor } from '../../cuda/checks/trials.ts';
import type { CudaUnit } from '../../cuda/unit.ts';
import type { Effort } from './form.ts';

const WARP = 32;

/** A header has up to some hundred forms. The emulator's time goes by threads, so most states get the smallest block. */
export function trialsOf(unit: CudaUnit, effort: Effort): Trial[] {
  const { suggested, multipleOf: fewest } = unit.blockSizes;
  const all = trialsFor(unit);
  const plane = all.filter(({ blocks }) => Array.isArray(blocks));
  const lone: Trial = { threads: suggested, count: 1, order: 'descending' };
  const twice = (count: number): Trial[] => [
    { threads: fewest, count, order: 'ascending' },
    { threads: fewest, count, order: 'ascending', dirty: true },
  ];
  if (effort === 'repeats') {
    // GRiD has no barrier between repeats, whose results it throws away. So only a single one is watched for races.
    return [
      lone,
      ...twice(1),
      { threads: Math.max(fewest, Math.min(WARP - (WARP % fewest), suggested)), count: 2, order: 'lockstep' },
    ];
  }
  if (effort === 'once') return [{ threads: fewest, count: STATE_COUNT, order: 'ascending' }];
  if (effort === 'brief') return [lone, ...plane, ...twice(3)];
  const sizes = all.filter(
    ({ threads, blocks }) => blocks === undefined && threads !== suggested && threads !== fewest,
  );
  return [
    lone,
    ...sizes.map((trial) => ({ ...trial, count: 1 })),
    ...plane,
    { threads: suggested, blocks: 1, count: 2, order: 'ascending' },
    { threads: fewest, count: STATE_COUNT, order: 'descending' },
    ...twice(3),
  ];
}
