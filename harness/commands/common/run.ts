import pLimit from 'p-limit';
import type { Workload } from '../../../generators/ir/program/workload.ts';
import { groupedNotes } from '../../../reports/results/coverage.ts';
import { FILE_VARIANTS } from '../../../reports/results/identity.ts';
import type { Environment, Results, Row, RowFields } from '../../../reports/results/schema.ts';
import type { Progress } from '../../../reports/terminal/progress.ts';
import type { Runner, RunSettings } from '../../backends/common/runner.ts';
import { type Selection, selectRunners } from '../../backends/select.ts';
import { untimedRow } from '../../check/failure.ts';
import { hostEnvironment } from '../../toolchain/environment.ts';
import { MissingToolError } from '../../toolchain/errors.ts';
import { jobLimit } from '../../toolchain/process.ts';

export interface RunRequest extends Selection {
  /** At least one, all of the same robot. */
  readonly workloads: readonly Workload[];
  readonly progress?: Progress;
}

export interface Outcome {
  readonly results: Results;
  /** Whether rows were skipped for want of a tool. */
  readonly lackedTool: boolean;
  /** The header or kernel that was to be judged, where every one of its rows was skipped. */
  readonly unjudged?: string;
}

/** What `bench` and `verify` both start from, so that they judge the same kernels. */
export interface Run {
  readonly runners: readonly Runner[];
  readonly environment: Environment;
  /** The row for work that ended in that error. Says once what tool is missing. */
  failedRow(fields: RowFields, error: unknown): Row;
  outcome(results: Results): Outcome;
}

/** What the rows that pass should not keep quiet about, once for all their batch sizes. */
function warningsOf(rows: readonly Row[]): Set<string> {
  const passed = rows.filter(({ status }) => status === 'pass');
  const despite = passed.flatMap(({ algorithm, variant, precision, findings = [] }) =>
    findings.map(
      ({ kind, message }) => `${algorithm} ${variant} ${precision}: timed despite a finding (${kind}): ${message}`,
    ),
  );
  return new Set([...despite, ...groupedNotes(passed)]);
}

export async function openRun(request: RunRequest, settings: RunSettings): Promise<Run> {
  const { robot } = request.workloads[0];
  const [runners, host] = await Promise.all([selectRunners(robot, request, settings), hostEnvironment()]);
  const missing = new Set<string>();
  return {
    runners,
    environment: Object.assign(host, ...runners.map((runner) => runner.environment)),
    failedRow(fields, error) {
      if (error instanceof MissingToolError && !missing.has(error.message)) {
        missing.add(error.message);
        settings.notify(`error: ${error.message}`);
      }
      return untimedRow(fields, error);
    },
    outcome(results) {
      for (const warning of warningsOf(results.rows)) settings.notify(`warning: ${warning}`);
      // A shard has only some of a file's rows.
      const unjudged = FILE_VARIANTS.find((name) => {
        const rows = results.shard || !request[name] ? [] : results.rows.filter(({ variant }) => variant === name);
        return rows.length > 0 && rows.every(({ status }) => status === 'skipped');
      });
      return { results, lackedTool: missing.size > 0, unjudged };
    },
  };
}

/** One job more than there are compilers, so that the next source is generated while they work. */
export function inSlots<Job, Done>(jobs: readonly Job[], work: (job: Job) => Promise<Done>): Promise<Done[]> {
  const slots = pLimit(jobLimit() + 1);
  return Promise.all(jobs.map((job) => slots(work, job))).finally(() => slots.clearQueue());
}
