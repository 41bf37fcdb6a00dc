import { z } from 'zod';
import type { Progress } from '../../../reports/terminal/progress.ts';
import type { Robot } from '../../../robots/model.ts';
import type { Checked, Shape } from '../options/check.ts';
import { WORK } from '../options/shapes.ts';
import type { Work } from '../options/workloads.ts';

/** The options of every target. One with a `flag` in its metadata is on the command line too. */
export const COMMON = {
  ...WORK,
  namespace: z.string().meta({ flag: '--namespace <name>', description: 'the namespace of the generated code' }),
};

/** What `generate` was asked for. Whatever is left out takes the target's own default. */
export interface GenerateRequest extends Work {
  readonly namespace?: string;
  readonly robot: Robot;
  readonly progress?: Progress;
}

export interface GeneratedFile {
  /** Relative to the output folder, with forward slashes. */
  readonly path: string;
  readonly text: string;
}

/** A kind of output. */
export interface Target<Name extends string = string, Own extends Shape = Shape> {
  readonly name: Name;
  /** What it writes, for the help. */
  readonly summary: string;
  /** Its options beside the common ones. */
  readonly options: Own;
  generate(request: GenerateRequest, own: Checked<Own>): Promise<GeneratedFile[]>;
}
