import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Query } from '../../harness/commands/plan/planner.ts';
import { queryOf } from '../../harness/commands/plan/query.ts';
import type { Robot } from '../../robots/model.ts';

interface Problem extends Query {
  readonly name: string;
}

/** Every requestN.yaml under a folder with its sceneN.yaml, as MotionBenchMaker writes them. */
export async function problemsIn(folder: string, robot: Robot, timeLimit: number): Promise<Problem[]> {
  const requests = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /request\d+\.yaml$/.test(path),
  );
  const problems: Problem[] = [];
  for (const name of requests.sort()) {
    const scene = join(folder, name.replace(/request(?=\d+\.yaml$)/, 'scene'));
    problems.push({ name, ...(await queryOf(robot, { scene, request: join(folder, name), timeLimit })) });
  }
  return problems;
}
