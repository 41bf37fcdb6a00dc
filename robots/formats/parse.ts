import { basename } from 'node:path';
import { buildRobot } from '../assembly/build.ts';
import { type Description, refuse } from '../assembly/description.ts';
import type { RobotOptions } from '../assembly/options.ts';
import { modelLimits } from '../limits.ts';
import type { Robot } from '../model.ts';
import { readKindsl } from './kindsl.ts';
import { readMbs } from './mbs.ts';
import { readRlmdl } from './rlmdl.ts';
import { readUrdf } from './urdf.ts';
import { parseXml, type XmlElement } from './xml.ts';

export interface ParseOptions extends Omit<RobotOptions, 'srdf'> {
  /** What messages call the text. */
  readonly file?: string;
}

const formats =
  'Robots are read from URDF, xacro, MJCF, Robotics Library rlmdl, RobCoGen KinDSL and Robotran .mbs files.';

/** MJCF, whose reader needs other files and MuJoCo, is left as its root element. */
function describe(document: string, file: string): Description | { readonly mjcf: XmlElement } {
  if (document.length > modelLimits.bytes) {
    refuse({ file }, `the text is larger than the limit of ${modelLimits.bytes / 2 ** 20} MiB.`);
  }
  const text = document.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const start = text.trimStart();
  if (start === '') refuse({ file }, 'the file is empty.');
  if (!start.startsWith('<')) {
    if (/\.kindsl$/i.test(file) || /^(Robot\s|\/[/*])/.test(start)) return readKindsl(text, file);
    refuse({ file, line: 1 }, `the text starts as neither XML nor KinDSL. ${formats}`);
  }
  const root = parseXml(text, file);
  if (root.tag === 'robot') return readUrdf(root, file);
  if (root.tag === 'rlmdl' || root.tag === 'rl') return readRlmdl(root, file);
  if (root.tag === 'mbsDescR7') return readMbs(root, file);
  if (root.tag === 'mujoco') return { mjcf: root };
  if (root.tag === 'mujocoinclude') {
    refuse({ file, line: root.line }, '<mujocoinclude> is a part of an MJCF model. Give the file that includes it.');
  }
  const remedy = /^(stylesheet|transform)$/.test(root.tag) ? 'Run the stylesheet through xsltproc first.' : formats;
  refuse(
    { file, line: root.line },
    `the root element is <${root.tag}>, not <robot>, <mujoco>, <rlmdl> or <mbsDescR7>. ${remedy}`,
  );
}

function build(description: Description, file: string, options: RobotOptions): Robot {
  return buildRobot({ ...description, name: description.name || basename(file).replace(/(?<=.)\..*/, '') }, options);
}

/** The robot that a URDF, rlmdl, KinDSL or .mbs text describes; the text itself tells which. Throws `InputError`. */
export function parseRobot(text: string, { file = 'robot', ...options }: ParseOptions = {}): Robot {
  const found = describe(text, file);
  return 'mjcf' in found ? refuse({ file }, 'MJCF is read only from a file of its own.') : build(found, file, options);
}

/** The same for the text of `file`, which may also be MJCF and name other files. */
export async function parseRobotFile(text: string, file: string, options: RobotOptions): Promise<Robot> {
  const found = describe(text, file);
  if (!('mjcf' in found)) return build(found, file, options);
  const [{ followFiles }, { readMjcf }] = await Promise.all([import('./mjcf-files.ts'), import('./mjcf/read.ts')]);
  return build(await readMjcf(followFiles(found.mjcf, file), options.floating ?? false), file, options);
}
