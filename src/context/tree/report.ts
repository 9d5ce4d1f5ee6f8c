import type { Block } from './block.js';
import { Tally } from './tally.js';

function measure({ meter, family, finished, status }: Block, into: Tally): void {
  if (meter) {
    // What was skipped, or ended without a total, has no remainder to wait for.
    const isAll = status === 'skipped' || meter.total === undefined;
    into.current = meter.current;
    into.total = isAll ? meter.current : (meter.total ?? 0);
    into.origin = meter.origin;
    into.unknown = meter.total === undefined && !finished ? 1 : 0;
  } else if (family) {
    Object.assign(into, family.tally);
  }
  into.share = finished ? 1 : (meter?.ratio ?? family?.share ?? 0);
}

/** Brings the counts and sums of a block's ancestors up to date with it. */
export function reportUpwards(start: Block): void {
  for (let block: Block | undefined = start; block; block = block.parent) {
    const { meter, family, status } = block;
    if (meter && family?.updateMeter(meter, status)) block.tree.changes.markProgressed(block);
    const sums = block.feedsSum ? block.parent?.family?.tally : undefined;
    // Without a sum above, only the parent's count of its children can have changed.
    if (!sums && block !== start) return;
    if (!sums) continue;
    block.reported ??= new Tally();
    sums.add(block.reported, -1);
    measure(block, block.reported);
    sums.add(block.reported, 1);
  }
}
