import type { Theme } from '../../specs/frame.js';
import { defaultSettings } from '../../specs/settings.js';
import { Chain } from '../chain.js';
import { TextStore } from '../text/held-text.js';
import type { Chunks } from '../text/prefix-lines.js';
import { Block } from './block.js';
import { Family } from './family.js';
import { FrameClock } from './frame-clock.js';
import { type Meter, SAMPLE_INTERVAL } from './meter.js';
import type { Level, Observer } from './observer.js';
import { reportUpwards } from './report.js';

/** Surrounds the `run` callback of the element with this id. It must call `run` and return its result. */
export type RunWrapper = <T>(id: number, run: () => T) => T;

interface TreeOptions {
  readonly theme: Theme;
  readonly colors: boolean;
  readonly interval: number;
  readonly align: boolean;
  readonly signal: AbortSignal | undefined;
  /** Calls back once the output can take more text. */
  whenReady(callback: () => void): void;
  /** Calls back once the output has everything so far. */
  whenWritten(callback: () => void): void;
}

/** What the blocks of one context share. It passes what happens to them on to the observers. */
export class Tree {
  readonly theme: Theme;
  readonly colors: boolean;
  readonly signal: AbortSignal | undefined;
  readonly whenReady: TreeOptions['whenReady'];
  readonly whenWritten: TreeOptions['whenWritten'];
  readonly clock: FrameClock;
  readonly root: Block;
  readonly store = new TextStore();
  readonly observers: Observer[] = [];
  readonly runWrappers = new Set<RunWrapper>();
  interrupted = false;
  readonly #deferred = new Chain<() => void>();
  #changesUnderWay = 0;
  #changed: Block[] = [];
  #progressed: Block[] = [];
  #watched: Meter[] = [];
  #lastSample = -Infinity;

  constructor(options: TreeOptions) {
    this.theme = options.theme;
    this.colors = options.colors;
    this.signal = options.signal;
    this.whenReady = options.whenReady;
    this.whenWritten = options.whenWritten;
    this.clock = new FrameClock(options.interval, () => this.#drawFrame());
    this.root = new Block(this, undefined, defaultSettings('context'));
    this.root.family = new Family({ align: options.align });
  }

  /** Makes a change that passes through states which a user's code must not see or act on. */
  atomically(change: () => void): void {
    this.#changesUnderWay++;
    try {
      change();
    } finally {
      this.#changesUnderWay--;
    }
    for (
      let next = this.#deferred.first;
      next && this.#changesUnderWay === 0;
      next = this.#deferred.first
    ) {
      this.#deferred.shift();
      next();
    }
  }

  /** Calls a user's code, as soon as no such change is under way. */
  whenSettled(callback: () => void): void {
    if (this.#changesUnderWay > 0) this.#deferred.push(callback);
    else callback();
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
    this.clock.request();
  }

  blockAdded(block: Block): void {
    if (block.feedsSum || block.family || block.parent?.family?.follows) reportUpwards(block);
    for (const observer of this.observers) observer.added(block);
    this.clock.request();
  }

  blockStarted(block: Block): void {
    for (const observer of this.observers) observer.started(block);
  }

  blockFinished(block: Block): void {
    if (block === this.root) {
      this.clock.stop();
      this.#changed = [];
      this.#progressed = [];
      this.#watched = [];
      for (const observer of this.observers) observer.ended?.();
    } else {
      for (const observer of this.observers) observer.finished(block);
      this.clock.request();
    }
  }

  emitText(block: Block, lines: Chunks): void {
    for (const observer of this.observers) observer.text(block, lines);
  }

  emitLog(block: Block, level: Level, message: string): void {
    for (const observer of this.observers) observer.logged(block, level, message);
  }

  /** Cancels all that is open, because the process is ending. */
  interrupt(cause: unknown): void {
    this.interrupted = true;
    this.root.finish('cancelled', cause);
  }

  #drawFrame(): void {
    const progressed = this.#takeProgressed(performance.now());
    for (const block of this.#changed.splice(0)) {
      block.changed = false;
      for (const observer of this.observers) observer.changed?.(block);
    }
    for (const observer of this.observers) observer.progressed?.(progressed);
    for (const observer of this.observers) observer.draw?.();
    if (this.#watched.length > 0) this.clock.request();
  }

  /** Brings sums and rates up to date, and returns all blocks with progress to report. */
  #takeProgressed(now: number): Block[] {
    const progressed = this.#progressed;
    const isRead = this.observers.some((observer) => observer.readsProgress);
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
