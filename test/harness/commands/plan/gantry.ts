import { parseRobot } from '../../../../robots/formats/parse.ts';

const MASS = '<inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1"/></inertial>';
const ball = (xyz, radius) =>
  `<collision><origin xyz="${xyz}"/><geometry><sphere radius="${radius}"/></geometry></collision>`;
const link = (name, shapes = '') => `<link name="${name}">${MASS}${shapes}</link>`;
const joint = (name, type, parent, child, axis, rest = '') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/><axis xyz="${axis}"/>${rest}</joint>`;
const limit = (lower, upper) => `<limit lower="${lower}" upper="${upper}" effort="1" velocity="1"/>`;

/**
 * All in the plane z = 0. A cart of 5 cm slides along x without limits and along y, and spins a tip of 2 mm that is
 * 0.3 m out. A flag above it follows y, and its limits keep y from -0.7 to 0.9. A post of the base is at (0, -0.75).
 */
export const GANTRY = `<robot name="gantry">
${link('base', ball('0 -0.75 0', 0.05))}${link('bridge')}${link('cart', ball('0 0 0', 0.05))}
${link('tip', ball('0.3 0 0', 0.002))}${link('flag', ball('0.1 0 5', 0.01))}
${joint('x', 'prismatic', 'base', 'bridge', '1 0 0')}
${joint('y', 'prismatic', 'bridge', 'cart', '0 1 0', limit(-1, 0.9))}
${joint('=spin, "fast"'.replaceAll('"', '&quot;'), 'continuous', 'cart', 'tip', '0 0 1')}
${joint('wave', 'revolute', 'cart', 'flag', '0 0 1', `${limit(-3, 1.5)}<mimic joint="y" multiplier="-2" offset="0.1"/>`)}
</robot>`;

export const SPIN = '=spin, "fast"';

export const gantry = (options = {}, text = GANTRY) => parseRobot(text, { mimic: true, ...options });

export const box = (name, position, dimensions) => ({
  name,
  type: 'box',
  position,
  orientation: [0, 0, 0, 1],
  dimensions,
});

/** Across x = 1, with no thickness, and open only above y = 0.5. */
export const WALL = box('wall', [1, -2, 0], [0, 5, 1]);
