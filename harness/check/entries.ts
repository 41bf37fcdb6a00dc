import { axisLabels } from '../../generators/ir/labels.ts';
import { type Axis, axisSize, type PackedPort } from '../../generators/ir/signature.ts';
import type { Robot } from '../../robots/model.ts';

/** An entry of a port by its joints' names, row first, such as `dq[elbow, shoulder]`. */
export function entryName(robot: Robot, port: PackedPort, entry: number): string {
  const label = (axis: Axis, index: number): string => axisLabels(robot, axis, robot.bodies[0].joint.name, '.')[index];
  if (port.isScalar && !port.perStep) return port.name;
  const rows = axisSize(robot, port.rows);
  const inStep = entry % port.stepSize;
  const labels = [label(port.rows, inStep % rows)];
  if (port.columns !== undefined) labels.push(label(port.columns, Math.floor(inStep / rows)));
  const step = port.size > port.stepSize ? ` after step ${Math.floor(entry / port.stepSize) + 1}` : '';
  return `${port.name}[${labels.join(', ')}]${step}`;
}
