// A DownloadBar counts the bytes of any stream: here, this Node's executable on its way to a hash.
import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { DownloadBar, withProgress } from 'ttyprogress';

const hash = createHash('sha256');
await withProgress((ctx) =>
  DownloadBar.title('node')
    .total(statSync(process.execPath).size)
    .run(ctx, (bar) =>
      pipeline(createReadStream(process.execPath, { highWaterMark: 4096 }), bar.counter(), hash),
    ),
);
console.log(hash.digest('hex'));
