import { located, refuse, type Source } from '../assembly/description.ts';
import { rotationOfQuaternion, rotationRpy, zeroVector } from '../geometry.ts';
import type { Placement, Vector3 } from '../model.ts';
import { quote } from '../names.ts';
import { parseDecimal, whyNotDecimal } from '../numbers.ts';
import { xacroCommand } from './xacro.ts';
import { childrenOf, type XmlElement } from './xml.ts';

export const strayXacro = (tag: string, file: string): string =>
  `<${tag}> is unexpanded xacro, and is ignored. If it adds to the robot, run: ${xacroCommand(file)}`;

/** What a macro may stand for where it is missing, so that the result would be another robot. */
const ESSENTIAL = /^(inertial|mass|inertia|origin|axis)$/;

/** Reads the parts of one link or joint, and names it in every message. */
export class Reader {
  readonly name: string;
  readonly source: Source;
  private readonly warnings: string[];

  constructor(owner: XmlElement, file: string, warnings: string[]) {
    this.warnings = warnings;
    this.name = owner.attributes.get('name') ?? '';
    if (this.name === '') refuse({ file, line: owner.line }, `<${owner.tag}> has no name.`);
    this.source = { file, line: owner.line, element: `${owner.tag} ${quote(this.name)}` };
  }

  refuse({ line }: XmlElement, cause: string): never {
    refuse({ ...this.source, line }, cause);
  }

  warn({ line }: XmlElement, doubt: string): void {
    this.warnings.push(located({ ...this.source, line }, doubt));
  }

  private refuseXacro(element: XmlElement, what: string): never {
    this.refuse(element, `${what} is unexpanded xacro. Run: ${xacroCommand(this.source.file)}`);
  }

  /** Of several, the first counts, as in ROS. */
  child(parent: XmlElement, tag: string): XmlElement | undefined {
    const macro = parent.children.find((element) => element.tag.startsWith('xacro:'));
    const [first, second] = childrenOf(parent, tag);
    if (macro !== undefined) {
      if (first === undefined && ESSENTIAL.test(tag)) this.refuseXacro(macro, `<${macro.tag}>`);
      this.warn(macro, strayXacro(macro.tag, this.source.file));
    }
    if (second !== undefined) this.warn(second, `a second <${tag}> is ignored.`);
    return first;
  }

  text(element: XmlElement, attribute: string): string {
    return element.attributes.get(attribute) ?? this.refuse(element, `<${element.tag}> has no ${attribute}.`);
  }

  /** Undefined where the attribute is absent or blank. */
  numbers(element: XmlElement | undefined, attribute: string, count: number): number[] | undefined {
    const text = element?.attributes.get(attribute)?.trim();
    if (element === undefined || !text) return undefined;
    const subject = `<${element.tag}> ${attribute}`;
    if (/\$[{(]/.test(text)) this.refuseXacro(element, `${subject}=${quote(text)}`);
    const words = text.split(/\s+/);
    if (words.length !== count) {
      const expected = count === 1 ? 'one number' : `${count} numbers with spaces between them`;
      this.refuse(element, `${subject} needs ${expected}, but is ${quote(text)}.`);
    }
    return words.map((word) => parseDecimal(word) ?? this.refuse(element, `${subject}: ${whyNotDecimal(word)}.`));
  }

  number(element: XmlElement, attribute: string, fallback?: number): number {
    const value = this.numbers(element, attribute, 1)?.[0] ?? fallback;
    return value ?? this.refuse(element, `<${element.tag}> has no ${attribute}.`);
  }

  vector(element: XmlElement | undefined, attribute: string, fallback: Vector3 = zeroVector): Vector3 {
    return (this.numbers(element, attribute, 3) as Vector3 | undefined) ?? fallback;
  }
}

export function readOrigin(reader: Reader, parent: XmlElement): Placement {
  const origin = reader.child(parent, 'origin');
  const translation = reader.vector(origin, 'xyz');
  const quaternion = reader.numbers(origin, 'quat_xyzw', 4);
  if (origin === undefined || quaternion === undefined) {
    return { rotation: rotationRpy(reader.vector(origin, 'rpy')), translation };
  }
  if (origin.attributes.has('rpy')) reader.refuse(origin, '<origin> has both rpy and quat_xyzw.');
  if (Math.hypot(...quaternion) === 0) reader.refuse(origin, '<origin> quat_xyzw has no length.');
  return { rotation: rotationOfQuaternion(quaternion), translation };
}
