import type { Theme } from '../../specs/frame.js';
import { defaultSettings } from '../../specs/settings.js';
import { TextStore } from '../text/held-text.js';
import type { Chunks } from '../text/prefix-lines.js';
import { Block } from './block.js';
import { Changes } from './changes.js';
import { Deferrals } from './deferrals.js';
import { Family } from './family.js';
import { FrameClock } from './frame-clock.js';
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
  readonly changes = new Changes();
  readonly deferrals = new Deferrals();
  readonly observers: Observer[] = [];
  readonly runWrappers = new Set<RunWrapper>();
  interrupted = false;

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
      this.changes.clear();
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
    const { changes, observers } = this;
    const isRead = observers.some((observer) => observer.readsProgress);
    const progressed = changes.takeProgressed(performance.now(), isRead);
    for (const block of changes.takeChanged()) {
      for (const observer of observers) observer.changed?.(block);
    }
    for (const observer of observers) observer.progressed?.(progressed);
    for (const observer of observers) observer.draw?.();
    if (changes.isWatching) this.clock.request();
  }
}
