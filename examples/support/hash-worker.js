import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { DownloadBar } from 'ttyprogress';
import { remoteContext } from 'ttyprogress/remote';

const { files, next } = workerData;
const takeFile = () => files[Atomics.add(next, 0, 1)];
// Small, so that there is time to watch.
const buffer = Buffer.alloc(256);
const ctx = remoteContext();

// This loop never yields, and its bars move all the same.
for (let path = takeFile(); path; path = takeFile()) {
  const fd = openSync(path);
  const bar = DownloadBar.title(basename(path)).total(fstatSync(fd).size).add(ctx).start();
  const hash = createHash('sha256');
  for (let count = readSync(fd, buffer); count > 0; count = readSync(fd, buffer)) {
    hash.update(buffer.subarray(0, count));
    bar.incr(count);
  }
  closeSync(fd);
  parentPort.postMessage(`${hash.digest('hex').slice(0, 16)}  ${basename(path)}`);
}
ctx.close();
