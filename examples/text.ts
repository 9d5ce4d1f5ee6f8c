// Two tails at once. The faster waits, and both stand whole and in order afterwards.
import { setTimeout as sleep } from 'node:timers/promises';
import { Text, withProgress } from 'ttyprogress';

const Log = Text.titleColor('bold').followUpGap('> ').view(2);

await withProgress((ctx) =>
  Log.map(
    ctx,
    [250, 120],
    async (text, pause) => {
      for (let line = 1; line <= 6; line++) text.writeLine(await sleep(pause, `line ${line}`));
    },
    { title: (pause) => `A line every ${pause} ms` },
  ),
);
