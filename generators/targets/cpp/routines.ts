import { portNames } from '../../cpu/kernel.ts';
import { mapLargestFirst } from '../../cpu/largest-first.ts';
import { signatureOf, type Workload } from '../../ir/program/workload.ts';
import { axisSize, isScene, type Port, type Signature } from '../../ir/signature.ts';
import { nameMaker } from '../../text/names.ts';
import type { LibraryNames } from './identity.ts';
import { type Kernels, kernelsOf } from './kernels.ts';

/** An array that the caller passes. */
export interface Argument {
  readonly name: string;
  readonly rows: number;
  /** Over all steps. */
  readonly columns: number;
  readonly isScene: boolean;
}

/** A public function, in its forms for one problem and for a batch. */
export interface Routine {
  readonly name: string;
  readonly description: string;
  /** The file name of its kernels, without an ending. */
  readonly file: string;
  /** Without the robot's parameters, which come from the settings. */
  readonly inputs: readonly Argument[];
  readonly outputs: readonly Argument[];
  readonly kernels: Kernels;
}

/** What the library's namespace holds already. */
const TAKEN = new Set(
  `batch child default_gravity default_parameters figures force_transform gravity_direction has_floating_base
  homogeneous_transform joint_count kernels link_count link_inertia motion_transform name nq nv parameter_count parent
  q_index runtime std tables v_index`.split(/\s+/),
);

function argumentsOf({ robot }: Workload, signature: Signature): Pick<Routine, 'inputs' | 'outputs'> {
  const names = portNames(signature);
  const argument = (port: Port, name: string): Argument => ({
    name,
    rows: axisSize(robot, port.rows),
    columns: axisSize(robot, port.columns) * (port.perStep ? (signature.steps ?? 1) : 1),
    isScene: isScene(port),
  });
  const inputs = robot.parameters.length > 0 ? signature.inputs.slice(0, -1) : signature.inputs;
  return {
    inputs: inputs.map((port, i) => argument(port, names.inputs[i])),
    outputs: signature.outputs.map((port, i) => argument(port, names.outputs[i])),
  };
}

/** The frames, where the algorithm has one output for each. Callers want those one at a time. */
function framesOf(workload: Workload): readonly string[] {
  const { outputs, keyed } = signatureOf(workload);
  const { frames } = workload.options;
  return keyed && outputs.length === frames.length && outputs.every(({ name }, i) => name === frames[i]) ? frames : [];
}

export function routinesOf(workloads: readonly Workload[], names: LibraryNames): Routine[] {
  const functionName = nameMaker('compute', (name) => TAKEN.has(name));
  const files = workloads.map(({ algorithm }) => functionName(algorithm.functionName ?? algorithm.name));
  const routines = mapLargestFirst(workloads, (workload, index): Routine[] => {
    const { robot, algorithm, options } = workload;
    const file = files[index];
    const routine = (name: string, description: string, part: Workload): Routine => ({
      name,
      description,
      file,
      ...argumentsOf(part, signatureOf(part)),
      kernels: kernelsOf(name, part),
    });
    const frames = framesOf(workload);
    if (frames.length === 0) return [routine(file, algorithm.description, workload)];
    return frames.map((frame) => {
      const link = names.links[robot.links.findIndex(({ name }) => name === frame)];
      const description = algorithm.description.replace(
        /([Ff])or each frame/,
        (_, f) => `${f}or the frame of Link::${link}`,
      );
      const part = { ...workload, options: { ...options, frames: [frame] } };
      const made = routine(functionName(`${file}_of_${link}`), description, part);
      return { ...made, outputs: [{ ...made.outputs[0], name: 'result' }] };
    });
  });
  return routines.flat();
}
