import type { Robot } from '../../../../robots/model.ts';
import { type Definition, type Kind, overloadsFor } from '../declarations.ts';
import type { Header } from '../header.ts';
import type { Task } from './tasks.ts';

/** One way into a header's code. */
export interface Form {
  /** The function, and what tells this use of it from the others. No two forms have the same. */
  readonly name: string;
  readonly task: Task;
  /** The overloads that it calls. */
  readonly calls: readonly Definition[];
  /** The header's kernels that it launches, whose bounds it keeps to. */
  readonly kernels?: readonly Definition[];
  /** Entries of dynamic shared memory. */
  readonly sharedCount: number;
  readonly effort: Effort;
  /** The only block size that it takes, where it does not take all. */
  readonly threads?: number;
  /** C++ that goes before the forms, once for all that have the same. */
  readonly prelude?: string;
  /** A kernel of ours, which `statements` launch as `caller`. */
  readonly caller?: string;
  /** What that kernel does, for one that is timed. */
  readonly recipe?: Recipe;
  /** C++ in terms of cuda/driver/header_forms.cuh, with a `Call` named `call`. */
  readonly statements: readonly string[];
}

/** The calls that solve problem `k`. */
export interface Recipe {
  /** Each has `size` entries for a problem. An input starts at `inputOffset` among the problem's inputs. */
  readonly arrays: readonly { readonly name: string; readonly size: number; readonly inputOffset?: number }[];
  readonly steps: string;
  /** The array that holds the first output. */
  readonly result: string;
}

/**
 * `brief` is for code that only leads to what other forms have been through, `repeats` for `_single_timing`, and `once`
 * for further values of a function that has been through the rest.
 */
export type Effort = 'thorough' | 'brief' | 'repeats' | 'once';

/** What forms are made for. */
export interface Subject {
  readonly header: Header;
  readonly robot: Robot;
}

export interface Argument {
  readonly kind: Kind;
  readonly text: string;
}

/** Statements of C++, with the overloads that they call. */
export interface Code {
  readonly text: string;
  readonly calls: readonly Definition[];
}

export const WITH_TOPOLOGY = 'with s_topology_helpers';

export const array = (text: string): Argument => ({ kind: 'array', text });

/** The overloads that take these arguments, or nothing where the header has none. */
export function overloads(
  header: Header,
  name: string,
  args: readonly Argument[],
  exactly = false,
): Definition[] | undefined {
  const kinds = args.map(({ kind }) => kind);
  const found = overloadsFor(header, name, kinds, exactly);
  return found.length > 0 ? found : undefined;
}

export const listOf = (args: readonly Argument[]): string => args.map(({ text }) => text).join(', ');

/** A call, or nothing where the header has no such overload. */
export function callOf(header: Header, name: string, args: readonly Argument[], templates = '<T>'): Code | undefined {
  const calls = overloads(header, name, args);
  return calls && { text: `header::${name}${templates}(${listOf(args)});`, calls };
}

/** Such as "inverse_dynamics_kernel without qdd, with external forces". */
export function nameOf(callee: string, ...traits: readonly (string | false | undefined)[]): string {
  return `${callee} ${traits.filter(Boolean).join(', ')}`.trimEnd();
}

/** Our own headers promise more than GRiD's: a barrier at every function's end, and zeros below Minv's diagonal. */
export function isGenerated({ constants }: Header): boolean {
  return 'XI_SCRATCH_COUNT' in constants;
}
