import { InputError } from '../errors.ts';
import { quote } from '../names.ts';
import { parseDecimal, whyNotDecimal } from '../numbers.ts';

/** Changes to a robot as its file describes it. */
export interface RobotOptions {
  /** Lets the root link move freely. A robot that floats already stays as it is. */
  readonly floating?: boolean;
  /** Joints to weld, each at its position in radians or metres. */
  readonly lock?: Readonly<Record<string, number>>;
  /** Lets each joint that the file couples to another follow it, and leave q and qd. */
  readonly mimic?: boolean;
  /** In place of the file's armature, by joint or `*` for the rest. `file` takes Drake's rotor inertias. */
  readonly armature?: 'file' | Readonly<Record<string, number | 'file'>>;
  /** Figures that stay variable at run time, such as `hand.mass`, `hand.com.z`, `*.inertia` or `elbow.offset`. */
  readonly parameters?: readonly string[];
  /** The path of MoveIt's SRDF, which names the pairs of links that are not tested against each other. */
  readonly srdf?: string;
}

/** The entries of `a,b=0.5`. The last `=` of an entry starts its figure, so a name that holds one needs a figure. */
function assignments(text: string): [name: string, figure?: string][] {
  const entries = text.split(',').filter((part) => part.trim() !== '');
  return entries.map((entry) => {
    const [, name = entry, figure] = /^(.*)=([^=]*)$/s.exec(entry) ?? [];
    return [name.trim(), figure];
  });
}

export function parseLock(text: string): Record<string, number> {
  const positions = new Map<string, number>();
  for (const [name, written = '0'] of assignments(text)) {
    const position = parseDecimal(written);
    if (position === undefined) throw new InputError(`Cannot lock ${quote(name)}: ${whyNotDecimal(written)}.`);
    if (positions.has(name)) throw new InputError(`The joint ${quote(name)} is locked twice.`);
    positions.set(name, position);
  }
  return Object.fromEntries(positions);
}

/** Reads `a=0.1,*=0.01`. A lone `file` stands for `*=file`. */
export function parseArmature(text: string): Record<string, number | 'file'> {
  const settings = new Map<string, number | 'file'>();
  for (const entry of assignments(text)) {
    const [name, written] = entry[1] === undefined && entry[0] === 'file' ? ['*', 'file'] : entry;
    if (written === undefined)
      throw new InputError(`--armature takes JOINT=VALUE, *=VALUE or file, not ${quote(name)}.`);
    const figure = written.trim() === 'file' ? 'file' : parseDecimal(written);
    if (figure === undefined)
      throw new InputError(`Cannot set the armature of ${quote(name)}: ${whyNotDecimal(written)}.`);
    if (settings.has(name)) throw new InputError(`The armature of ${quote(name)} is set twice.`);
    settings.set(name, figure);
  }
  return Object.fromEntries(settings);
}
