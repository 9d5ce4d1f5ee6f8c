import { libraries } from '../many-bars.js';
import { cpuTime, everyInterval } from '../support.js';

const written = () => (process.stdout.bytesWritten + process.stderr.bytesWritten) / 1000;

async function run(name) {
  const open = await libraries[name]();
  let bars;
  const cpu = await cpuTime(() => {
    bars = open(1000, 200);
    return everyInterval(20, 100, (round) => {
      for (let index = 0; index < 1000; index++) bars.set(index, round);
      bars.roundOver?.();
    });
  });
  const live = written();
  const endCpu = await cpuTime(bars.end);
  return { cpu, live, endCpu, end: written() - live };
}

export const title = '1,000 bars, all updated every 20 ms for 2 s';
export const metrics = {
  cpu: { unit: 'ms CPU', target: 0.75 },
  live: { unit: 'kB written', target: 1 },
  endCpu: { unit: 'ms CPU to end them all' },
  end: { unit: 'kB to end them all' },
};
export const entrants = Object.fromEntries(
  ['ttyprogress', 'ora', 'cli-progress', 'tasuku'].map((name) => [name, () => run(name)]),
);
