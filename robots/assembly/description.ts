import type { Solid } from '../collision/cover.ts';
import { InputError } from '../errors.ts';
import type { AxialType } from '../joints/index.ts';
import type {
  ConstraintType,
  Coupling,
  Inertia,
  JointLimits,
  JointStart,
  JointType,
  LinkField,
  Placement,
  Vector3,
} from '../model.ts';
import { printable } from '../names.ts';
import { countUpTo } from '../numbers.ts';

/** Where something stands in a model file. */
export interface Source {
  readonly file: string;
  readonly line?: number;
  /** Such as `joint "elbow"`. */
  readonly element?: string;
}

/** A parameter that the file itself declares, with one field that it sets. */
export interface DeclaredParameter {
  readonly name: string;
  readonly value: number;
  readonly field: LinkField;
  readonly scale: number;
}

/** A collision shape, placed in its link's frame. */
export interface ShapeDescription {
  readonly source: Source;
  readonly solid: Solid;
  readonly placement: Placement;
}

export interface LinkDescription {
  readonly name: string;
  readonly source: Source;
  readonly inertia: Inertia;
  readonly inertiaAboutOrigin?: boolean;
  readonly parameters?: readonly DeclaredParameter[];
  readonly shapes?: readonly ShapeDescription[];
  /** It also collides by a mesh, which is not read. */
  readonly hasMesh?: boolean;
  /** The file draws it, so it takes up room. */
  readonly isVisible?: boolean;
}

/** One motion of a planar, cylindrical or helical joint. */
export interface JointPart extends Pick<JointDescription, 'origin' | 'axis' | 'limits' | 'damping' | 'mimic'> {
  readonly name: string;
  readonly type: AxialType;
}

export interface JointDescription {
  readonly name: string;
  readonly source: Source;
  /** A list is a chain of motions, each in the frame that the one before it leaves. */
  readonly type: JointType | 'fixed' | readonly JointPart[];
  readonly parent: string;
  readonly child: string;
  readonly origin: Placement;
  /** A unit vector; +z where absent. */
  readonly axis?: Vector3;
  readonly limits?: JointLimits;
  readonly damping?: number;
  readonly friction?: number;
  readonly armature?: number;
  /** The armature that `--armature file` takes, and that is otherwise left out. NaN where it cannot be read. */
  readonly rotor?: number;
  /** What `--mimic` makes of the joint; a part's always holds. A figure that cannot be read is NaN. */
  readonly mimic?: Coupling;
  /** Set while the robot is assembled: see `Joint`. */
  readonly follows?: Coupling;
  readonly partOf?: string;
  readonly lockedAt?: number;
  readonly initial?: JointStart;
  readonly anglesXyz?: Vector3;
  readonly parameters?: readonly DeclaredParameter[];
}

export interface LoopDescription {
  readonly name: string;
  readonly source: Source;
  readonly type: ConstraintType;
  /** Two frames, each in the link that it names, or else in the world. */
  readonly ends: readonly { readonly link?: string; readonly placement: Placement }[];
}

/** What every reader gives: links and joints by name, not yet known to form a tree. Siblings keep their order. */
export interface Description {
  readonly name: string;
  readonly source: Source;
  readonly links: readonly LinkDescription[];
  readonly joints: readonly JointDescription[];
  readonly loops?: readonly LoopDescription[];
  /** The root link's frame in the world. */
  readonly rootPlacement?: Placement;
  /** The root link floats, though no joint says so. */
  readonly floating?: boolean;
  /** The format gives a free body's starting pose as its joint's origin, so leaving that out draws no warning. */
  readonly freeOriginsAreStarts?: boolean;
  readonly gravity?: Vector3;
  readonly warnings?: readonly string[];
  /** On collision shapes. They are given only where those are used. */
  readonly shapeWarnings?: readonly string[];
}

export function located({ file, line, element }: Source, text: string): string {
  const place = line === undefined ? printable(file) : `${printable(file)}:${line}`;
  return [place, ...(element === undefined ? [] : [element]), text].join(': ');
}

export function refuse(source: Source, cause: string): never {
  throw new InputError(located(source, cause));
}

/** Gives the line of a position in `text`. */
export function lineFinder(text: string): (position: number) => number {
  const breaks: number[] = [];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) breaks.push(at);
  return (position) => 1 + countUpTo(position - 1, breaks.length, (index) => breaks[index]);
}
