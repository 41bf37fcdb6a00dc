import { element } from '../../../reports/html/client/dom.ts';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5];

/** Play, pause and a slider. It calls `show` with each time to draw. */
export class Player {
  readonly element: HTMLElement;
  private readonly button = element('button', { id: 'play' }, 'Play');
  private readonly slider = element('input', {
    id: 'time',
    type: 'range',
    min: '0',
    step: 'any',
    'aria-label': 'Time',
  });
  private readonly clock = element('output', { id: 'clock' });
  private readonly speed = element(
    'select',
    { 'aria-label': 'Speed' },
    ...SPEEDS.map((speed) => element('option', { value: String(speed) }, `${speed}×`)),
  );
  private time = 0;
  private end = 0;
  private isPlaying = false;

  constructor(private readonly show: (t: number) => void) {
    this.speed.value = '1';
    this.element = element('fieldset', { class: 'player' }, this.button, this.slider, this.clock, this.speed);
    this.button.addEventListener('click', () => this.setPlaying(!this.isPlaying));
    this.slider.addEventListener('input', () => this.pauseAt(this.slider.valueAsNumber));
    let before = performance.now();
    const tick = (now: number): void => {
      const next = this.time + (Math.max(0, now - before) / 1000) * Number(this.speed.value);
      if (this.isPlaying) this.goTo(next > this.end ? 0 : next);
      before = now;
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
  }

  /** A live run moves the slider itself, and the controls wait for its end. */
  setRange(end: number, isLive: boolean): void {
    this.end = end;
    this.slider.max = String(end);
    this.element.toggleAttribute('disabled', isLive);
  }

  setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    this.button.textContent = isPlaying ? 'Pause' : 'Play';
  }

  /** Plays a recording from its start, unless the reader has asked for less motion. */
  start(end: number): void {
    this.setRange(end, false);
    this.pauseAt(0);
    this.setPlaying(end > 0 && !matchMedia('(prefers-reduced-motion: reduce)').matches);
  }

  pauseAt(t: number): void {
    this.setPlaying(false);
    this.goTo(t);
  }

  private goTo(t: number): void {
    this.time = Math.max(0, Math.min(t, this.end));
    this.slider.value = String(this.time);
    this.clock.textContent = `${this.time.toFixed(3)} s`;
    this.show(this.time);
  }
}
