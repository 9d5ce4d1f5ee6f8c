// Spinners, and the four ways to end.
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsed, Spinner, withProgress } from 'ttyprogress';

const Timed = Spinner.append(elapsed());

await withProgress(async (ctx) => {
  const start = (title: string) => Timed.title(title).add(ctx).start();
  const [lint, test, docs, deploy] = [start('lint'), start('test'), start('docs'), start('deploy')];
  await sleep(600);
  docs.skip('nothing changed');
  await sleep(600);
  lint.close();
  await sleep(600);
  test.fail(new Error('2 of 90 tests failed'));
  deploy.cancel();
});
