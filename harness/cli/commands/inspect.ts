import type { Command } from 'commander';
import { terminalStyle } from '../../../reports/terminal/style.ts';
import { describeRobot } from '../../commands/inspect/describe.ts';
import { describeScene } from '../../commands/inspect/scene.ts';
import { loadScene } from '../../workloads/scene.ts';
import type { Session } from '../common/command.ts';
import { addRobotOptions, robotFrom } from '../options/robot.ts';

export function configure(command: Command): void {
  addRobotOptions(command).option('--scene <file>', "print the obstacles of MoveIt's planning scene instead, as rows");
}

export async function run(command: Command, session: Session): Promise<number> {
  const { scene } = command.opts<{ scene?: string }>();
  if (scene !== undefined) {
    process.stdout.write(describeScene(await loadScene(scene, await robotFrom(command, session), session.notify)));
    return 0;
  }
  // The warnings are part of the result here, so a terminal need not show them twice.
  const robot = await robotFrom(command, process.stdout.isTTY ? { ...session, notify: () => {} } : session);
  process.stdout.write(describeRobot(robot, terminalStyle(process.stdout)));
  return 0;
}
