import { type RateEstimate, rateOf, sample, startEstimate } from '../../specs/rate.js';
import type { Figures } from '../../specs/state.js';
import type { Block } from './block.js';
import type { FrameClock } from './frame-clock.js';

/** A first sample over fewer milliseconds would be mostly noise. */
const SHORTEST_FIRST_SAMPLE = 20;

/** A block's count. All archetypes share this one class, so updates stay monomorphic. */
export class Meter implements Figures {
  current = 0;
  total: number | undefined = undefined;
  /** The part of the count that was a starting point and not work. */
  origin = 0;
  /** Up to here a higher count needs nothing but storing, as a frame is already on its way. */
  quietBelow = 0;
  readonly clock: FrameClock;
  readonly #block: Block;
  #estimate: RateEstimate | undefined;

  constructor(block: Block) {
    this.#block = block;
    this.clock = block.tree.clock;
  }

  get ratio(): number | undefined {
    const { status, startedAt } = this.#block;
    if (this.total === undefined) return status === 'done' ? 1 : undefined;
    if (this.total === 0) return startedAt !== undefined || status === 'done' ? 1 : 0;
    return Math.min(1, this.current / this.total);
  }

  get rate(): number | undefined {
    const { status, elapsed } = this.#block;
    if (status === 'running') return rateOf(this.#estimateAt(performance.now()));
    const work = this.current - this.origin;
    return status === 'done' && work > 0 && elapsed > 0 ? (work * 1000) / elapsed : undefined;
  }

  get eta(): number | undefined {
    if (this.#block.status === 'done') return 0;
    const { rate, total } = this;
    if (rate === undefined || total === undefined) return undefined;
    const eta = (Math.max(0, total - this.current) * 1000) / rate;
    return eta < Number.MAX_SAFE_INTEGER ? eta : undefined;
  }

  /** Takes a count that is no work: a starting point, or one below the last. */
  restartAt(current: number): void {
    this.current = this.origin = current;
    this.#estimate = startEstimate(performance.now(), 0);
  }

  /** Called at each frame after a change. */
  settle(now: number): void {
    this.quietBelow = 0;
    if (this.#block.status === 'running') this.#estimate = this.#estimateAt(now);
  }

  #estimateAt(now: number): RateEstimate {
    const last = this.#estimate ?? startEstimate(this.#block.startedAt ?? now, 0);
    const tooSoon = last.weight === 0 && now - last.time < SHORTEST_FIRST_SAMPLE;
    return tooSoon ? last : sample(last, now, this.current - this.origin);
  }
}
