// One line that puts a CountBar over a loop.
import { setTimeout as sleep } from 'node:timers/promises';
import { track } from 'ttyprogress';

const pages = Array.from({ length: 60 }, (_, index) => index + 1);
for (const page of track(pages, { title: 'Rendering' })) {
  await sleep(25);
  if (page % 20 === 0) console.log(`chapter ${page / 20} is ready`);
}
