import type { MjModel, MjSpec, MjsElement, MjsGeom } from '@mujoco/mujoco';
import { located, refuse, type Source } from '../../assembly/description.ts';
import { InputError } from '../../errors.ts';
import { modelLimits } from '../../limits.ts';
import { printable, quote } from '../../names.ts';
import { parseDecimal, whyNotDecimal } from '../../numbers.ts';
import type { Element } from './element.ts';
import { compileQuietly, discardEngine, elementsOf, loadEngine, type Mujoco } from './engine.ts';
import { supplyMeshes } from './meshes.ts';
import { type Rewritten, rewrite } from './rewrite.ts';

type Kind = 'body' | 'joint' | 'site' | 'tendon' | 'equality';

/** One of the model's objects. Its name is empty where the file gives none. */
interface Part {
  readonly name: string;
  readonly source: Source;
}

/** MuJoCo's model, with its objects in the order of their ids. It lives only as long as the call that is given it. */
export interface Compiled {
  readonly mujoco: Mujoco;
  readonly model: MjModel;
  readonly parts: Readonly<Record<Kind, readonly Part[]>>;
  /** `collides` is as the file has it: in the model, no geom does. */
  readonly geoms: readonly (Part & { readonly collides: boolean; readonly hasMesh: boolean })[];
  readonly warnings: readonly string[];
}

/** The element that a note or a message of MuJoCo's points to. */
function elementAt({ lines }: Rewritten, message: string): Element | undefined {
  const line = [...message.matchAll(/\bline (?:= )?(\d+)/g)].at(0)?.[1];
  return lines[Number(line) - 1];
}

function sourceAt(rewritten: Rewritten, message: string): Source {
  return elementAt(rewritten, message)?.source ?? { file: rewritten.lines[0].source.file };
}

/** MuJoCo's message in the user's files and lines. */
function refuseAsMujoco(rewritten: Rewritten, message: string): never {
  const [cause] = message
    .replace(/(MuJoCo |XML )?Error: |Could not create Spec from XML string: |Schema violation: /g, '')
    .replace(/could not parse model file with error: /g, '')
    .replace(/\b\d+\.\w+\b/g, (file) => rewritten.meshes.get(file)?.path ?? file)
    .split(/\n+(?:Element|$)/);
  const element = elementAt(rewritten, message);
  const name = element?.attributes.get('name');
  const subject = element && (name ? `${element.tag} ${quote(name)}` : `<${element.tag}>`);
  const source = { ...sourceAt(rewritten, message), element: subject };

  const attribute = /(?:bad format in|problem reading) attribute '(\w+)'/.exec(cause)?.[1];
  const words = attribute ? (element?.attributes.get(attribute) ?? '').trim().split(/\s+/) : [];
  const word = words.find((candidate) => parseDecimal(candidate) === undefined);
  if (word !== undefined) refuse(source, `${attribute}: ${whyNotDecimal(word)}.`);
  const text = printable(cause.trim().replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 500));
  refuse(source, `MuJoCo refuses it: ${text}.${element?.path ? ` Its file is ${printable(element.path)}.` : ''}`);
}

function partsOf(mujoco: Mujoco, spec: MjSpec, rewritten: Rewritten): Compiled['parts'] {
  const { mjOBJ_BODY, mjOBJ_JOINT, mjOBJ_SITE, mjOBJ_TENDON, mjOBJ_EQUALITY } = mujoco.mjtObj;
  const list = (kind: Kind, type: MjsElement['elemtype'], as: (of: MjsElement) => { info: string } | undefined) => {
    const parts: Part[] = [];
    for (const element of elementsOf(mujoco, spec, type)) {
      const name = mujoco.mjs_getName(element);
      const place = sourceAt(rewritten, as(element)?.info ?? '');
      const source = { ...place, element: name === '' ? `<${kind}>` : `${kind} ${quote(name)}` };
      parts[mujoco.mjs_getId(element)] = { name, source };
    }
    return parts;
  };
  return {
    body: list('body', mjOBJ_BODY, mujoco.mjs_asBody),
    joint: list('joint', mjOBJ_JOINT, mujoco.mjs_asJoint),
    site: list('site', mjOBJ_SITE, mujoco.mjs_asSite),
    tendon: list('tendon', mjOBJ_TENDON, mujoco.mjs_asTendon),
    equality: list('equality', mjOBJ_EQUALITY, mujoco.mjs_asEquality),
  };
}

