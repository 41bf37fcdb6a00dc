import { type Description, refuse } from '../../assembly/description.ts';
import { vector, zeroVector } from '../../geometry.ts';
import { type Compiled, compile } from './compile.ts';
import { readDrives } from './drives.ts';
import type { Element } from './element.ts';
import { readEqualities } from './equalities.ts';
import { withLoops } from './loops.ts';
import { nameParts } from './names.ts';
import { movingTrees, omissions } from './omissions.ts';
import { withShapes } from './shapes.ts';
import { checkSize } from './size.ts';
import { readTree } from './tree.ts';

const noBody = 'no <body> stands in a <worldbody>. If this is a part of a model, give the file that includes it.';

/** The body that `--floating` sets free: the fixed root of the only tree. Without one, the world itself floats. */
function baseOf(compiled: Compiled): number | undefined {
  const { model, parts } = compiled;
  const onWorld = [...parts.body.keys()].filter((body) => body > 0 && model.body_parentid[body] === 0);
  const roots = model.njnt > 0 ? [...movingTrees(compiled).keys()] : onWorld;
  return roots.length === 1 && model.body_jntnum[roots[0]] === 0 ? roots[0] : undefined;
}

function describe(compiled: Compiled, root: Element, floating: boolean): Description {
  const { source, attributes } = root;
  const { mujoco, model } = compiled;
  if (model.nbody === 1) refuse(source, noBody);
  const isWeightless = model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY.value;
  const gravity = isWeightless ? zeroVector : vector((i) => model.opt.gravity[i]);
  if (!gravity.every(Number.isFinite)) refuse(source, `its gravity is ${gravity.join(' ')}.`);
  const names = nameParts(compiled);
  const drives = readDrives(compiled);
  const { mimics, warnings } = readEqualities(compiled, names.joints);
  const description = withLoops(compiled, names, {
    name: attributes.get('model') ?? '',
    source,
    ...readTree(compiled, { names, drives, mimics, freed: floating ? baseOf(compiled) : undefined }),
    freeOriginsAreStarts: true,
    gravity,
    warnings: [...compiled.warnings, ...warnings, ...omissions(compiled, names, drives)],
  });
  return withShapes(compiled, names, root, description);
}

/** MuJoCo's format, as its own compiler reads it. `floating` says that the base is to move. */
export function readMjcf(root: Element, floating: boolean): Promise<Description> {
  if (!root.children.some(({ tag }) => tag === 'worldbody')) refuse(root.source, noBody);
  checkSize(root);
  return compile(root, floating, (compiled) => describe(compiled, root, floating));
}
