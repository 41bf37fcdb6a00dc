import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { tableCsv } from '../../../reports/csv.ts';
import { writeFilesAtomically } from '../../../reports/files.ts';
import { entryNames } from '../../../robots/joints/entries.ts';
import { pathPage } from '../../../simulation/pages/path.ts';
import { queryOf } from '../../commands/plan/query.ts';
import { lengthOf, runPlan } from '../../commands/plan/run.ts';
import type { Session } from '../common/command.ts';
import { EXIT } from '../common/exit.ts';
import { requireWritableFolder } from '../common/output.ts';
import { addRobotOptions, robotFrom } from '../options/robot.ts';
import { commaList, integer, positiveNumber } from '../options/values.ts';

const [CSV, PAGE] = ['path.csv', 'path.html'];

function positions(text: string): number[] {
  const values = text.split(',').map((entry) => (entry.trim() === '' ? Number.NaN : Number(entry)));
  if (values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError('Expected numbers between commas, in the order of q.');
}

export function configure(command: Command): void {
  command
    .option('--scene <file>', "MoveIt's planning scene, in YAML (default: no obstacles)")
    .option('--request <file>', "MoveIt's motion plan request, in YAML")
    .option('--start <q>', "as in 0,-0.5,1, in place of the request's", positions)
    .option('--goal <q>', 'likewise', positions)
    .option('--hold <joints>', 'keep these at their start', commaList)
    .option('--seed <n>', 'the same seed gives the same path (default: 0)', integer)
    .option('--time-limit <seconds>', "for the search (default: the request's, or else 5)", positiveNumber)
    .option('--out <folder>', `where ${CSV} and its page go`, 'results');
  addRobotOptions(command);
}

export async function run(command: Command, session: Session): Promise<number> {
  const { out, ...flags } = command.opts();
  requireWritableFolder(out);
  const robot = await robotFrom(command, session);
  const query = await queryOf(robot, { ...flags, notify: session.notify });
  // An earlier path must not pass for this problem's. Bad input, above, loses nothing.
  for (const name of [CSV, PAGE]) rmSync(join(out, name), { force: true });
  const plan = await session.progress.step('planning', () => runPlan(robot, query, session.notify));
  if (plan.status !== 'solved') {
    session.notify(`error: ${plan.cause}`);
    return EXIT.wrong;
  }

  const { path } = plan;
  const caption = `${path.length} waypoints, ${Number(lengthOf(path).toPrecision(4))} long in q`;
  const names = entryNames(robot, 'q').map((name) => `q.${name}`);
  const page = await pathPage({ robot, scene: query.scene, path, caption });
  session.notify(`Wrote ${writeFilesAtomically(out, { [CSV]: tableCsv(names, path), [PAGE]: page }).join(', ')}`);
  const [search, shortening] = [plan.searchSeconds, plan.shorteningSeconds].map((time) => (time * 1000).toFixed(3));
  process.stdout.write(
    `${caption}. Found in ${search} ms, shortened in ${shortening} ms, and checked by the reference.\n`,
  );
  return EXIT.ok;
}