/** Notes what `supplyMeshes` overwrites. The result gives the geoms once they have their ids. */
function noteGeoms(mujoco: Mujoco, spec: MjSpec, rewritten: Rewritten): () => Compiled['geoms'] {
  const noted = elementsOf(mujoco, spec, mujoco.mjtObj.mjOBJ_GEOM).map((element) => {
    const { contype, conaffinity, meshname, info } = mujoco.mjs_asGeom(element) as MjsGeom;
    const [name, source] = [mujoco.mjs_getName(element), sourceAt(rewritten, info)];
    return { element, name, source, collides: contype !== 0 || conaffinity !== 0, hasMesh: meshname !== '' };
  });
  return () => {
    const geoms: Compiled['geoms'][number][] = [];
    for (const { element, ...geom } of noted) geoms[mujoco.mjs_getId(element)] = geom;
    return geoms;
  };
}

/** Its advice on what later versions will drop is not ours to give. */
function mujocoWarnings(mujoco: Mujoco, spec: MjSpec, file: string): string[] {
  return Array.from({ length: mujoco.mjs_numWarnings(spec) }, (_, index) => mujoco.mjs_getWarning(spec, index))
    .filter((warning) => !warning.includes('is deprecated'))
    .map((warning) => located({ file }, `MuJoCo warns: ${printable(warning.trim().replace(/\s+/g, ' '))}`));
}

interface Attempt {
  readonly floating: boolean;
  readonly optional: boolean;
}

async function attempt<Result>(rewritten: Rewritten, settings: Attempt, read: (compiled: Compiled) => Result) {
  const mujoco = await loadEngine();
  const { file } = rewritten.lines[0].source;
  const handles: { delete(): void }[] = [];
  // Emscripten's files in memory, since MuJoCo's own VFS is filled a byte at a time.
  const addFile = (name: string, content: Uint8Array): void => {
    mujoco.FS.writeFile(name, content);
    handles.push({ delete: () => mujoco.FS.unlink(name) });
  };
  try {
    for (const [name, text] of rewritten.models) addFile(name, Buffer.from(text));
    const spec = mujoco.parseXMLString(rewritten.text);
    handles.unshift(spec);
    const joints = elementsOf(mujoco, spec, mujoco.mjtObj.mjOBJ_JOINT);
    if (joints.length > modelLimits.movableJoints) {
      refuse({ file }, `the robot has ${joints.length} movable joints, and the limit is ${modelLimits.movableJoints}.`);
    }
    const { meshes } = rewritten;
    const at = (info: string): Source => sourceAt(rewritten, info);
    const isFree = joints.some((joint) => mujoco.mjs_asJoint(joint)?.type === mujoco.mjtJoint.mjJNT_FREE);
    const floating = settings.floating && !isFree;
    const geoms = noteGeoms(mujoco, spec, rewritten);
    const meshWarnings = supplyMeshes({ ...settings, mujoco, spec, addFile, meshes, sourceAt: at, floating });
    // Finding a muscle's range takes a simulation, and every geom now counts as visual.
    spec.compiler.LRopt.mode = mujoco.mjtLRMode.mjLRMODE_NONE.value;
    spec.compiler.discardvisual = false;
    const model = compileQuietly(mujoco, spec);
    handles.unshift(model);
    const warnings = [...rewritten.warnings, ...meshWarnings, ...mujocoWarnings(mujoco, spec, file)];
    return read({ mujoco, model, parts: partsOf(mujoco, spec, rewritten), geoms: geoms(), warnings });
  } catch (error) {
    if (error instanceof InputError || error instanceof TypeError) throw error;
    const { message = 'it ran out of memory' } = error as Partial<Error>;
    if (!message.startsWith('MuJoCo Error')) {
      handles.length = 0;
      discardEngine();
    }
    return refuseAsMujoco(rewritten, message);
  } finally {
    for (const handle of handles) handle.delete();
  }
}

/** Has MuJoCo compile a model, and gives what `read` makes of it. Throws `InputError`. */
export async function compile<Result>(
  root: Element,
  floating: boolean,
  read: (compiled: Compiled) => Result,
): Promise<Result> {
  const rewritten = rewrite(root);
  try {
    return await attempt(rewritten, { floating, optional: true }, read);
  } catch (error) {
    if (!(error instanceof InputError) || rewritten.meshes.size === 0) throw error;
    // A damaged mesh that the dynamics do without is no more an obstacle than a missing one.
    return attempt(rewritten, { floating, optional: false }, read);
  }
}
