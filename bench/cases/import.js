import { ttyprogress, wallTime } from '../support.js';

const timed = (load) => async () => ({ ms: await wallTime(load) });
const PEERS = ['@clack/prompts', 'listr2', 'ora', 'tasuku', 'cli-progress', 'progress'];

export const title = 'Importing';
export const metrics = {
  ms: { unit: 'ms', target: 1, against: ['@clack/prompts', 'listr2', 'ora'] },
};
export const entrants = {
  ttyprogress: timed(ttyprogress),
  ...Object.fromEntries(PEERS.map((name) => [name, timed(() => import(name))])),
};
