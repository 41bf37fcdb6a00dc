import type { Command } from 'commander';
import { parseArmature, parseLock } from '../../../robots/assembly/options.ts';
import { loadRobot } from '../../../robots/formats/load.ts';
import type { Robot } from '../../../robots/model.ts';
import type { Session } from '../common/command.ts';
import { commaList, repeated } from './values.ts';

interface RobotFlags {
  readonly robot: string;
  readonly floating?: boolean;
  readonly lock?: string[];
  readonly mimic?: boolean;
  readonly armature?: string[];
  readonly parameters?: string[];
  readonly srdf?: string;
}

export function addRobotOptions(command: Command, { required = true } = {}): Command {
  const robot = command.createOption(
    '--robot <name|file>',
    'iiwa, hyq, atlas, or a URDF, xacro, MJCF, rlmdl, KinDSL or .mbs file',
  );
  return command
    .optionsGroup('Robot:')
    .addOption(robot.makeOptionMandatory(required))
    .option('--floating', 'give the robot a floating base')
    .option('--lock <joints>', 'fix joints in place, as in a,b=0.5', repeated)
    .option('--mimic', 'let mimic joints follow their leaders, and leave q')
    .option('--armature <list>', "add to the mass matrix's diagonal, as in a=0.1,*=0.01, or file", repeated)
    .option('--parameters <list>', 'figures that stay variable at run time, as in hand.mass,hand.com', commaList)
    .option('--srdf <file>', "MoveIt's list of the pairs of links that are not tested for collision")
    .optionsGroup('Options:');
}

/** Loads the robot and prints its warnings. `floating` asks for a floating base where the flag does not. */
export async function robotFrom(
  command: Command,
  session: Pick<Session, 'notify'>,
  { floating = false } = {},
): Promise<Robot> {
  const flags = command.opts<RobotFlags>();
  const robot = await loadRobot(flags.robot, {
    floating: flags.floating || floating,
    lock: flags.lock && parseLock(flags.lock.join(',')),
    mimic: flags.mimic,
    armature: flags.armature && parseArmature(flags.armature.join(',')),
    parameters: flags.parameters,
    srdf: flags.srdf,
  });
  for (const warning of robot.warnings) session.notify(`warning: ${warning}`);
  return robot;
}
