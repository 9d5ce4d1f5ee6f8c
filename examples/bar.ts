// A bar that is a moving band until it learns its total.
import { setTimeout as sleep } from 'node:timers/promises';
import { amount, Bar, completed } from 'ttyprogress';

const bar = Bar.title('Copying').append(completed(), amount()).show();
await sleep(700);
bar.setTotal(40);
while (bar.status === 'running') {
  await sleep(30);
  bar.incr();
}
