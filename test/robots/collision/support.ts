import { dirname } from 'node:path';
import { parseRobot } from '../../../robots/formats/parse.ts';
import { written } from '../mjcf/support.ts';
import { refusal } from '../support.ts';

const MASS = '<inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1"/></inertial>';

export const shape = (geometry, rest = '') => `<collision>${rest}<geometry>${geometry}</geometry></collision>`;

export const BALL = shape('<sphere radius="0.1"/>', '<origin xyz="0.5 0 0"/>');

const joint = (name, type, parent, child, rest) =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/><axis xyz="0 0 1"/>${rest}</joint>`;

/** A planar arm of three links a metre long, with `hand` inside the last, on line 2. A turned plate stands beside it. */
export const armText = (hand = BALL) => `<robot name="arm">
<link name="hand">${MASS}${hand}</link>
<link name="base">${BALL}</link><link name="upper">${MASS}${BALL}</link><link name="fore">${MASS}${BALL}</link>
<link name="plate"/>
${joint('shoulder', 'revolute', 'base', 'upper', '<origin xyz="0 0 1"/>')}
${joint('elbow', 'revolute', 'upper', 'fore', '<origin xyz="1 0 0"/>')}
${joint('wrist', 'revolute', 'fore', 'hand', '<origin xyz="1 0 0"/><mimic joint="elbow" multiplier="2"/>')}
${joint('bolt', 'fixed', 'base', 'plate', `<origin xyz="0 0 5" rpy="0 0 ${Math.PI / 2}"/>`)}
</robot>`;

export const arm = (options = {}, hand = BALL) => parseRobot(armText(hand), { file: 'arm.urdf', ...options });

/** `read` takes a path, and its warnings and refusals lose the folder. */
export function fileReader(name, read) {
  const result = (text, robot = arm()) => {
    const path = written({ [name]: text });
    const found = read(path, robot);
    return { ...found, warnings: found.warnings.map((warning) => warning.replace(`${dirname(path)}/`, '')) };
  };
  return [result, (text, robot = arm()) => refusal(() => result(text, robot)).replace(/^\S*\//, '')];
}
