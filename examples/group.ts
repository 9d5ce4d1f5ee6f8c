// Parallel work under a header that counts it.
import { setTimeout as sleep } from 'node:timers/promises';
import { amount, Bar, completed, Group, withProgress } from 'ttyprogress';

const files = ['index.html', 'app.js', 'styles.css', 'logo.svg', 'fonts.woff2'];

await withProgress((ctx) =>
  Group.header(Bar.title('Uploading').append(amount()))
    .align()
    .run(ctx, (group) =>
      Bar.total(20)
        .append(completed())
        .map(
          group,
          files,
          async (bar, file) => {
            while (bar.current < 20) bar.incr(await sleep(file.length * 4, 1));
          },
          { concurrency: 3, title: (file) => file },
        ),
    ),
);
