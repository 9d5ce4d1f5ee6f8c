// A bar over named steps.
import { setTimeout as sleep } from 'node:timers/promises';
import { Steps } from 'ttyprogress';

const steps = Steps.of('fetch', 'unpack', 'link', 'clean up').title('Installing').show();
while (steps.step) {
  await sleep(400);
  steps.incr();
}
