// A logger needs no adapter: ctx.writable() puts its lines above the live rows.
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { CountBar, withProgress } from 'ttyprogress';

await withProgress((ctx) => {
  const logger = pino({ base: null }, ctx.writable());
  return CountBar.title('Importing')
    .total(30)
    .run(ctx, async (bar) => {
      for (let row = 1; row <= 30; row++) {
        bar.incr(await sleep(50, 1));
        if (row % 10 === 0) logger.info({ row }, 'batch committed');
      }
    });
});
