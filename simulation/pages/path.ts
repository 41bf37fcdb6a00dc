import type { Scene } from '../../robots/collision/scene.ts';
import type { Robot } from '../../robots/model.ts';
import type { PathData } from './data.ts';
import { page } from './pages.ts';

interface PathSubject {
  readonly robot: Robot;
  readonly scene: Scene;
  /** At least one waypoint. */
  readonly path: readonly (readonly number[])[];
  readonly caption: string;
}

/** A page that plays the path among the obstacles. */
export function pathPage({ robot, scene, path, caption }: PathSubject): Promise<string> {
  return page<PathData>('path', 'path', { robot, springs: [], obstacles: scene, path, caption });
}
