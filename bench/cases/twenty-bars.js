import { libraries } from '../many-bars.js';
import { everyInterval } from '../support.js';

async function run(name) {
  const bars = (await libraries[name]('classic'))(20, 100);
  await everyInterval(30, 100, (round) => {
    bars.set(7, round);
    bars.roundOver?.();
  });
  await bars.end();
  return {};
}

export const title = '20 classic bars, one moving every 30 ms for 3 s';
export const metrics = { kB: { unit: 'kB written', target: 1 } };
export const entrants = Object.fromEntries(
  ['ttyprogress', 'cli-progress', 'ora', 'listr2'].map((name) => [name, () => run(name)]),
);
