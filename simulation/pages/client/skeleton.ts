import { addScaled } from '../../../reference/matrix.ts';
import type { Vector } from '../../../reference/spatial.ts';
import { element } from '../../../reports/html/client/dom.ts';
import type { Scene } from '../data.ts';
import { Camera } from './camera.ts';
import { figureAt, pointsOf } from './figure.ts';
import { paintCompass, paintFigure, paintGrid, type Surface } from './paint.ts';

/** What is drawn in place of the bare skeleton. */
export interface Dressing {
  /** Names the box that `isTicked` tells of. */
  readonly option: string;
  /** What else the view must hold. */
  readonly points: readonly Vector[];
  paint(surface: Surface, q: Vector, isTicked: boolean): void;
}

/** The robot on a canvas that can be turned and zoomed. */
export class Skeleton {
  readonly element: HTMLElement;
  private readonly canvas = element('canvas', { role: 'img', 'aria-label': "The robot's skeleton" });
  private readonly option = element('input', { type: 'checkbox', checked: '' });
  private readonly hint = element('span');
  private readonly camera = new Camera();
  /** Whether the view goes with a floating base. */
  private follows = false;
  private isDue = false;

  constructor(
    private readonly scene: Scene,
    private q: Vector,
    private readonly dressing: Dressing = {
      option: 'inertias',
      points: [],
      paint: (surface, at, isTicked) => paintFigure(surface, figureAt(scene, at), isTicked),
    },
  ) {
    this.element = element(
      'div',
      { class: 'stage' },
      this.canvas,
      element('small', {}, this.hint, element('label', {}, this.option, dressing.option)),
    );
    this.frame([q]);
    this.listen();
  }

  /** Fits the view to all these positions. A base that travels far, or whose path is not known yet, is followed. */
  frame(positions: readonly Vector[]): void {
    const radiusWhen = (follows: boolean): number => {
      this.follows = follows;
      this.camera.frame([...positions.flatMap((q) => this.framedPoints(q)), ...this.dressing.points]);
      return this.camera.radius;
    };
    const floating = this.scene.robot.floating && this.dressing.points.length === 0;
    radiusWhen(floating && (positions.length === 1 || radiusWhen(false) > 2 * radiusWhen(true)));
    this.redraw();
  }

  /** Widens the view where the position does not fit. */
  show(q: Vector): void {
    this.q = q;
    for (const point of this.framedPoints(q))
      this.camera.radius = Math.max(this.camera.radius, this.camera.distanceTo(point) / 1.1);
    this.redraw();
  }

  private anchor(q: Vector): Vector {
    return this.follows ? q.slice(0, 3) : [0, 0, 0];
  }

  private framedPoints(q: Vector): Vector[] {
    return pointsOf(figureAt(this.scene, q)).map((point) => addScaled(point, this.anchor(q), -1));
  }

  private listen(): void {
    const { canvas, camera } = this;
    canvas.addEventListener('pointerdown', ({ pointerId }) => canvas.setPointerCapture(pointerId));
    canvas.addEventListener('pointermove', ({ pointerId, movementX, movementY }) => {
      if (!canvas.hasPointerCapture(pointerId)) return;
      camera.orbit(movementX / 150, movementY / 150);
      this.redraw();
    });
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      camera.zoom = Math.max(0.05, Math.min(50, camera.zoom * Math.exp(-event.deltaY / 600)));
      this.redraw();
    });
    this.option.addEventListener('change', () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  private redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.paint();
    });
  }

  private paint(): void {
    const { canvas, camera } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const context = canvas.getContext('2d');
    if (!context || width === 0) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    context.scale(devicePixelRatio, devicePixelRatio);
    const theme = getComputedStyle(canvas);
    const centre = addScaled(camera.target, this.anchor(this.q), 1);
    const surface: Surface = {
      ...camera.projection(centre, width, height),
      context,
      colour: (variable) => theme.getPropertyValue(variable),
    };
    const spacing = paintGrid(surface, centre);
    this.dressing.paint(surface, this.q, this.option.checked);
    paintCompass(surface);
    this.hint.textContent = `Drag to turn, scroll to zoom. Grid: ${Number(spacing.toPrecision(1))} m at z = 0.`;
  }
}
