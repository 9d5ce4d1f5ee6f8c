// The bar looks, some brackets and some spinners.
import { setTimeout as sleep } from 'node:timers/promises';
import { Bar, completed, Group, Spinner, withProgress } from 'ttyprogress';

const LOOKS = [
  ['smooth', 'square'],
  ['classic', 'square'],
  ['double', 'double'],
  ['arrow', 'none'],
  ['light', 'round'],
  ['shaded', 'thin'],
  ['solid', 'pipe'],
] as const;
const SPINNERS = ['dots', 'line', 'arc', 'bouncingBar', 'slidingBand', 'bouncingBand'] as const;

await withProgress(async (ctx) => {
  const group = Group.align().add(ctx);
  const bars = LOOKS.map(([look, brackets]) =>
    Bar.title(`${look}, ${brackets}`)
      .look(look)
      .brackets(brackets)
      .total(60)
      .append(completed())
      .add(group),
  );
  for (const look of SPINNERS) Spinner.title(look).look(look).add(ctx).start();
  for (let step = 0; step < 60; step++) {
    for (const bar of bars) bar.incr();
    await sleep(50);
  }
});
