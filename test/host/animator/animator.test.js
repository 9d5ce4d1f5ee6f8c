import { describe, expect, test } from 'vitest';
import { plainEmulator } from '../../support/emulator.js';
import { inPty, interactiveShell, program } from '../../support/processes.js';

const Counting = "Spinner.look([...'0123456789']).append(elapsed())";
const IMPORTS =
  "import { elapsed, styled } from 'ttyprogress'; import { execSync } from 'node:child_process';";
/** Blocks until a line is typed. Echo is off, so that the rows stay where they are. */
const UNTIL_ENTER = "execSync('stty -echo; read line', { stdio: [0, 'pipe', 'pipe'] })";
const THREAD_WRITE = '\x1b7';

describe('while the main thread is blocked', () => {
  test.each([UNTIL_ENTER, 'for (;;);'])('spinners, bands and times move: %s', async (blocking) => {
    const child = inPty(`${IMPORTS}
      const ctx = new Context();
      const group = Group.header(${Counting}.title('漢字')).tree().add(ctx);
      Bar.look('classic').width(40).append(styled(elapsed(), 'red'), 'end').add(group).start();
      ${blocking}
    `);
    await child.shows(/^[1-9] 漢字 1s\n└─ \[-{5,}<=>-+\] 1s {2}end$/);
    const { cell, cursor } = child.terminal;
    const cells = await Promise.all([cell(0, 0), cell(1, 3), cell(1, 46)]);
    expect(cells.map(({ color }) => color)).toEqual([6, undefined, 1]);
    expect(await cursor()).toEqual({ row: 2, column: 0 });
    expect(plainEmulator(child.raw()).modes).toEqual(plainEmulator().modes);
  });

  test('the rows are right again afterwards, and the thread keeps nothing alive', async () => {
    const child = inPty(
      `${IMPORTS}
      const spinner = Spinner.look([...'abcdefghijklmnopqrstuvwxyz']).title('t').done('a').show();
      ${UNTIL_ENTER};
      spinner.close();
    `,
      { env: { NO_COLOR: '1' } },
    );
    await child.shows(/^[d-w] t$/);
    child.type('\r');
    expect(await child.end()).toMatchObject({ exitCode: 0, lines: ['a t'] });
  });

  test('a time that outgrows its place is shortened', async () => {
    const child = inPty(`${IMPORTS}
      const { now } = performance;
      const ctx = new Context();
      performance.now = () => now.call(performance) - 59_500;
      for (const end of ['end', '']) Still.append(elapsed(), end).add(ctx).start();
      performance.now = now;
      ctx.flush();
      block(Infinity);
    `);
    await child.shows(/^\* 1m {2}end\n\* 1m \ds$/);
  });

  test.each([
    ["task.stage('one'); task.log('said');", 'task one said'],
    ["task.setTitle('new');", 'new'],
    ["task.progress(NaN, 'message');", 'task message'],
    ["for (let line = 0; line <= 25; line++) task.log('line', line);", 'task line 25'],
    [
      "for (let step = 0; step < 12; step++) Still.hideOnClose().add(task).start().close(); Still.title('last').add(task).start();",
      'task\n  \\* last',
    ],
  ])('what was last said is on the screen: %s', async (saying, row) => {
    // The time that drawing may take is limited, and a busy machine must not use it up.
    const child = inPty(
      `await runTask('task', (task) => { stopClock(); ${saying} block(Infinity); });`,
    );
    await child.shows(new RegExp(`^. ${row}$`));
  });

  test('any change is drawn before a synchronous child', async () => {
    const child = inPty(`${IMPORTS} Classic.show().set(50); ${UNTIL_ENTER};`);
    await child.shows('50%');
  });

  test('nothing is drawn after a resize', async () => {
    const child = inPty(`${IMPORTS}
      const spinner = ${Counting}.title('t').show();
      execSync('stty -echo; read line; sleep 0.3; printf "\\x07" >/dev/tty; sleep 0.4', { stdio: [0, 'pipe', 'pipe'] });
      spinner.close();
    `);
    await expect.poll(child.raw).toContain(THREAD_WRITE);
    child.resize(40, 12);
    child.type('\r');
    expect((await child.end()).lines).toEqual([expect.stringMatching(/^✔ t( 0s)?$/)]);
    expect(child.raw().split('\x07')[1]).not.toContain(THREAD_WRITE);
  });

  test.runIf(process.platform === 'linux')(
    'nothing is drawn over the shell after Ctrl-Z and bg',
    async () => {
      const shell = await interactiveShell();
      shell.type(`node ${program(`${IMPORTS} ${Counting}.show(); block(60_000);`)}\r`);
      await expect.poll(shell.raw).toContain(THREAD_WRITE);
      shell.type('\x1a');
      await shell.shows('Stopped');
      shell.type('bg; sleep 0.4; kill %1; echo $((6 * 7))\r');
      await shell.shows('42');
      expect(shell.raw().split('Stopped')[1]).not.toContain(THREAD_WRITE);
    },
  );

  test.each([
    ['it is turned off', 'Spinner.show({ animateBlocked: false }); block(500);'],
    ['capture is off', 'Spinner.show({ capture: false }); block(500);'],
    ['a child has the terminal', "Spinner.show(); execSync('sleep 0.5', { stdio: 'inherit' });"],
    ['the terminal is suspended', 'await Spinner.show().context.suspend(() => block(500));'],
  ])('nothing moves if %s', async (_, source) => {
    const child = inPty(IMPORTS + source);
    expect((await child.end()).lines).toEqual(['⊘ cancelled']);
    expect(child.raw()).not.toContain(THREAD_WRITE);
  });
});

test('a still display starts no thread', async () => {
  const { lines } = await inPty(`
    process.on('worker', () => console.log('thread'));
    const bar = CountBar.width(0).total(2).final('over').show();
    const spinner = Still.hideOnClose().show();
    await new Promise(setImmediate);
    spinner.close();
    bar.incr(2);
  `).end();
  expect(lines).toEqual(['over']);
});

test('where no thread can start, the display goes on without', async () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const env = { NODE_OPTIONS: `${flag} --allow-fs-read=* --no-warnings` };
  const ended = await inPty("await runTask('t', () => block(300));", { env }).end();
  expect(ended).toMatchObject({ exitCode: 0, lines: ['✔ t'] });
});
