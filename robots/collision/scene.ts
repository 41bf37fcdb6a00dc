import type { Vector3 } from '../model.ts';

/** MoveIt's number for each kind of solid, and how many dimensions it has. */
export const SOLIDS = {
  box: { code: 1, dimensions: 3 },
  sphere: { code: 2, dimensions: 1 },
  cylinder: { code: 3, dimensions: 2 },
} as const;

export type SolidType = keyof typeof SOLIDS;

export const SOLID_TYPES = Object.keys(SOLIDS) as SolidType[];

/** A solid that stands still in the world. */
export interface Obstacle {
  readonly name: string;
  readonly type: SolidType;
  /** Of its centre. */
  readonly position: Vector3;
  /** A quaternion of any length but zero: x y z w. */
  readonly orientation: readonly [number, number, number, number];
  /** As in MoveIt: a box's full sides, a sphere's radius, or a cylinder's height along z and then its radius. */
  readonly dimensions: readonly number[];
}

export type Scene = readonly Obstacle[];

/** The clearance where there is nothing to measure, in metres. It is finite, so that a cost made from it is too. */
export const FAR = 1e9;

/** Where an obstacle's figures start among its numbers, which begin with its code. */
export const OBSTACLE = { position: 1, orientation: 4, dimensions: 8, size: 11 } as const;

/** The obstacles that a problem has room for in the checks. It grows in steps, so that most scenes share one build. */
export function sceneRoom(scene: Scene = []): number {
  return 2 ** Math.ceil(Math.log2(Math.max(64, scene.length)));
}

export function obstacleNumbers({ type, position, orientation, dimensions: [a, b = 0, c = 0] }: Obstacle): number[] {
  return [SOLIDS[type].code, ...position, ...orientation, a, b, c];
}

/** The scene as kernels read it: the number of obstacles, and then each one's numbers. */
export function sceneNumbers(scene: Scene): number[] {
  return [scene.length, ...scene.flatMap(obstacleNumbers)];
}

/** The inverse of `sceneNumbers`, with each obstacle named by its place. */
export function sceneIn(numbers: readonly number[]): Obstacle[] {
  return Array.from({ length: Math.round(numbers[0]) }, (_, index) => {
    const start = 1 + index * OBSTACLE.size;
    const [code, x, y, z, qx, qy, qz, qw, ...sizes] = numbers.slice(start, start + OBSTACLE.size);
    const type = SOLID_TYPES.find((known) => SOLIDS[known].code === Math.round(code)) ?? 'box';
    const dimensions = sizes.slice(0, SOLIDS[type].dimensions);
    return { name: String(index), type, position: [x, y, z], orientation: [qx, qy, qz, qw], dimensions };
  });
}
