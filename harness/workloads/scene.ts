import { readsScene, type Workload } from '../../generators/ir/program/workload.ts';
import { partsOf, testedPairs } from '../../robots/collision/parts.ts';
import { FAR, type Scene } from '../../robots/collision/scene.ts';
import type { Robot } from '../../robots/model.ts';

/** The obstacles of a MoveIt planning scene, in the robot's world. Throws `InputError`. */
export async function loadScene(path: string, robot: Robot, notify?: (message: string) => void): Promise<Scene> {
  const { readScene } = await import('../../robots/formats/moveit/scene.ts');
  const { scene, warnings } = readScene(path, robot);
  for (const warning of warnings) notify?.(`warning: ${warning}`);
  return scene;
}

/** The options, with a scene that is given as a file read. */
export async function withScene<Options extends { scene?: string | Scene; notify?: (message: string) => void }>(
  robot: Robot,
  options: Options,
): Promise<Omit<Options, 'scene'> & { scene?: Scene }> {
  const { scene, notify } = options;
  return { ...options, scene: typeof scene === 'string' ? await loadScene(scene, robot, notify) : scene };
}

/** On what the distances leave out. `isLater` says that the scene comes with each call, as in a generated library. */
export function sceneWarnings(workloads: readonly Workload[], isLater = false): string[] {
  const [{ robot, options }] = workloads;
  if (!workloads.some(readsScene)) return options.scene ? ['The scene is ignored: only clearance reads one.'] : [];
  const far = FAR.toExponential();
  return [
    ...(robot.collision?.warnings ?? []),
    ...(options.scene || isLater ? [] : [`No scene is given, so there is no obstacle, and "environment" is ${far}.`]),
    ...(testedPairs(robot, partsOf(robot)).length > 0 ? [] : [`No two links are tested, so "self" is ${far}.`]),
  ];
}
