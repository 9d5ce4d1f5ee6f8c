// Variables carry an element's own values to its decorators.
import { setTimeout as sleep } from 'node:timers/promises';
import { Bar, padded, variable } from 'ttyprogress';

const files = ['a.png', 'broken.png', 'cover.jpg', 'diagram.svg', 'empty.gif'];
const bar = Bar.total(files.length)
  .variables({ skipped: 0 })
  .prepend(padded(variable('file'), 12))
  .append(({ variables }) => `${variables.skipped} skipped`)
  .show();

for (const file of files) {
  bar.setVariable('file', file);
  await sleep(300);
  if (/broken|empty/.test(file)) bar.setVariable('skipped', Number(bar.getVariable('skipped')) + 1);
  bar.incr();
}
