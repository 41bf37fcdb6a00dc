/// <reference lib="dom" />
import { addScaled, innerProduct, times } from '../../../reference/matrix.ts';
import { invert, rotate, type Vector } from '../../../reference/spatial.ts';
import type { Projection } from './camera.ts';
import type { Figure, Segment } from './figure.ts';

/** A canvas, how the world falls on it, and the theme's colours. */
export interface Surface extends Projection {
  readonly context: CanvasRenderingContext2D;
  colour(variable: string): string;
}

export function stroke({ context }: Surface, pixels: readonly Vector[], colour: string, width: number): void {
  context.beginPath();
  // A canvas drops a line of no length, which is meant as a dot.
  context.moveTo(pixels[0][0] - 0.01, pixels[0][1]);
  for (const [x, y] of pixels) context.lineTo(x, y);
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: 'round', lineJoin: 'round' });
  context.stroke();
}

/** The plane z = 0, in squares of a round size. Gives that size. */
export function paintGrid(surface: Surface, centre: Vector): number {
  const reach = (0.6 * Math.min(surface.width, surface.height)) / surface.scale;
  const decade = 10 ** Math.floor(Math.log10(reach / 4));
  const spacing = decade * ([5, 2].find((multiple) => multiple * decade <= reach / 4) ?? 1);
  for (const [along, across] of [
    [0, 1],
    [1, 0],
  ]) {
    for (
      let line = Math.ceil((centre[across] - reach) / spacing), drawn = 0;
      drawn < (2 * reach) / spacing;
      line++, drawn++
    ) {
      const half = Math.sqrt(Math.max(0, reach ** 2 - (line * spacing - centre[across]) ** 2));
      const end = (sign: number): Vector =>
        [0, 0, 0].with(along, centre[along] + sign * half).with(across, line * spacing);
      stroke(surface, [end(-1), end(1)].map(surface.project), surface.colour('--rule'), 1);
    }
  }
  return spacing;
}

export function paintCompass(surface: Surface): void {
  const { context, axes, height } = surface;
  Object.assign(context, { font: '11px system-ui', textAlign: 'center', textBaseline: 'middle' });
  for (const [k, variable] of ['--bad', '--good', '--accent'].entries()) {
    const tip = (length: number): [number, number] => [40 + length * axes[0][k], height - 36 - length * axes[1][k]];
    stroke(surface, [tip(0), tip(22)], surface.colour(variable), 1.5);
    context.fillStyle = surface.colour(variable);
    context.fillText('xyz'[k], ...tip(30));
  }
}

/** The outline of the solid ellipsoid with the body's mass and inertia. */
function paintMass(surface: Surface, { at, pose, inertia: { mass, rotational } }: Figure['masses'][number]): void {
  const { context, axes, scale } = surface;
  const [right, up] = axes.map((axis) => rotate(invert(pose), axis));
  const halfTrace = (rotational[0][0] + rotational[1][1] + rotational[2][2]) / 2;
  const spread = (a: Vector, b: Vector): number =>
    (5 * (halfTrace * innerProduct(a, b) - innerProduct(a, times(rotational, b)))) / mass;
  const [xx, xy, yy] = [spread(right, right), spread(right, up), spread(up, up)];
  const [major, minor] = [1, -1].map((sign) =>
    Math.max(5, scale * Math.sqrt(Math.max(0, (xx + yy) / 2 + sign * Math.hypot((xx - yy) / 2, xy)))),
  );
  const [x, y] = surface.project(at);
  context.beginPath();
  context.ellipse(x, y, major, minor, -Math.atan2(2 * xy, xx - yy) / 2, 0, 2 * Math.PI);
  Object.assign(context, {
    fillStyle: surface.colour('--accent'),
    strokeStyle: surface.colour('--accent'),
    lineWidth: 1,
    globalAlpha: 0.08,
  });
  context.fill();
  context.globalAlpha = 0.25;
  context.stroke();
  context.globalAlpha = 1;
}

function paintSpring(surface: Surface, ends: Segment): void {
  const [from, to] = ends.map(surface.project);
  const run = addScaled(to, from, -1);
  const length = Math.hypot(run[0], run[1]) || 1;
  const coil = Array.from({ length: 25 }, (_, k) => {
    const side = k < 3 || k > 21 ? 0 : k % 2 ? 5 : -5;
    return addScaled(addScaled(from, run, k / 24), [-run[1], run[0], 0], side / length);
  });
  stroke(surface, coil, surface.colour('--good'), 1.5);
}

export function paintFigure(
  surface: Surface,
  { bones, springs, joints, cuts, masses }: Figure,
  showMasses: boolean,
): void {
  if (showMasses) for (const mass of masses) paintMass(surface, mass);
  for (const spring of springs) paintSpring(surface, spring);
  const size = Math.max(4, Math.min(8, 40 / Math.sqrt(joints.length + 1)));
  const strokes = [
    ...bones.map((ends) => ({ ends, colour: '--muted', width: size * 0.6, lift: 0 })),
    ...joints.map(({ at, axis, slides }) => ({
      ends: [-1, 1].map((sign) => addScaled(at, axis, (sign * size) / surface.scale)),
      colour: slides ? '--unsure' : '--accent',
      width: size * 1.15,
      // A joint is drawn over the bones that meet in it.
      lift: 1,
    })),
    ...cuts.map((at) => ({ ends: [at, at], colour: '--good', width: size * 1.4, lift: 1 })),
  ].map(({ ends, ...rest }) => ({ ...rest, pixels: ends.map(surface.project) }));
  strokes.sort((a, b) => a.lift - b.lift || a.pixels[0][2] + a.pixels[1][2] - b.pixels[0][2] - b.pixels[1][2]);
  for (const { pixels, colour, width, lift } of strokes) {
    if (lift) stroke(surface, pixels, surface.colour('--card'), width + 2);
    stroke(surface, pixels, surface.colour(colour), width);
  }
}
