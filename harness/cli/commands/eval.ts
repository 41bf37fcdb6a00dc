import type { Command } from 'commander';
import type { Precision } from '../../../generators/ir/signature.ts';
import { InputError } from '../../../robots/errors.ts';
import { selectRunners } from '../../backends/select.ts';
import { evaluateTask, readTask } from '../../commands/eval/evaluate.ts';
import { JointOrder } from '../../commands/eval/order.ts';
import { inFile, readStatesFile } from '../../commands/eval/states-file.ts';
import { requireComputable } from '../../workloads/reference.ts';
import { workloadWarnings } from '../../workloads/select.ts';
import type { Session } from '../common/command.ts';
import { addRobotOptions, robotFrom } from '../options/robot.ts';
import { addRunOptions, addVariantOptions, selectionFrom, settingsFrom } from '../options/run.ts';
import { addWorkOptions, workloadsFrom } from '../options/work.ts';

export function configure(command: Command): void {
  command.requiredOption('--states <file>', 'a JSON file such as {"states": [{"q": [...], "qd": [...], ...}]}');
  addRobotOptions(command);
  addWorkOptions(command, { precision: 'f64' });
  addVariantOptions(command, 'reference; eval takes one');
  addRunOptions(command);
}

export async function run(command: Command, session: Session): Promise<number> {
  const { states: path, precision } = command.opts<{ states: string; precision: Precision }>();
  const file = readStatesFile(path);
  const loaded = await robotFrom(command, session, { floating: file.floating });
  const robot = { ...loaded, gravity: file.gravity ?? loaded.gravity };
  const workloads = await workloadsFrom(command, robot, session.notify, file.options);
  for (const warning of [...file.warningsFor(workloads), ...workloadWarnings(workloads)])
    session.notify(`warning: ${warning}`);
  workloads.forEach(requireComputable);
  const order = inFile(path, () => new JointOrder(robot, file.joints));
  const tasks = workloads.map((workload) => inFile(path, () => readTask(workload, file.states, order)));

  const selection = selectionFrom(command);
  const variants = selection.variants ?? (selection.header || selection.kernel || selection.peers ? [] : ['reference']);
  const settings = { ...settingsFrom(command, session), machineCode: false };
  const [runner, ...others] = await selectRunners(robot, { ...selection, variants }, settings);
  if (others.length > 0) {
    throw new InputError(
      `eval takes one variant, but got ${[runner, ...others].map(({ variant }) => variant).join(', ')}`,
    );
  }

  const values = await Promise.all(tasks.map((task) => evaluateTask(task, order, runner, precision)));
  const results = file.states.map((_, state) =>
    JSON.stringify(Object.fromEntries(workloads.map(({ algorithm }, index) => [algorithm.name, values[index][state]]))),
  );
  process.stdout.write(`{"joints": ${JSON.stringify(order.joints)},\n"results": [\n${results.join(',\n')}\n]}\n`);
  return 0;
}
