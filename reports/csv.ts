import { stringify } from 'csv-stringify/sync';
import type { ComparedRow, Comparison } from './comparison/types.ts';
import { isRegression } from './comparison/types.ts';
import { bestRows } from './results/best.ts';
import { kindsOf } from './results/coverage.ts';
import { distinct } from './results/identity.ts';
import type { Results, Row, RowIdentity } from './results/schema.ts';
import { reasonOf } from './results/summary.ts';
import { changesText, why } from './tables/comparison.ts';

type Fields<Item> = Record<string, (item: Item) => string | number | boolean | null | undefined>;

/** Numbers are written in the fewest digits that read back exactly. */
export function tableCsv(names: readonly string[], records: readonly (readonly unknown[])[]): string {
  return stringify([names, ...records], {
    cast: {
      // A spreadsheet would run a name such as =A1 as a formula. The library's own option also marks negative numbers.
      string: (text) => text.replace(/^[=+\-@\t\r＝＋－＠]/, "'$&"),
      boolean: String,
    },
    quoted_match: /[\r\t;]/,
  });
}

function csv<Item>(fields: Fields<Item>, items: readonly Item[]): string {
  const records = items.map((item) => Object.values(fields).map((read) => read(item)));
  return tableCsv(Object.keys(fields), records);
}

const IDENTITY: Fields<RowIdentity> = {
  robot: (row) => row.robot,
  algorithm: (row) => row.algorithm,
  variant: (row) => row.variant,
  precision: (row) => row.precision,
  batch: (row) => row.batch,
};

function coverage<Item>(rowOf: (item: Item) => Row | undefined): Fields<Item> {
  return {
    examined: (item) => rowOf(item)?.examined,
    checkedProblems: (item) => rowOf(item)?.checked?.problems,
    illConditioned: (item) => rowOf(item)?.checked?.illConditioned,
    notes: (item) => rowOf(item)?.notes?.join('; '),
  };
}

/** A line for each row. New columns go at the end, so that the others keep their places. */
export function resultsCsv({ rows }: Results): string {
  const best = bestRows(rows);
  const counts = distinct(rows.flatMap((row) => Object.keys(row.counts ?? {})));
  return csv<Row>(
    {
      ...IDENTITY,
      backend: (row) => row.backend,
      status: (row) => row.status,
      reason: reasonOf,
      error: (row) => row.error,
      timeKind: ({ time }) => time?.kind,
      nsPerProblem: ({ time }) => time?.nsPerProblem,
      nsPerProblemWithCopies: ({ time }) => time?.nsPerProblemWithCopies,
      limit: ({ time }) => (time?.kind === 'measured' ? time.model?.limit : time?.limit),
      modelError: ({ time }) => (time?.kind === 'measured' ? time.model?.error : undefined),
      best: (row) => best.has(row),
      blockSize: (row) => row.blockSize,
      threads: (row) => row.threads,
      flops: (row) => row.flops,
      registers: (row) => row.resources?.registers,
      sharedBytes: (row) => row.resources?.sharedBytes,
      spillBytes: (row) => row.resources?.spillBytes,
      instructions: (row) => row.resources?.instructions,
      findings: (row) => row.findings?.length,
      findingKinds: (row) => kindsOf(row.findings),
      ...coverage((row: Row) => row),
      ...Object.fromEntries(counts.map((name) => [`counts.${name}`, (row: Row) => row.counts?.[name]])),
      launchNs: ({ time }) => time?.launchNs,
      coldNsPerProblem: ({ time }) => time?.coldNsPerProblem,
      boundNsPerProblem: ({ time }) => time?.boundNsPerProblem,
    },
    rows,
  );
}

export function comparisonCsv({ rows }: Comparison): string {
  const side = (name: 'base' | 'head'): Fields<ComparedRow> => ({
    [`${name}Status`]: (row) => row[name]?.status,
    [`${name}TimeKind`]: (row) => row[name]?.time?.kind,
    [`${name}NsPerProblem`]: (row) => row[name]?.time?.nsPerProblem,
    [`${name}Error`]: (row) => row[name]?.error,
  });
  return csv<ComparedRow>(
    {
      ...IDENTITY,
      verdict: (row) => row.verdict,
      regression: isRegression,
      basis: (row) => row.basis,
      ratio: (row) => row.ratio,
      ratioLow: (row) => row.interval?.[0],
      ratioHigh: (row) => row.interval?.[1],
      ...side('base'),
      ...side('head'),
      changes: (row) => changesText(row),
      note: (row) => row.note,
      accepted: (row) => row.accepted,
      why,
      newFindings: (row) => kindsOf(row.findings?.added),
      standingFindings: (row) => kindsOf(row.findings?.standing),
      removedFindings: (row) => kindsOf(row.findings?.removed),
      ...coverage((row: ComparedRow) => row.head),
    },
    rows,
  );
}
