import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import type { Draw } from '../../robots/joints/kind.ts';

export function seededDraw(seed: number): Draw {
  const generator = mersenne(seed);
  return (least, most) => least + (most - least) * uniformFloat64(generator);
}

export const pick = <Item>(items: readonly Item[], draw: Draw): Item => items[Math.floor(draw(0, items.length))];
