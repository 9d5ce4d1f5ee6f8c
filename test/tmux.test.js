import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { numbered, scratchFolder } from './support/display.js';
import { program } from './support/processes.js';

const hasTmux = spawnSync('tmux', ['-V']).status === 0;
if (!hasTmux) process.stderr.write('tmux is not installed, so the tests in tmux are skipped.\n');

/** Runs a program in a tmux server of its own. */
function inTmux(source, columns, rows) {
  const socket = join(scratchFolder(), 'socket');
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...args.map(String)], {
      encoding: 'utf8',
    });
  tmux(
    'start-server',
    ';',
    'set',
    '-g',
    'status',
    'off',
    ';',
    'new-session',
    '-d',
    '-x',
    columns,
    '-y',
    rows,
    process.execPath,
    program(`stayAlive(); ${source}`),
  );
  onTestFinished(() => tmux('kill-server'));
  const lines = () =>
    tmux('capture-pane', '-p', '-J', '-S', '-')
      .trimEnd()
      .split('\n')
      .map((line) => line.trimEnd());
  return {
    shows: (expected) => expect.poll(lines).toEqual(expected),
    resize: (width, height) => tmux('resize-window', '-x', width, '-y', height),
    goOn: () => process.kill(Number(tmux('display', '-p', '#{pane_pid}')), 'SIGURG'),
  };
}

test.runIf(hasTmux)('in tmux, a tree taller than the screen leaves each row once', async () => {
  const pane = inTmux(
    `
    const told = toldToGoOn();
    const ctx = new Context();
    const items = Array.from({ length: 30 }, (_, index) => Still.title('item ' + index).add(ctx).start());
    await told;
    await ctx.suspend(() => {});
    for (const item of items.reverse()) {
      item.close();
      ctx.flush();
    }
    ctx.close();
  `,
    40,
    6,
  );
  await pane.shows([...numbered(4, '* item '), '… 26 more: 26 running']);
  pane.goOn();
  await pane.shows(numbered(30, '✔ item '));
});

test.runIf(hasTmux)('in tmux, resizing leaves no stale row and erases no log', async () => {
  const pane = inTmux(
    `
    const told = toldToGoOn();
    const ctx = new Context();
    for (let line = 0; line < 20; line++) console.log('log', line);
    const bar = Bar.total(9).look('classic').width('fill').final('bar').add(ctx).start();
    const wide = Still.title('漢'.repeat(20)).add(ctx).start();
    const shortened = Still.title('x'.repeat(50)).add(ctx).start();
    shortened.setTitle('short');
    await told;
    wide.setFinal('wide');
    await ctx[Symbol.asyncDispose]();
  `,
    60,
    14,
  );
  const logs = numbered(20, 'log ');
  const rows = (columns, wide) => [...logs, `[${'-'.repeat(columns - 2)}]`, `* ${wide}`, '* short'];
  await pane.shows(rows(60, '漢'.repeat(20)));
  pane.resize(21, 14);
  await pane.shows(rows(21, `${'漢'.repeat(9)}…`));
  pane.resize(70, 8);
  await pane.shows(rows(70, '漢'.repeat(20)));
  pane.goOn();
  await pane.shows([...logs, 'bar', 'wide', '✔ short']);
});
