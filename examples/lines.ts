// Free-form rows that go when they are closed.
import { setTimeout as sleep } from 'node:timers/promises';
import { Lines } from 'ttyprogress';

const status = Lines.show();
status.setFinal('30 tests passed');
for (let passed = 0; passed < 30; passed++) {
  status.setLines([
    `Tests   ${passed} passed, ${30 - passed} to go`,
    `Memory  ${process.memoryUsage.rss() >> 20} MB`,
  ]);
  await sleep(50);
}
status.close();
