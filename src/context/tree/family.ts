import type { Nesting } from '../../specs/settings.js';
import { isOutcome, type Status } from '../../specs/state.js';
import type { Meter } from './meter.js';
import { exact, Tally } from './tally.js';

/** What a container knows of its children. It lets go of each as it finishes. */
export class Family<Child> {
  readonly nesting: Nesting;
  readonly open = new Set<Child>();
  readonly tally = new Tally();
  /** Whether the container's meter counts or sums its children. */
  follows = false;
  /** The children that it is known to get in all, such as its steps. */
  planned = 0;
  closed = false;
  added = 0;
  /** Children that a `map` has yet to add. */
  announced = 0;
  failed = 0;
  firstError: unknown;
  /** Calls of `map` under way, which may still add after `close()`. */
  maps = 0;
  /** Calls of `run` and `map` under way at any depth. */
  work = 0;
  onIdle: (() => void)[] = [];

  constructor(nesting: Nesting) {
    this.nesting = nesting;
  }

  get isComplete(): boolean {
    return this.closed && this.maps === 0 && this.open.size === 0;
  }

  get expected(): number {
    return Math.max(this.planned, this.added + this.announced);
  }

  /** The completed share, with every child weighing the same. */
  get share(): number {
    return this.expected > 0 ? this.tally.share / this.expected : 0;
  }

  /** Brings the container's meter up to date. Returns whether it has changed. */
  updateMeter(meter: Meter, status: Status): boolean {
    const finished = isOutcome(status);
    // The children that a container's own failure cuts short are no progress.
    if (!this.follows || (finished && status !== 'done' && !this.nesting.sum)) return false;
    const { tally } = this;
    let current = this.added - this.open.size;
    let total: number | undefined = this.expected;
    if (this.nesting.sum) {
      current = exact(tally.current);
      total = tally.unknown > 0 ? undefined : exact(tally.total);
      meter.origin = exact(tally.origin);
    }
    // Nothing out of nothing would read as complete.
    if (total === 0 && !finished) total = undefined;
    if (current === meter.current && total === meter.total) return false;
    meter.current = current;
    meter.total = total;
    return true;
  }
}
