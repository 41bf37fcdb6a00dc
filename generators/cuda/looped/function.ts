import type { Robot } from '../../../robots/model.ts';
import { symbolicModel } from '../../ir/model.ts';
import type { Builder } from '../../ir/program/program.ts';
import { bodyParents, isChain } from '../../ir/program/tree.ts';
import { UnsuitableError } from '../../ir/program/workload.ts';
import { indented } from '../../text/layout.ts';
import { loopedBuilder } from './builder.ts';
import { countExecuted, estimateInstructions } from './count.ts';
import { CUDA_DIALECT, type Dialect } from './dialect.ts';
import { printStatements } from './print.ts';
import { Recorder } from './recorder.ts';
import { layOutScratch } from './scratch.ts';
import { allStatements } from './statements.ts';
import type { Tables } from './tables.ts';
import { spreadOverWarps, type Team } from './team.ts';

/** Goes before any looped function. `verify` defines the macro beforehand, as a span that checks its bounds. */
export const SCRATCH_MACRO: readonly string[] = [
  '#ifndef TORQUEBENCH_SCRATCH',
  '#define TORQUEBENCH_SCRATCH(base, offset, size, name) ((base) + (offset))',
  '#endif',
];

/** What a T4's code cache holds, less a kernel's own. Past it, longer code is slower, however little it repeats. */
const CACHED_INSTRUCTIONS = 2880;

export interface LoopedContext {
  readonly robot: Robot;
  readonly topology: 'serial' | 'branching';
  readonly team: Team;
  readonly tables: Tables;
  readonly dialect?: Dialect;
  /** The function's arguments beside `scratch` and `gravity`, which its own names must not hide. */
  readonly argumentNames?: readonly string[];
  /** The C++ for the value of each of the robot's parameters. Without it they keep their defaults. */
  readonly parameter?: (index: number) => string;
}

/** What a function's arguments are to a routine. */
export type Arguments = Pick<Recorder, 'buffer' | 'scene'>;

/** The body of a function template on `T`, which may use the arguments `T* scratch` and `T gravity`. */
export interface LoopedBody {
  readonly lines: readonly string[];
  /** In entries of `T`. */
  readonly scratchSize: number;
  /** The most threads that any pass can keep busy. */
  readonly widestPass: number;
  countOperations(): number;
}

/** A device function that solves one problem. */
export interface WorkloadFunction extends Omit<LoopedBody, 'lines'> {
  readonly definition: readonly string[];
  /** The arrays of a call for `problem`, in a kernel whose `out` and `in` hold one problem after another. */
  readonly arrays: readonly string[];
}

export function loopedBody(context: LoopedContext, write: (builder: Builder, args: Arguments) => void): LoopedBody {
  const { robot, topology, team, tables, dialect = CUDA_DIALECT, argumentNames = [], parameter } = context;
  if (topology === 'serial' && !isChain(bodyParents(robot))) {
    const { joint } = robot.bodies.find(({ parent }, body) => parent !== body - 1) ?? robot.bodies[0];
    throw new UnsuitableError(`the serial topology is for chains, and ${robot.name} branches to ${joint.name}`);
  }
  let wasAsked = false;
  const record = (hasRoom: boolean): Recorder => {
    const recorder = new Recorder(argumentNames);
    const parameters = parameter && robot.parameters.map((_, i) => recorder.fixedLeaf(parameter(i)));
    const model = symbolicModel(robot, recorder.fixedLeaf('gravity'), parameters);
    const hasRoomForCode = (): boolean => {
      wasAsked = true;
      return hasRoom;
    };
    const builder = loopedBuilder(recorder, tables, model, topology, hasRoomForCode);
    write({ ...builder, threads: team.usualSize(robot.nv) }, recorder);
    return recorder;
  };
  const roomy = record(true);
  const recorder = wasAsked && estimateInstructions(roomy.statements) > CACHED_INSTRUCTIONS ? record(false) : roomy;

  const layout = layOutScratch(recorder.parts);
  const widths = [...allStatements(recorder.statements)].map((statement) =>
    statement.kind === 'parallel' ? spreadOverWarps(statement.sections.map(({ count }) => count)).end : 1,
  );
  return {
    lines: indented(printStatements(recorder, team, layout, dialect)),
    scratchSize: layout.size,
    widestPass: widths.reduce((a, b) => Math.max(a, b), 1),
    countOperations: () => countExecuted(recorder.statements),
  };
}
