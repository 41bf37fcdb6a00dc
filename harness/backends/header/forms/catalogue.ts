import { ALGORITHMS } from '../../../../generators/algorithms/index.ts';
import { readsScene } from '../../../../generators/ir/program/workload.ts';
import { FAMILIES, type Family } from '../../../../generators/targets/grid/families.ts';
import type { Definition } from '../declarations.ts';
import { familyForms, matricesForms } from './dynamics.ts';
import { endEffectorForms, endEffectorsOf } from './end-effectors.ts';
import type { Form, Subject } from './form.ts';
import { helperForms } from './helpers.ts';
import { packedForms } from './packed.ts';
import { stepForms } from './steps.ts';
import { timedFamily } from './timed.ts';

/** What one algorithm's row checks besides its timed kernel. */
export interface Share {
  readonly forms: Form[];
  /** On the functions that no form calls. */
  readonly notes: string[];
}

/** Functions that a client may call, as against a header's own helpers. */
const PUBLIC = [
  new RegExp(`^(?:${FAMILIES.map(({ name }) => name).join('|')}|end_effector_|load_update_)\\w*$`),
  /^(?:per_\w+::)?\w+_(?:inner|device|kernel)$/,
  /^(?:mx[0-5X]|fx)(?:_\w+)?$|^dot_prod$/,
  /^(?:init_grid|init_gridData|close_grid|free_gridData|set_parameters|model_of_problem)$/,
];
const MOST_LISTED = 12;

function noteOn(subject: Subject, uncalled: readonly Definition[]): string[] {
  if (uncalled.length === 0) return [];
  const { functions } = subject.header;
  const shown = ({ name, parameters }: Definition): string =>
    functions.some((other) => other.name === name && !uncalled.includes(other))
      ? `${name}(${parameters.map(({ text }) => text).join(', ')})`
      : name;
  const names = [...new Set(uncalled.map(shown))];
  const isLost = names.some((name) => name.startsWith('end_effector_')) && !endEffectorsOf(subject);
  return [
    ...Array.from({ length: Math.ceil(names.length / MOST_LISTED) }, (_, part) => {
      const listed = names.slice(part * MOST_LISTED, (part + 1) * MOST_LISTED);
      return `not checked, since torquebench knows no way to call them: ${listed.join('; ')}`;
    }),
    ...(isLost ? ['the end effectors are not known: name them in a comment, as "// End effectors: LINK, LINK."'] : []),
  ];
}

/**
 * Every form that a header has, by the algorithm whose row checks it. What belongs to none goes to the first row, and
 * so do `aba`, `crba` and clearance, which no row times by default.
 */
export function catalogueOf(subject: Subject): Map<string, Share> {
  const rows = FAMILIES.filter((family) => timedFamily(subject, family.algorithm) === family);
  const familyOf = (name: string): Family | undefined =>
    FAMILIES.filter((family) => name.startsWith(family.name)).sort((a, b) => b.name.length - a.name.length)[0];
  const rowsOf = (family?: Family): Family[] =>
    rows.filter(
      (row, index) => row === family || (index === 0 && (!family || family.isLater || !rows.includes(family))),
    );

  const known = new Set<string>();
  const isNew = ({ name }: Form): boolean => !known.has(name) && Boolean(known.add(name));
  const group = (family: Family | undefined, forms: Form[]) => ({ rows: rowsOf(family), forms: forms.filter(isNew) });
  const groups = [
    ...FAMILIES.map((family) => group(family, familyForms(subject, family))),
    ...ALGORITHMS.map((each) =>
      group(
        FAMILIES.find(({ algorithm }) => algorithm === each.name),
        packedForms(subject, each),
      ),
    ),
    group(
      FAMILIES.find(({ algorithm }) => algorithm === 'fd'),
      stepForms(subject),
    ),
    group(undefined, [...matricesForms(subject), ...helperForms(subject), ...endEffectorForms(subject)]),
  ];
  const called = new Set(groups.flatMap(({ forms }) => forms).flatMap(({ calls }) => calls));
  const uncalled = subject.header.functions.filter(
    (definition) => !called.has(definition) && PUBLIC.some((pattern) => pattern.test(definition.name)),
  );
  const ofScenes = groups.flatMap(({ forms }) => forms).filter(({ task }) => readsScene(task.workload));
  const sceneRows = ALGORITHMS.flatMap((algorithm): [string, Share][] => {
    const forms = ofScenes.filter(({ task }) => task.workload.algorithm === algorithm);
    return forms.length > 0 ? [[algorithm.name, { forms, notes: [] }]] : [];
  });
  return new Map([
    ...sceneRows,
    ...rows.map((row): [string, Share] => {
      const forms = groups.filter((each) => each.rows.includes(row)).flatMap((each) => each.forms);
      const own = uncalled.filter(({ name }) => rowsOf(familyOf(name)).includes(row));
      return [row.algorithm, { forms, notes: noteOn(subject, own) }];
    }),
  ]);
}
