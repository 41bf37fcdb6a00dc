import { type Command, Option } from 'commander';
import { ALGORITHMS, DEFAULT_ALGORITHMS } from '../../../generators/algorithms/index.ts';
import type { AlgorithmOptions, Workload } from '../../../generators/ir/program/workload.ts';
import type { Precision } from '../../../generators/ir/signature.ts';
import type { Robot } from '../../../robots/model.ts';
import { loadPlugins } from '../../workloads/plugin/load.ts';
import { loadScene } from '../../workloads/scene.ts';
import { type GivenOptions, MOST_STEPS, selectWorkloads } from '../../workloads/select.ts';
import { commaList, integerBetween, positiveNumber, repeated } from './values.ts';

interface WorkFlags extends Omit<GivenOptions, 'scene'> {
  readonly scene?: string;
  readonly algorithm?: string[];
  readonly plugin?: string[];
}

/** `precision` is the default of `--precision`; `null` leaves it without one. */
export function addWorkOptions(
  command: Command,
  { precision = 'f32' }: { precision?: Precision | null } = {},
): Command {
  const names = ALGORITHMS.map(({ name }) => name).join(', ');
  return command
    .optionsGroup('Work:')
    .option('--algorithm <list>', `any of ${names} (default: ${DEFAULT_ALGORITHMS.join(',')})`, commaList)
    .addOption(
      new Option('--precision <type>', 'the scalar type').choices(['f32', 'f64']).default(precision ?? undefined),
    )
    .option('--frames <links>', 'the links that fk and jacobian report on (default: the leaf links)', commaList)
    .option('--external-forces', 'take a force on each link as a further input')
    .addOption(
      new Option('--integrator <name>', 'for step, step-grad and rollout (default: euler)').choices(['euler', 'rk4']),
    )
    .option('--dt <seconds>', 'their time step (default: 0.001)', positiveNumber)
    .option('--steps <count>', 'steps in one rollout (default: 16)', integerBetween(1, MOST_STEPS))
    .option('--contacts <links>', 'frames that constrained-fd and steps hold still, as in a,b:weld', commaList)
    .option('--constrained', "let steps keep the robot's loops closed; --contacts implies it")
    .option(
      '--stabilisation <rate>',
      'in 1/s, at which constraints make good their drift (default: none)',
      positiveNumber,
    )
    .option('--scene <file>', "MoveIt's planning scene in YAML, with the obstacles for clearance")
    .option('--plugin <file>', 'a module with algorithms of your own, which become the default', repeated)
    .optionsGroup('Options:');
}

/** `fallback` holds options from elsewhere, which flags override. */
export async function workloadsFrom(
  command: Command,
  robot: Robot,
  notify?: (message: string) => void,
  fallback: Partial<AlgorithmOptions> = {},
): Promise<Workload[]> {
  const flags = command.opts<WorkFlags>();
  const plugins = await loadPlugins(flags.plugin ?? []);
  return selectWorkloads(
    robot,
    flags.algorithm ?? (plugins.length > 0 ? plugins : DEFAULT_ALGORITHMS),
    {
      frames: flags.frames ?? fallback.frames,
      externalForces: flags.externalForces ?? fallback.externalForces,
      integrator: flags.integrator ?? fallback.integrator,
      dt: flags.dt ?? fallback.dt,
      steps: flags.steps ?? fallback.steps,
      contacts: flags.contacts ?? fallback.contacts,
      constrained: flags.constrained ?? fallback.constrained,
      stabilisation: flags.stabilisation ?? fallback.stabilisation,
      scene: flags.scene === undefined ? undefined : await loadScene(flags.scene, robot, notify),
    },
    plugins,
  );
}
