import { setMaxListeners } from 'node:events';
import { reasonOf } from '../../specs/reason.js';
import type { Settings } from '../../specs/settings.js';
import { isOutcome, type Outcome, type Status, type Variables } from '../../specs/state.js';
import type { Style } from '../../specs/styles.js';
import type { Drawing, View } from './drawing.js';
import { ChildrenFailedError } from './errors.js';
import type { Family } from './family.js';
import type { Meter } from './meter.js';
import { reportUpwards } from './report.js';
import type { Tally } from './tally.js';
import type { Tree } from './tree.js';

// Unique in the process, so that several contexts can write events to one stream.
let nextId = 1;

/** A node of the tree: the state and life cycle that every element has. */
export class Block {
  readonly id: number;
  readonly tree: Tree;
  readonly parent: Block | undefined;
  readonly depth: number;
  readonly settings: Settings;
  title: string;
  finalText: string | undefined;
  hidden: boolean;
  variables: Variables;
  /** What another process needs, besides the rest, to draw this block. */
  details: Variables | undefined;
  progressColor: readonly Style[] | undefined;
  warnings: string[] | undefined;
  /** What to try if it fails. */
  hint: string | undefined;

  drawing: Drawing | undefined;
  meter: Meter | undefined;
  family: Family<Block> | undefined;
  view: View | undefined;
  /** Whether a sum, or the taskbar, depends on how far it has got. */
  feedsSum: boolean;
  /** What it last added to its parent's sums. */
  reported: Tally | undefined;

  status: Status = 'pending';
  /** What it failed with, or why it was skipped or interrupted. */
  error: unknown;
  startedAt: number | undefined;
  /** Whether a `run` callback, and not its count or its children, decides when it ends. */
  governed = false;
  /** Whether `fail()` makes its `run` reject. */
  failureRejects = false;
  /** Whether it was cancelled by the end of the process. */
  interrupted = false;
  /** Whether it waits for the next frame to look at its rows, and to report its progress. */
  changed = false;
  progressed = false;
  #duration: number | undefined;
  #finishing = false;
  #controller: AbortController | undefined;
  #onFinish: (() => void)[] | undefined;

  constructor(tree: Tree, parent: Block | undefined, settings: Settings) {
    this.id = parent ? nextId++ : 0;
    this.tree = tree;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.settings = settings;
    this.feedsSum =
      parent !== undefined && (parent.feedsSum || parent.family?.nesting.sum === true);
    this.title = tree.theme.oneLine(settings.title);
    this.finalText = settings.final;
    this.hidden = settings.hidden;
    this.variables = settings.variables;
  }

  get finished(): boolean {
    return isOutcome(this.status);
  }

  get elapsed(): number {
    if (this.#duration !== undefined) return this.#duration;
    return this.startedAt === undefined ? 0 : Math.max(0, performance.now() - this.startedAt);
  }

  /** Why it did not end done, in safe text; empty if nothing was said. */
  get reason(): string {
    if (this.status === 'cancelled' || this.error === undefined) return '';
    const { error } = this;
    const text = error instanceof ChildrenFailedError ? error.message : reasonOf(error);
    return this.tree.theme.oneLine(text.trim());
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      setMaxListeners(0, this.#controller.signal);
      let ended: Block | undefined = this;
      while (ended && !ended.#aborts) ended = ended.parent;
      if (ended) this.#controller.abort(ended.error);
    }
    return this.#controller.signal;
  }

  get #aborts(): boolean {
    return this.status === 'failed' || this.status === 'cancelled';
  }

  start(): void {
    if (this.status !== 'pending') return;
    this.#startWithAncestors();
    this.drawing?.started();
    if (!this.finished) this.tree.clock.hurry(this.startedAt ?? 0);
  }

  /** Has the block drawn again, and its progress reported, at the next frame. */
  touch(change: 'rows' | 'progress' = 'progress'): void {
    if (this.finished) return;
    this.tree.changes.markChanged(this);
    if (change === 'progress') this.tree.changes.markProgressed(this);
    this.tree.clock.request();
    this.tree.clock.tick();
  }

  /** Like {@link touch}, and starts the block, whose first frame then has the change. */
  advance(): void {
    if (this.status !== 'pending') {
      this.touch();
      return;
    }
    this.tree.changes.markProgressed(this);
    this.start();
  }

  /** Finishes a block as done. A container only stops taking children, and ends after them. */
  close(): void {
    if (!this.family) {
      this.finish('done');
      return;
    }
    this.family.closed = true;
    this.finishIfComplete();
  }

  finishIfComplete(): void {
    const { family } = this;
    if (!family?.isComplete || this.governed) return;
    const { failed, added, firstError } = family;
    if (failed === 0) this.finish('done');
    else this.finish('failed', new ChildrenFailedError(failed, added, firstError));
  }

  /** Ends the block, after all that is open in it. Only the first call counts. */
  finish(outcome: Outcome, error?: unknown, elapsed?: number): void {
    if (this.#finishing) return;
    this.#finishing = true;
    this.tree.deferrals.during(() => this.#end(outcome, error, elapsed));
    this.tree.deferrals.call(() => this.tree.clock.check());
  }

  finishChildren(outcome: Outcome, error?: unknown): void {
    this.tree.deferrals.during(() => {
      for (const child of this.family?.open ?? []) child.finish(outcome, error);
    });
  }

  #end(outcome: Outcome, error: unknown, elapsed: number | undefined): void {
    const { parent, family, tree } = this;
    this.drawing?.finishing();
    if (parent && (outcome === 'done' || outcome === 'failed')) parent.#startWithAncestors();
    this.#duration = elapsed ?? this.elapsed;
    this.status = outcome;
    this.error = error;
    this.interrupted = tree.interrupted && outcome === 'cancelled';
    if (this.meter) this.meter.quietBelow = 0;
    if (family) {
      family.closed = true;
      this.finishChildren(outcome === 'skipped' ? 'skipped' : 'cancelled', error);
    }
    if (parent?.family) {
      parent.family.open.delete(this);
      if (outcome === 'failed' && parent.family.failed++ === 0) parent.family.firstError = error;
    }
    reportUpwards(this);
    tree.blockFinished(this);
    const controller = this.#aborts && this.#controller;
    if (controller) tree.deferrals.call(() => controller.abort(error));
    for (const callback of this.#onFinish?.splice(0) ?? []) tree.deferrals.call(callback);
    parent?.finishIfComplete();
  }

  whenFinished(callback: () => void): void {
    if (this.finished) {
      callback();
      return;
    }
    this.#onFinish ??= [];
    this.#onFinish.push(callback);
  }

  #startWithAncestors(): void {
    if (this.status !== 'pending' || !this.parent) return;
    this.parent.#startWithAncestors();
    // A listener may have ended it meanwhile.
    if (this.finished) return;
    this.status = 'running';
    this.startedAt = performance.now();
    this.tree.blockStarted(this);
  }
}
