import type { Block } from './block.js';
import { type Meter, SAMPLE_INTERVAL } from './meter.js';
import { reportUpwards } from './report.js';

/** What has happened in a tree since its last frame. */
export class Changes {
  #changed: Block[] = [];
  #progressed: Block[] = [];
  #watched: Meter[] = [];
  #lastSample = -Infinity;

  /** Whether counts are moving that will not ask for a frame themselves. */
  get isWatching(): boolean {
    return this.#watched.length > 0;
  }

  markChanged(block: Block): void {
    if (!block.changed) this.#changed.push(block);
    block.changed = true;
  }

  markProgressed(block: Block): void {
    if (!block.progressed) this.#progressed.push(block);
    block.progressed = true;
  }

  watch(meter: Meter): void {
    this.#watched.push(meter);
  }

  clear(): void {
    this.#changed = [];
    this.#progressed = [];
    this.#watched = [];
  }

  /** The blocks of which something other than the count has changed. */
  takeChanged(): Block[] {
    for (const block of this.#changed) block.changed = false;
    return this.#changed.splice(0);
  }

  /** Brings sums and rates up to date. Returns the blocks with progress, all of them if `isRead`. */
  takeProgressed(now: number, isRead: boolean): Block[] {
    const progressed = this.#progressed;
    // With many bars moving this is the bulk of a frame, so it does no more than is asked for.
    this.#watched = this.#watched.filter((meter) => {
      if (!meter.poll()) return false;
      if (isRead || meter.block.feedsSum) this.markProgressed(meter.block);
      return true;
    });
    if (now - this.#lastSample >= SAMPLE_INTERVAL) {
      this.#lastSample = now;
      for (const meter of this.#watched) meter.settle(now);
    }
    // Ancestors whose sums change join the list behind these.
    for (const block of progressed.filter((each) => each.feedsSum)) reportUpwards(block);
    this.#progressed = [];
    for (const block of progressed) {
      block.progressed = false;
      block.meter?.settle(now);
    }
    return progressed;
  }
}
