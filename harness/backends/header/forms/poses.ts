// Judges positions with roll, pitch and yaw, and their gradients, by the reference's transforms and Jacobians.

import { fk } from '../../../../generators/algorithms/fk.ts';
import { jacobian } from '../../../../generators/algorithms/jacobian.ts';
import { defaultOptions, type Workload } from '../../../../generators/ir/program/workload.ts';
import { packing } from '../../../../generators/ir/signature.ts';
import type { Robot } from '../../../../robots/model.ts';
import type { Batch } from '../../../check/cases.ts';
import type { Expectation, ExpectedPort } from '../../../check/expectation.ts';
import type { Task } from './tasks.ts';

/** Each angle and rate is made of two entries of the rotation or the Jacobian, or more. */
const TERMS = 2;
/** A check that allowed more than this, in radians, would prove nothing. */
const MOST_TOLERANCE = 0.1;
/** The share of an entry that the precision cannot tell, so near is the pitch to a right angle. */
const FREE = 1e30;
const [ROLL, YAW] = [3, 5];

function shareOf(tolerance: number, gain: number): number {
  return TERMS * gain * tolerance <= MOST_TOLERANCE ? TERMS * gain : FREE;
}

/** From the transform by columns. The angles are those of Rz(yaw) Ry(pitch) Rx(roll). */
function poseOf(transform: ExpectedPort): ExpectedPort {
  const { values: m, tolerance } = transform;
  const level = Math.hypot(m[0], m[1]);
  const values = [m[12], m[13], m[14], Math.atan2(m[6], m[10]), Math.atan2(-m[2], level), Math.atan2(m[1], m[0])];
  const turn = shareOf(tolerance, 1 / level);
  return { ...transform, values, shares: [1, 1, 1, turn, TERMS, turn] };
}

function ratesOf(transform: ExpectedPort, velocities: ExpectedPort): ExpectedPort {
  const [x, y, z] = transform.values;
  const level = Math.hypot(x, y);
  const tolerance = Math.max(transform.tolerance, velocities.tolerance);
  const share = shareOf(tolerance, level ** -2);
  const values = [...velocities.values];
  for (let start = ROLL; start < values.length; start += 6) {
    const [wx, wy, wz] = values.slice(start, start + 3);
    const roll = (x * wx + y * wy) / level ** 2;
    values.splice(start, 3, ...(share < FREE ? [roll, (x * wy - y * wx) / level, wz - z * roll] : [0, 0, 0]));
  }
  return { ...velocities, values, tolerance, shares: values.map((_, entry) => (entry % 6 < ROLL ? 1 : share)) };
}

/** Takes whole turns off roll and yaw, and passes over what has no value at the singularity. A pose must be finite. */
function align(isGradient: boolean, { expected, outputs: layout }: Batch, outputs: Float64Array): Float64Array {
  for (const [problem, ports = []] of expected.entries()) {
    for (const [index, port] of ports.entries()) {
      if (!port) continue;
      const { values, shares } = port;
      const own = outputs.subarray(problem * layout.size + layout.ports[index].offset);
      for (const [entry, value] of values.entries()) {
        if (!isGradient && !Number.isFinite(own[entry])) continue;
        if (shares?.[entry] === FREE) own[entry] = value;
        else if (!isGradient && (entry === ROLL || entry === YAW))
          own[entry] -= 2 * Math.PI * Math.round((own[entry] - value) / (2 * Math.PI));
      }
    }
  }
  return outputs;
}

export function poseTask(robot: Robot, frames: readonly string[], isGradient: boolean): Task {
  const workload: Workload = { robot, algorithm: fk, options: { ...defaultOptions(robot), frames } };
  const ports = frames.map((name) => ({ name, rows: 6, columns: isGradient ? ('v' as const) : undefined }));
  const outputs = packing(robot, { inputs: [], outputs: ports }, 'outputs');
  const derive = (transforms: Expectation, velocities?: Expectation): Expectation => ({
    ...transforms,
    outputs,
    expected: transforms.expected.map((poses, problem) => {
      const columns = velocities?.expected[problem];
      if (!isGradient) return poses?.map((pose) => pose && poseOf(pose));
      return columns && poses?.map((pose, frame) => pose && columns[frame] && ratesOf(pose, columns[frame]));
    }),
  });
  return {
    workload,
    outputSize: outputs.size,
    cases(book) {
      // Both take q alone, so one seed gives both the same states.
      const others = isGradient ? book.about({ ...workload, algorithm: jacobian }).cases() : [];
      return book.cases().map(({ usual, lighter, ...rest }, index) => ({
        ...rest,
        usual: derive(usual, others[index]?.usual),
        lighter: derive(lighter, others[index]?.lighter),
      }));
    },
    align: (batch, actual) => align(isGradient, batch, actual),
  };
}
