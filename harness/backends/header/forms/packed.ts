// The device functions that our own header has for a thread, a tile or a block, with the ports of `eval`.

import { type Algorithm, packingOf, readsScene } from '../../../../generators/ir/program/workload.ts';
import { bareIdentifier } from '../../../../generators/text/source.ts';
import { type CaseBook, type Cases, STATE_COUNT } from '../../../check/cases.ts';
import { showingsAt } from '../../../check/launches.ts';
import { Caller, GRAVITY } from './caller.ts';
import { type Argument, array, callOf, type Form, type Subject } from './form.ts';
import { type Task, taskOf } from './tasks.ts';

/** Any but 1, which the kernels pass. */
const STRIDE = 2;

function threadForms({ header }: Subject, name: string, task: Task): Form[] {
  const caller = new Caller(task, STRIDE);
  const args: Argument[] = [
    ...packingOf(task.workload, 'outputs').ports.map((port) => caller.output(port.name, port.size)),
    ...packingOf(task.workload, 'inputs').ports.map(
      ({ name }): Argument => ({ ...caller.input(name), kind: name === 'fext' ? 'forces' : 'array' }),
    ),
    GRAVITY,
    { kind: 'int', text: String(STRIDE) },
  ];
  return caller.form({ name, sharedCount: 0, effort: 'brief', threads: 1 }, [callOf(header, name, args, '')]);
}

/** A tile's leading argument, and what its forms need. Nothing for a block. */
function tileOf(size?: number): { leading: Argument[]; fields: Pick<Form, 'threads' | 'prelude'> } {
  if (!size) return { leading: [], fields: {} };
  const text = `cooperative_groups::tiled_partition<${size}>(cooperative_groups::this_thread_block())`;
  return {
    leading: [{ kind: 'unknown', text }],
    fields: { threads: size, prelude: '#include <cooperative_groups.h>' },
  };
}

function teamForms({ header }: Subject, name: string, task: Task, sharedCount: number, tileSize?: number): Form[] {
  const [caller, { leading, fields }] = [new Caller(task), tileOf(tileSize)];
  const args: Argument[] = [
    ...leading,
    caller.output('result', task.outputSize),
    caller.input(...packingOf(task.workload, 'inputs').ports.map((port) => port.name)),
    GRAVITY,
    array('sharedMemory()'),
  ];
  return caller.form({ name, sharedCount, effort: 'thorough', ...fields }, [callOf(header, name, args)]);
}

/** The scenes in which each sphere and pair decides, as cases that one trial takes whole. */
function shownCases(book: CaseBook): Cases[] {
  return [...showingsAt(book, STATE_COUNT)].map(({ batch }) => ({ seed: book.seeds[0], usual: batch, lighter: batch }));
}

/** A function that reads a scene has an array for each port, and a thread's takes no scratch. */
function sceneForms({ header }: Subject, name: string, task: Task, sharedCount: number, tileSize?: number): Form[] {
  const [caller, { leading, fields }] = [new Caller(task), tileOf(tileSize)];
  const args: Argument[] = [
    ...leading,
    ...packingOf(task.workload, 'outputs').ports.map((port) => caller.output(port.name, port.size)),
    ...packingOf(task.workload, 'inputs').ports.map((port) => caller.input(port.name)),
    GRAVITY,
    ...(sharedCount > 0 ? [array('sharedMemory()')] : []),
  ];
  const team = sharedCount > 0 ? fields : { threads: 1 };
  return caller
    .form({ name, sharedCount, effort: 'thorough', ...team }, [callOf(header, name, args)])
    .flatMap((form) => [
      form,
      { ...form, name: `${name} in other scenes`, effort: 'once', task: { ...task, cases: shownCases } },
    ]);
}

/** None for an algorithm with frames or a time step, since the header does not say which it was generated with. */
export function packedForms(subject: Subject, algorithm: Algorithm): Form[] {
  if (!algorithm.usesOptions?.every((option) => option === 'externalForces' || option === 'scene')) return [];
  const { constants } = subject.header;
  const stem = bareIdentifier(algorithm.name);
  return ['thread', 'group', 'block'].flatMap((team) => {
    const name = `per_${team}::${stem}_device`;
    const countOf = (kind: string): number => constants[`per_${team}::${stem.toUpperCase()}_${kind}_COUNT`];
    const tileSize = team === 'group' ? constants.TILE_SIZE : undefined;
    const plain = taskOf(subject.robot, algorithm);
    if (readsScene(plain.workload))
      return subject.robot.collision?.spheres.length
        ? sceneForms(subject, name, plain, countOf('SCRATCH'), tileSize)
        : [];
    const task = [false, true]
      .map((forces) => taskOf(subject.robot, algorithm, forces))
      .find(({ workload }) => packingOf(workload, 'inputs').size === countOf('INPUT'));
    if (task?.outputSize !== countOf('OUTPUT') || !task) return [];
    if (team === 'thread') return threadForms(subject, name, task);
    return teamForms(subject, name, task, countOf('SCRATCH'), tileSize);
  });
}
