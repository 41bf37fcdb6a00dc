import { ALGORITHMS } from '../../generators/algorithms/index.ts';
import {
  type Algorithm,
  type AlgorithmOptions,
  defaultOptions,
  holdsConstraints,
  readsScene,
  type Workload,
} from '../../generators/ir/program/workload.ts';
import { partsOf } from '../../robots/collision/parts.ts';
import type { Contact } from '../../robots/constraints.ts';
import { InputError } from '../../robots/errors.ts';
import type { Robot } from '../../robots/model.ts';
import { named, quote, suggest } from '../../robots/names.ts';
import { sceneWarnings } from './scene.ts';

export const MOST_STEPS = 10_000;

/** The entry of that name, or an error that says which there are. */
export function findNamed<Named extends { readonly name: string }>(
  kind: string,
  name: string,
  known: readonly Named[],
): Named {
  const found = known.find((entry) => entry.name === name);
  if (found) return found;
  const names = known.map((entry) => entry.name);
  throw new InputError(`there is no ${kind} ${quote(name)}. ${suggest(name, names)}`);
}

/** A contact may be written as the flag has it. */
export type GivenOptions = Partial<Omit<AlgorithmOptions, 'contacts'>> & {
  readonly contacts?: readonly (Contact | string)[];
};

/** A link's name may hold a colon itself. */
function contactOf(given: Contact | string): Contact {
  if (typeof given !== 'string') return given;
  const [, frame = given, type] = /^(.*):(point|weld)$/s.exec(given) ?? [];
  return { type: type === 'weld' ? type : 'point', frame };
}

/** Those that are not used are left out, so that they change no workload's hash. */
function holdingOptions(
  robot: Robot,
  { contacts: given = [], constrained, stabilisation }: GivenOptions,
): Partial<AlgorithmOptions> {
  const contacts = given.map(contactOf);
  for (const { frame } of contacts) findNamed('link', frame, robot.links);
  if (stabilisation && !(stabilisation > 0 && stabilisation < Infinity)) {
    throw new InputError(`the stabilisation must be a rate above zero, but is ${stabilisation}`);
  }
  const own = { ...(contacts.length > 0 && { contacts }), ...(stabilisation && { stabilisation }) };
  return constrained || Object.keys(own).length > 0 ? { ...own, constrained: true } : {};
}

export function completeOptions(robot: Robot, given: GivenOptions): AlgorithmOptions {
  const defaults = defaultOptions(robot);
  const options = {
    frames: [...new Set(given.frames ?? defaults.frames)],
    externalForces: given.externalForces ?? defaults.externalForces,
    integrator: given.integrator ?? defaults.integrator,
    dt: given.dt ?? defaults.dt,
    steps: given.steps ?? defaults.steps,
    ...holdingOptions(robot, given),
    ...(given.scene && { scene: given.scene }),
  };
  for (const frame of options.frames) findNamed('link', frame, robot.links);
  const { integrator, dt, steps } = options;
  findNamed('integrator', integrator, [{ name: 'euler' }, { name: 'rk4' }]);
  if (!(dt > 0 && dt < Infinity)) throw new InputError(`dt must be above zero, but is ${dt}`);
  if (!(Number.isInteger(steps) && steps >= 1 && steps <= MOST_STEPS)) {
    throw new InputError(`steps must be a whole number from 1 to ${MOST_STEPS}, but is ${steps}`);
  }
  return options;
}

/** A workload for each algorithm. A name is that of a built-in algorithm or of one of `others`. */
export function selectWorkloads(
  robot: Robot,
  algorithms: readonly (string | Algorithm)[],
  given: GivenOptions = {},
  others: readonly Algorithm[] = [],
): Workload[] {
  const options = completeOptions(robot, given);
  if (algorithms.length === 0) throw new InputError('the list of algorithms is empty');
  const known = [...ALGORITHMS, ...others];
  return algorithms.map((entry) => {
    const algorithm = typeof entry === 'string' ? findNamed('algorithm', entry, known) : entry;
    const inputs = algorithm.signature(robot, options).inputs.map(({ name }) => name);
    // Forces change the motion that u causes, so leaving them out would be a silently wrong answer.
    if (options.externalForces && inputs.includes('u') && !inputs.includes('fext')) {
      throw new InputError(`${algorithm.name} takes no external forces`);
    }
    if (options.constrained && !algorithm.constraints && algorithm.usesOptions?.includes('integrator')) {
      throw new InputError(
        `${algorithm.name} takes no contacts or loops. Of the steps, step, step-grad and rollout do`,
      );
    }
    const workload = { robot, algorithm, options };
    // This refuses a robot without spheres.
    if (readsScene(workload)) partsOf(robot);
    return workload;
  });
}

/** Names the workloads that leave the robot's loops open, or ignore the contacts asked for. */
function unheldWarnings(workloads: readonly Workload[]): string[] {
  const [{ robot, options }] = workloads;
  const moves = (workload: Workload): boolean =>
    !workload.algorithm.usesOptions?.includes('frames') && !readsScene(workload);
  const open = workloads.filter((workload) => moves(workload) && !holdsConstraints(workload));
  const held = workloads.filter(holdsConstraints);
  const list = (some: readonly Workload[]): string => some.map(({ algorithm }) => algorithm.name).join(', ');
  const loops = named(
    'loop',
    (robot.loops ?? []).map(({ name }) => name),
  );
  const remedy = 'constrained-fd closes them, and so do steps with --constrained';
  return [
    ...(robot.loops && open.length > 0
      ? [`${list(open)}: the tree alone is computed, with the ${loops} left open. ${remedy}.`]
      : []),
    ...(options.contacts && held.length === 0
      ? [`The contacts are ignored by ${list(workloads)}. constrained-fd and steps hold them.`]
      : []),
    ...(!options.contacts && !robot.loops && held.length > 0
      ? [`${list(held)}: the robot has no loops, and no --contacts are given, so nothing is held.`]
      : []),
  ];
}

/** On whatever the user might take the workloads to compute, and they do not. */
export function workloadWarnings(workloads: readonly Workload[], isGenerated = false): string[] {
  return [...unheldWarnings(workloads), ...sceneWarnings(workloads, isGenerated)];
}
