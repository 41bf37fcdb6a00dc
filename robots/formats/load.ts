import { existsSync } from 'node:fs';
import type { RobotOptions } from '../assembly/options.ts';
import { builtinNames, builtinRobot, isBuiltin } from '../builtin/index.ts';
import { InputError } from '../errors.ts';
import { modelLimits } from '../limits.ts';
import type { Robot } from '../model.ts';
import { quote } from '../names.ts';
import { readTextFile } from '../text.ts';
import { expandXacro } from './xacro.ts';

async function loadModel(nameOrPath: string, options: RobotOptions): Promise<Robot> {
  if (isBuiltin(nameOrPath)) return builtinRobot(nameOrPath, options);
  if (!/[./\\]/.test(nameOrPath) && !existsSync(nameOrPath)) {
    throw new InputError(`${quote(nameOrPath)} is neither a file nor a built-in robot (${builtinNames.join(', ')}).`);
  }
  const text = readTextFile(nameOrPath, { what: 'robot file', maxBytes: modelLimits.bytes });
  // The XML parser takes a while to load, and built-in robots do without it.
  const { parseRobot, parseRobotFile } = await import('./parse.ts');
  if (!/\.xacro$/i.test(nameOrPath)) return parseRobotFile(text, nameOrPath, options);
  return parseRobot(await expandXacro(nameOrPath), { ...options, file: `${nameOrPath} (expanded)` });
}

/** A built-in robot by its name, or the robot in a URDF, xacro, MJCF, rlmdl, KinDSL or .mbs file. Throws `InputError`. */
export async function loadRobot(nameOrPath: string, options: RobotOptions = {}): Promise<Robot> {
  const robot = await loadModel(nameOrPath, options);
  return options.srdf === undefined ? robot : (await import('./srdf.ts')).withSrdf(robot, options.srdf);
}
