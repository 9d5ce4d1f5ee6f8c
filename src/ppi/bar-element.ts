import { Transform } from 'node:stream';
import { BLOCK } from '../context/tree/add.js';
import { Meter } from '../context/tree/meter.js';
import { percentOf } from '../specs/decorators.js';
import type { Stretchy } from '../specs/fit-line.js';
import type { Frame } from '../specs/frame.js';
import { type AnyIterable, countOf, isAsync } from '../specs/iterables.js';
import { parseTotal, type Total } from '../specs/state.js';
import { units } from '../specs/units.js';
import type { BarSettings } from './bar-definition.js';
import { drawBar } from './draw-bar.js';
import { LineElement } from './line-element.js';
import type { Placement } from './placement.js';

/** The base of elements that count towards a total. As a group's header it counts for the group. */
export class BarLikeElement<S extends BarSettings = BarSettings> extends LineElement<S> {
  readonly #meter: Meter;
  #hasCounted = false;

  constructor(placement: Placement<S>) {
    super(placement);
    this.#meter = this[BLOCK].meter = new Meter(this[BLOCK]);
    this.#meter.total = this.settings.total;
  }

  /** The count. It stays true past the total. */
  get current(): number {
    return this.#meter.current;
  }

  /** `undefined` while unknown. */
  get total(): number | undefined {
    return this.#meter.total;
  }

  /** The completed share from 0 to 1; `undefined` while the total is unknown. */
  get ratio(): number | undefined {
    return this.#meter.ratio;
  }

  /** Units a second, smoothed; `undefined` until there is work to measure. */
  get rate(): number | undefined {
    return this.#meter.rate;
  }

  /** The milliseconds left; `undefined` while that cannot be told. */
  get eta(): number | undefined {
    return this.#meter.eta;
  }

  /** Adds to the count. A non-finite amount is ignored. */
  incr(amount = 1): void {
    const meter = this.#meter;
    // Between frames an update only stores a number: one comparison stands for all other checks.
    if (typeof amount === 'number' && amount >= 0 && meter.current + amount < meter.quietBelow) {
      meter.current += amount;
      meter.clock.tick();
    } else if (typeof amount === 'number' || typeof amount === 'bigint') {
      this.#moveTo(meter.current + Number(amount), false);
    }
  }

  /** Sets the count. The first value is a starting point and not work, as in a resumed download. */
  set(count: number): void {
    const meter = this.#meter;
    if (typeof count === 'number' && count >= meter.current && count < meter.quietBelow) {
      meter.current = count;
      meter.clock.tick();
    } else if (typeof count === 'number' || typeof count === 'bigint') {
      this.#moveTo(Number(count), !this.#hasCounted);
    }
  }

  /** Changes the total. What is no number from 0 up, such as a missing header, means unknown. */
  setTotal(total: Total): void {
    if (this.finished) return;
    this.#meter.total = parseTotal(total);
    this.#meter.quietBelow = 0;
    this.changed();
    this.#closeIfFull();
  }

  /**
   * Yields the items, and counts each when the loop comes back for the next. A bar without a total
   * takes their number as its total, or else closes after the last.
   *
   * @example
   * for (const name of CountBar.add(ctx).track(['a', 'b'])) ctx.log(name);
   */
  track<T>(items: AsyncIterable<T>): AsyncGenerator<T, void, undefined>;
  /** Yields the items of a sync iterable, and counts each when the loop comes back for the next. */
  track<T>(items: Iterable<T>): Generator<T, void, undefined>;
  track<T>(items: AnyIterable<T>): AnyIterable<T> {
    const tracked = isAsync('track', items) ? this.#trackAsync(items) : this.#trackSync(items);
    if (this.total === undefined) this.setTotal(countOf(items));
    return tracked;
  }

  /** A Node stream that passes bytes through and counts them. */
  counter(): Transform {
    return new Transform({
      transform: (chunk: Buffer, _encoding, done) => {
        this.incr(chunk.length);
        done(null, chunk);
      },
    });
  }

  /** A web stream that passes bytes through and counts them. */
  webCounter<T extends NodeJS.ArrayBufferView | string = Uint8Array>(): TransformStream<T, T> {
    return new TransformStream({
      transform: (chunk, controller) => {
        this.incr(Buffer.byteLength(chunk));
        controller.enqueue(chunk);
      },
    });
  }

  protected override onStart(): void {
    this.#closeIfFull();
  }

  protected drawVisual(frame: Frame): string | Stretchy {
    const { ratio, elapsed, progressStyles: styles } = this;
    return drawBar(this.settings, { ratio, elapsed, styles, running: !this.finished }, frame);
  }

  protected override describe(frame: Frame): string {
    const { current, total, ratio } = this;
    const decorations = super.describe(frame);
    if (decorations.includes('%')) return decorations;
    const count = units.plain(current) + (total === undefined ? '' : `/${units.plain(total)}`);
    return `${percentOf(ratio)} ${/\d/.test(decorations) ? '' : count} ${decorations}`;
  }

  get #closesItself(): boolean {
    return this.settings.autoClose && !this.governed;
  }

  #moveTo(count: number, isStartingPoint: boolean): void {
    const meter = this.#meter;
    if (!Number.isFinite(count) || this.finished) return;
    if (isStartingPoint || count < meter.current) meter.restartAt(Math.max(0, count));
    else meter.moveTo(count);
    this.#hasCounted = true;
    this.#closeIfFull();
    const isStarting = this.status === 'pending';
    if (isStarting) this.advanced();
    if (this.finished) return;
    meter.watchBelow(this.#closesItself ? (meter.total ?? Infinity) : Infinity, isStarting);
    meter.clock.tick();
  }

  #closeIfFull(): void {
    const { current, total = Infinity } = this.#meter;
    if (current >= total && this.status === 'running' && this.#closesItself) this.close();
  }

  *#trackSync<T>(items: Iterable<T>): Generator<T, void, undefined> {
    try {
      this.start();
      for (const item of items) {
        yield item;
        this.incr();
      }
      this.#afterLastItem();
    } catch (error) {
      throw this.#sourceFailed(error);
    }
  }

  async *#trackAsync<T>(items: AsyncIterable<T>): AsyncGenerator<T, void, undefined> {
    try {
      this.start();
      for await (const item of items) {
        yield item;
        this.incr();
      }
      this.#afterLastItem();
    } catch (error) {
      throw this.#sourceFailed(error);
    }
  }

  #afterLastItem(): void {
    if (this.total === undefined && this.#closesItself) this.close();
  }

  #sourceFailed(error: unknown): unknown {
    if (!this.governed) this.fail(error);
    return error;
  }
}
