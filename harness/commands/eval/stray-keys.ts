import { ALGORITHMS } from '../../../generators/algorithms/index.ts';
import { signatureOf, type Workload } from '../../../generators/ir/program/workload.ts';
import { isScene } from '../../../generators/ir/signature.ts';
import { isObject } from '../../../robots/json.ts';
import { quote } from '../../../robots/names.ts';
import { slipFor, wordsOf } from '../../../robots/near.ts';

type Holder = Readonly<Record<string, unknown>>;

/** What other libraries call our keys. */
const SYNONYMS: Readonly<Record<string, string>> = {
  joints: 'names order ordering dofs dof_names',
  gravity: 'g grav',
  floating: 'float free_flyer free_base fixed_base base',
  frames: 'links link_names bodies sites end_effectors ee tips',
  integrator: 'method scheme solver integration',
  dt: 'h timestep time_step step_size delta_t',
  steps: 'horizon nsteps',
  q: 'qpos position',
  qd: 'qvel qdot dq v velocity',
  qdd: 'qacc qddot ddq a acceleration',
  u: 'tau torque effort ctrl',
  fext: 'external_forces external_wrenches ext_forces forces wrenches loads xfrc_applied',
  parameters: 'params',
};

/** Keys that would change the values, with the flag that does. */
const FLAGS: Readonly<Record<string, string>> = {
  lock: '--lock',
  locked: '--lock',
  mimic: '--mimic',
  armature: '--armature',
  algorithm: '--algorithm',
  variant: '--variant',
  precision: '--precision',
  payload: '--parameters',
  scene: '--scene',
  obstacles: '--scene',
  srdf: '--srdf',
};

const LEFT_OUT = ['damping', 'friction', 'stiffness', 'springs', 'units', 'degrees'];

/** Of the keys that are `absent`, the one that `key` stands for: by another name, or with more words. */
function standsFor(key: string, absent: readonly string[]): string | undefined {
  const synonym = absent.find((name) => Object.hasOwn(SYNONYMS, name) && slipFor(key, SYNONYMS[name].split(' ')));
  const isAside = /limit|type|count|note|comment/i.test(key);
  return synonym ?? absent.find((name) => !isAside && wordsOf(key).some((word) => slipFor(word, [name])));
}

interface Level {
  readonly known: readonly string[];
  /** Those that only other algorithms read, and so are not missed. */
  readonly spare?: readonly string[];
  /** Where its keys belong. */
  readonly place: string;
}

/** What to tell of a key that is not read. Nothing, where it seems to be the user's own. */
function adviceOn(key: string, holder: Holder, own: Level, other: Level): string | undefined {
  const absent = own.known.filter((name) => !(name in holder));
  const slip = slipFor(key, own.known);
  if (slip) return `Did you mean ${quote(slip)}?`;
  const misplaced = slipFor(key, other.known);
  // A state's "step" is its number.
  if (misplaced && key !== 'step') return `${quote(misplaced)} belongs ${other.place}.`;
  const [flag, leftOut] = [Object.keys(FLAGS), LEFT_OUT].map((names) =>
    wordsOf(key)
      .map((word) => slipFor(word, names))
      .find(Boolean),
  );
  if (flag) return `Use ${FLAGS[flag]}.`;
  if (leftOut) return 'The values are those of rigid bodies alone, in SI units.';
  const meant = standsFor(
    key,
    absent.filter((name) => !own.spare?.includes(name)),
  );
  if (meant) return `Did you mean ${quote(meant)}?`;
  const inner = holder[key];
  const nested = isObject(inner) ? absent.find((name) => name in inner) : undefined;
  if (nested) return `The ${quote(nested)} in it belongs ${own.place}.`;
  const elsewhere = ['gravity', 'joints', 'fext', 'parameters'].filter((name) => other.known.includes(name));
  const stray = key === 'name' ? undefined : standsFor(key, elsewhere);
  return stray && `${quote(stray)} belongs ${other.place}.`;
}

/** Any key may be in a states file, but one that seems meant for us and is not read draws a warning. */
export function strayKeys(file: Holder, fileKeys: readonly string[], workloads: readonly Workload[]): string[] {
  const inputsOf = (workload: Workload): string[] =>
    signatureOf(workload).inputs.flatMap((port) => (isScene(port) ? [] : port.name));
  const read = [...workloads.flatMap(inputsOf), 'fext', 'parameters'];
  const spare = ALGORITHMS.flatMap((algorithm) => inputsOf({ ...workloads[0], algorithm })).filter(
    (name) => !read.includes(name),
  );
  const top: Level = { known: fileKeys, place: 'at the top of the file' };
  const state: Level = { known: [...new Set([...read, ...spare])], spare, place: 'in each state' };
  const warnings: string[] = [];
  const judge = (holders: readonly Holder[], own: Level, other: Level, where: (index: number) => string): void => {
    const seen = new Set(own.known);
    for (const [index, holder] of holders.entries()) {
      for (const key of Object.keys(holder)) {
        if (seen.has(key) || holder[key] === null) continue;
        seen.add(key);
        const advice = adviceOn(key, holder, own, other);
        if (advice) warnings.push(`the key ${quote(key)}${where(index)} is ignored. ${advice}`);
      }
    }
  };
  judge([file], top, state, () => '');
  judge(file.states as Holder[], state, top, (index) => ` of states[${index}]`);
  return warnings;
}
