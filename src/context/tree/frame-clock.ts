import { Burst } from '../burst.js';
import { nextTurn } from '../process/next-turn.js';
import { noteActivity } from '../process/starvation.js';

/** At fifty updates a second, this many still pass within one. */
const LONGEST_STRIDE = 32;
/** Clock reads closer together than this many milliseconds are worth skipping. */
const TIGHT_LOOP = 0.05;
const SUSPICIOUS_DELAY = 100;

/** Decides when frames are drawn: by a timer, or from inside updates if timers cannot run. */
export class FrameClock {
  readonly #interval: number;
  readonly #onFrame: () => void;
  readonly #burst: Burst;
  #countdown = 1;
  #stride = 1;
  #lastRead = -Infinity;
  #lastFrame = -Infinity;
  #timer: NodeJS.Timeout | undefined;
  #drawing = false;
  #stopped = false;

  constructor(interval: number, onFrame: () => void) {
    this.#interval = interval;
    this.#onFrame = onFrame;
    this.#burst = new Burst(interval);
  }

  /** Has a frame drawn once the interval allows. */
  request(): void {
    if (this.#timer || this.#stopped) return;
    const now = performance.now();
    const sinceFrame = this.#drawing ? 0 : Math.max(0, now - this.#lastFrame);
    const delay = Math.max(0, Math.ceil(this.#interval - sinceFrame));
    this.#timer = setTimeout(() => {
      // After Ctrl-Z an overdue timer fires before the signal that says what has happened.
      if (performance.now() - now - delay > SUSPICIOUS_DELAY) nextTurn(() => this.draw());
      else this.draw();
    }, delay);
    this.#timer.unref();
  }

  /** Counts an update. Reading the clock costs ten of them, so a tight loop does it rarely. */
  tick(): void {
    if (--this.#countdown <= 0) this.check();
  }

  /** Draws if a frame is due and the event loop is starved. */
  check(ending = false): void {
    const now = performance.now();
    const tight = now - this.#lastRead < TIGHT_LOOP;
    this.#countdown = this.#stride = tight ? Math.min(LONGEST_STRIDE, this.#stride + 1) : 1;
    this.#lastRead = now;
    if (noteActivity(now, ending) && now - this.#lastFrame >= this.#interval) this.draw();
  }

  /** Draws now unless that has just happened many times, as a blocking call may come next. */
  hurry(): void {
    const now = performance.now();
    const due = noteActivity(now) && now - this.#lastFrame >= this.#interval;
    if (this.#burst.take(now) || due) this.draw();
    else this.request();
  }

  draw(): void {
    if (this.#stopped) return;
    if (this.#drawing) {
      this.request();
      return;
    }
    this.#clearTimer();
    this.#drawing = true;
    try {
      this.#onFrame();
    } finally {
      this.#drawing = false;
      this.#lastFrame = performance.now();
      this.#countdown = 1;
    }
  }

  stop(): void {
    this.#stopped = true;
    this.#clearTimer();
  }

  #clearTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
