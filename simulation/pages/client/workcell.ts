import { type Gap, narrowestGaps, sphereCentres } from '../../../reference/clearance.ts';
import { addScaled, innerProduct } from '../../../reference/matrix.ts';
import { separationFrom } from '../../../reference/solids.ts';
import type { Vector } from '../../../reference/spatial.ts';
import type { PathData } from '../data.ts';
import { figureAt } from './figure.ts';
import { extremesOf, facesOf, type Outline, outlineOf } from './outline.ts';
import { paintFigure, type Surface, stroke } from './paint.ts';
import type { Dressing } from './skeleton.ts';

/** Solids are seen through, so that a robot inside a shelf stays in sight. */
function paintSolid({ context, colour }: Surface, { patches, edges }: Outline, variable: string): void {
  Object.assign(context, { fillStyle: colour(variable), strokeStyle: colour(variable), lineWidth: 1 });
  for (const { path, light } of patches) {
    context.globalAlpha = 0.26 - 0.18 * light;
    context.fill(path);
  }
  context.globalAlpha = 0.7;
  context.stroke(edges);
  context.globalAlpha = 1;
}

function paintBall({ context, colour }: Surface, [x, y]: Vector, radius: number, variable: string): Path2D {
  const disc = new Path2D();
  disc.arc(x, y, radius, 0, 2 * Math.PI);
  const shine = context.createRadialGradient(x - radius / 3, y - radius / 3, 0, x, y, radius);
  shine.addColorStop(0, 'rgb(255 255 255 / 0.55)');
  shine.addColorStop(0.6, 'rgb(255 255 255 / 0.1)');
  shine.addColorStop(1, 'rgb(0 0 0 / 0.2)');
  for (const fill of [colour(variable), shine]) {
    context.fillStyle = fill;
    context.fill(disc);
  }
  return disc;
}

const toneOf = ({ distance }: Gap): string => (distance < 0 ? '--bad' : '--unsure');

function paintGap(surface: Surface, gap: Gap): void {
  const { centre, direction, distance, sphere } = gap;
  const ends = [0, distance].map((along) => surface.project(addScaled(centre, direction, -sphere.radius - along)));
  stroke(surface, ends, surface.colour(toneOf(gap)), 1.5);
  for (const end of ends) stroke(surface, [end], surface.colour(toneOf(gap)), 5);
}

/** The robot's spheres among the obstacles, with a trace, and the narrowest gap between the two. */
export function workcell(data: PathData, trace: readonly Vector[]): Dressing {
  const { robot, obstacles } = data;
  const { spheres, centres: atStart } = sphereCentres(robot, data.path[0]);
  const [faces, measures] = [obstacles.map(facesOf), obstacles.map(separationFrom)];
  const corners = obstacles.flatMap(({ position, dimensions: [radius] }, k) =>
    faces[k].length > 0 ? faces[k].flatMap((face) => face.corners) : extremesOf(position, radius),
  );
  const room = atStart.flatMap((centre, k) => extremesOf(centre, spheres[k].radius));
  const [base] = room;
  const from = (point: Vector): number => Math.hypot(...addScaled(point, base, -1));
  const reach = [...room, ...trace].reduce((most, point) => Math.max(most, from(point)), 0);

  function paint(surface: Surface, q: Vector, showSpheres: boolean): void {
    const { context, project, scale, axes } = surface;
    const [gap] = narrowestGaps(robot, q, obstacles).environment;
    const outlines = obstacles.map((obstacle, k) => outlineOf(obstacle, faces[k], surface));
    const paintObstacle = (k: number): void =>
      paintSolid(surface, outlines[k], k === gap.other ? toneOf(gap) : '--muted');
    for (const k of obstacles.keys()) paintObstacle(k);
    const balls = sphereCentres(robot, q).centres.map((centre, k) => ({
      centre,
      sphere: spheres[k],
      pixel: project(centre),
    }));
    for (const { centre, sphere, pixel } of showSpheres ? balls.sort((a, b) => a.pixel[2] - b.pixel[2]) : []) {
      const radius = Math.max(1, scale * sphere.radius);
      const disc = paintBall(surface, pixel, radius, sphere === gap?.sphere ? toneOf(gap) : '--accent');
      context.save();
      context.clip(disc);
      // The plane that parts a sphere from a convex solid tells which of the two is in front.
      for (const [k, { isNear }] of outlines.entries()) {
        if (isNear(pixel[0], pixel[1], radius) && innerProduct(measures[k](centre).direction, axes[2]) < 0)
          paintObstacle(k);
      }
      context.restore();
    }
    if (!showSpheres) paintFigure(surface, figureAt(data, q), false);
    stroke(surface, trace.map(project), surface.colour('--good'), 2);
    if (gap) paintGap(surface, gap);
  }

  // A floor or a far wall would shrink the robot to a dot.
  return {
    option: 'spheres',
    points: [...room, ...trace, ...corners.filter((point) => from(point) < 2.2 * reach)],
    paint,
  };
}
