import * as reference from '../../reference/index.ts';
import { sceneIn } from '../../robots/collision/scene.ts';
import { slice } from '../ir/program/buffer.ts';
import { times } from '../ir/program/indices.ts';
import { parallelCopy } from '../ir/program/patterns.ts';
import type { Algorithm } from '../ir/program/workload.ts';
import { DISTANCES, scenePort, storeDistances } from './clearance.ts';
import { gradientOfGaps } from './distances/gradient.ts';
import { narrowestGaps, SIDES, WHOLE_GAP } from './distances/search.ts';
import { spheresOf } from './distances/spheres.ts';
import { POSITIONS, vector } from './ports.ts';

export const clearanceGradient: Algorithm = {
  name: 'clearance-grad',
  description: 'Both distances of clearance, and the gradient of each by q.',
  functionName: 'clearance_gradient',
  usesOptions: ['scene'],
  signature: (_robot, options) => ({
    inputs: [POSITIONS, scenePort(options)],
    outputs: [...DISTANCES, ...SIDES.map((side) => vector(`d${side}`))],
  }),
  build(program) {
    const [{ nv }, spheres] = [program.robot, spheresOf(program)];
    const gapOf = narrowestGaps(program, spheres, WHOLE_GAP);
    const gradients = program.scratch('gradients', SIDES.length * nv);
    program.loop('side', 0, SIDES.length, (side) =>
      gradientOfGaps(program, spheres, () => [[gapOf(side), 1]], { dq: slice(gradients, times(nv, side), nv) }),
    );
    program.pass('The distances and their gradients', () => {
      storeDistances(program, gapOf);
      for (const [side, name] of SIDES.entries())
        parallelCopy(program, slice(gradients, nv * side, nv), program.output(`d${name}`));
    });
  },
  reference(robot, inputs) {
    const [q, scene] = [inputs.q, sceneIn(inputs.scene)];
    const { environment, self } = reference.clearanceGradient(robot, q, scene);
    return { ...reference.clearance(robot, q, scene), denvironment: environment, dself: self };
  },
};
