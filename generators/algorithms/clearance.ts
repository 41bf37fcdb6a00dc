import * as reference from '../../reference/index.ts';
import { OBSTACLE, sceneIn, sceneRoom } from '../../robots/collision/scene.ts';
import type { Index } from '../ir/program/indices.ts';
import type { Program } from '../ir/program/program.ts';
import type { Algorithm, AlgorithmOptions } from '../ir/program/workload.ts';
import type { Port } from '../ir/signature.ts';
import { type Gap, narrowestGaps, SIDES, WIDTH_ALONE } from './distances/search.ts';
import { spheresOf } from './distances/spheres.ts';
import { POSITIONS } from './ports.ts';

export function scenePort({ scene }: AlgorithmOptions): Port {
  return { name: 'scene', holds: 'scene', rows: 1 + OBSTACLE.size * sceneRoom(scene) };
}

export const DISTANCES: readonly Port[] = SIDES.map((name) => ({ name, rows: 1, isScalar: true }));

/** Stores the outputs of `clearance`, within a pass. */
export function storeDistances(program: Program, gapOf: (side: Index) => Gap): void {
  program.serial(() => {
    for (const [side, name] of SIDES.entries()) program.output(name).store(0, gapOf(side).distance);
  });
}

export const clearance: Algorithm = {
  name: 'clearance',
  description: "The least signed distance from the robot's spheres to the scene, and to each other.",
  usesOptions: ['scene'],
  signature: (_robot, options) => ({ inputs: [POSITIONS, scenePort(options)], outputs: DISTANCES }),
  build(program) {
    const gapOf = narrowestGaps(program, spheresOf(program), WIDTH_ALONE);
    program.pass('The distances', () => storeDistances(program, gapOf));
  },
  reference: (robot, { q, scene }) => ({ ...reference.clearance(robot, q, sceneIn(scene)) }),
};
