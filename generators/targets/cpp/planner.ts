import { whyUnplannable } from '../../../robots/collision/plannable.ts';
import type { Robot } from '../../../robots/model.ts';

/** Whether the robot's library has `plan`. */
export const hasPlanner = (robot: Robot): boolean => Boolean(robot.collision?.spheres.length) && !whyUnplannable(robot);

/** What that planner leaves out. */
export const plannerWarnings = (robot: Robot): readonly string[] =>
  (hasPlanner(robot) && robot.collision?.warnings) || [];
