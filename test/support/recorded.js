// Writes what samples/events-v1.jsonl was recorded from. That file stands for users' recordings,
// so it is never recorded again.
import * as progress from 'ttyprogress';

const { Bar, DownloadBar, Estimated, Group, Lines, NestedSteps, Spinner, Task, TextSpinner } =
  progress;
Error.stackTraceLimit = 0;

const ctx = new progress.Context({ mode: 'json' });
ctx.log('a line of the log');
await Group.header(Bar)
  .sum()
  .title('Downloading')
  .run(ctx, (group) => {
    const file = DownloadBar.title('größe.tgz').total(2048).variables({ host: 'a' }).add(group);
    file.set(512);
    ctx.flush();
    file.fail(new Error('connection reset'));
    Spinner.title('cached').add(group).skip('up to date');
    Spinner.title('gone').hideOnClose().add(group).close();
  });
await NestedSteps.step('compile', TextSpinner)
  .step('wait', Estimated.total(60_000))
  .title('Building')
  .run(ctx, (steps) => {
    steps.next().write('10%\r100%\nsecond line');
    steps.next().setFinal('waited');
  });
await Lines.run(ctx, (lines) => lines.setLines(['live only']));
const task = Task.title('Deploying').add(ctx);
task.stage('upload', 1, 2);
task.log('sending');
task.warn('slow link');
task.setHint('try again');
task.fail(new Error('refused'));
Spinner.title('left open').add(ctx).start();
