// A line that is its own bar.
import { setTimeout as sleep } from 'node:timers/promises';
import { amount, LineBar } from 'ttyprogress';

const bar = LineBar.title('Indexing the mail archive')
  .total(50)
  .append(amount())
  .resetOnFinished()
  .show();
while (bar.status === 'running') {
  await sleep(30);
  bar.incr();
}
