import { obstacleNumbers, type Scene } from '../../../robots/collision/scene.ts';
import { printable } from '../../../robots/names.ts';

/** A row for each obstacle, as generated code takes it. Names are comments, so that NumPy's `loadtxt` reads it. */
export function describeScene(scene: Scene): string {
  const rows = scene.map((one) => `${obstacleNumbers(one).join(' ')}  # ${one.type} ${printable(one.name)}\n`);
  return ['# kind x y z qx qy qz qw and three dimensions\n', ...rows].join('');
}
