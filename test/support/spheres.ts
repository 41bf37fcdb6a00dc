import { mulberry32 } from './random-robot.ts';

/** The robot with up to three spheres on each link, and with each link and its parent not tested against each other. */
export function withSpheres(robot, seed = 1) {
  const random = mulberry32(seed);
  const spheres = robot.links.flatMap((_, link) =>
    Array.from({ length: 1 + Math.floor(3 * random()) }, () => ({
      link,
      centre: [0, 1, 2].map(() => 0.3 * (random() - 0.5)),
      radius: 0.02 + 0.05 * random(),
    })),
  );
  const disabledPairs = robot.links.slice(1).map(({ parent }, link) => [parent, link + 1]);
  return { ...robot, collision: { spheres, disabledPairs, warnings: [] } };
}

export const SCENE = [
  {
    name: 'crate',
    type: 'box',
    position: [0.5, 0.1, 0.2],
    orientation: [0.1, 0.2, 0.3, 0.9],
    dimensions: [0.3, 0.2, 0.5],
  },
  { name: 'ball', type: 'sphere', position: [-0.4, 0.3, 0.1], orientation: [0, 0, 0, 1], dimensions: [0.15] },
  { name: 'can', type: 'cylinder', position: [0, -0.5, 0.3], orientation: [0.5, -0.1, 0, 0.8], dimensions: [0.4, 0.1] },
];
