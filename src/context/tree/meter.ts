import { type RateEstimate, rateOf, sample, startEstimate } from '../../specs/rate.js';
import type { Figures } from '../../specs/state.js';
import type { Block } from './block.js';
import type { FrameClock } from './frame-clock.js';

/** A first sample over fewer milliseconds would be mostly noise. */
const SHORTEST_FIRST_SAMPLE = 20;
/** Plenty for a memory of many seconds, and long enough that a frame's delay hardly counts. */
export const SAMPLE_INTERVAL = 1000;

/** A block's count. All archetypes share this one class, so updates stay monomorphic. */
export class Meter implements Figures {
  current = 0;
  total: number | undefined = undefined;
  /** The part of the count that was a starting point and not work. */
  origin = 0;
  /** Up to here a higher count needs nothing but storing, as the next frame will look at it. */
  quietBelow = 0;
  readonly clock: FrameClock;
  readonly block: Block;
  #watched = false;
  /** The count at the last frame. */
  #seen = 0;
  #estimate: RateEstimate | undefined;

  constructor(block: Block) {
    this.block = block;
    this.clock = block.tree.clock;
  }

  get ratio(): number | undefined {
    const { status, startedAt } = this.block;
    if (this.total === undefined) return status === 'done' ? 1 : undefined;
    if (this.total === 0) return startedAt !== undefined || status === 'done' ? 1 : 0;
    return Math.min(1, this.current / this.total);
  }

  get rate(): number | undefined {
    const { status, elapsed } = this.block;
    if (status === 'running') return rateOf(this.#estimateAt(performance.now()));
    const work = this.current - this.origin;
    return status === 'done' && work > 0 && elapsed > 0 ? (work * 1000) / elapsed : undefined;
  }

  get eta(): number | undefined {
    if (this.block.status === 'done') return 0;
    const { rate, total } = this;
    if (rate === undefined || total === undefined) return undefined;
    const eta = (Math.max(0, total - this.current) * 1000) / rate;
    return eta < Number.MAX_SAFE_INTEGER ? eta : undefined;
  }

  moveTo(current: number): void {
    this.current = current;
    this.settle(performance.now());
  }

  /** Takes a count that is no work: a starting point, or one below the last. */
  restartAt(current: number): void {
    this.current = this.origin = current;
    this.#estimate = startEstimate(performance.now(), 0);
  }

  /** Has frames watch the count until it rests, so that updates below `limit` need not tell them. */
  watchBelow(limit: number, isReported: boolean): void {
    if (!this.#watched) this.block.tree.changes.watch(this);
    this.clock.request();
    this.#watched = true;
    this.#seen = isReported ? this.current : -1;
    this.quietBelow = limit;
  }

  /** Whether the count has moved since the last frame. If not, the watch ends. */
  poll(): boolean {
    this.#watched = this.current !== this.#seen;
    this.#seen = this.current;
    if (!this.#watched) this.quietBelow = 0;
    return this.#watched;
  }

  /** Takes a sample for the rate if one is due. Reading the rate adds what has happened since. */
  settle(now: number): void {
    const { status, startedAt = now } = this.block;
    const isDue = now - (this.#estimate?.time ?? startedAt) >= SAMPLE_INTERVAL;
    if (isDue && status === 'running') this.#estimate = this.#estimateAt(now);
  }

  #estimateAt(now: number): RateEstimate {
    const last = this.#estimate ?? startEstimate(this.block.startedAt ?? now, 0);
    const tooSoon = last.weight === 0 && now - last.time < SHORTEST_FIRST_SAMPLE;
    return tooSoon ? last : sample(last, now, this.current - this.origin);
  }
}
