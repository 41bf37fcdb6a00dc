import * as reference from '../../reference/index.ts';
import { sceneIn } from '../../robots/collision/scene.ts';
import type { Algorithm } from '../ir/program/workload.ts';
import { scenePort } from './clearance.ts';
import { gradientOfGaps } from './distances/gradient.ts';
import { narrowestGaps, SIDES, WHOLE_GAP } from './distances/search.ts';
import { spheresOf } from './distances/spheres.ts';
import { POSITIONS } from './ports.ts';
import { gradientPorts, parameterGradient } from './weighted.ts';

export const clearanceVjp: Algorithm = {
  name: 'clearance-vjp',
  description:
    'The gradient of weights . clearance, with a weight for the environment and then one for the robot itself.',
  usesOptions: ['scene'],
  signature: (robot, options) => ({
    inputs: [POSITIONS, { name: 'weights', rows: SIDES.length }, scenePort(options)],
    outputs: gradientPorts(robot, [POSITIONS]),
    keyed: true,
  }),
  build(program) {
    const spheres = spheresOf(program);
    const gapOf = narrowestGaps(program, spheres, WHOLE_GAP);
    const terms = () => SIDES.map((_, side) => [gapOf(side), program.input('weights').load(side)] as const);
    gradientOfGaps(program, spheres, terms, { dq: program.output('dq'), dparameters: parameterGradient(program) });
  },
  reference: (robot, { q, weights, scene }) => ({ ...reference.clearanceVjp(robot, q, sceneIn(scene), weights) }),
};
