import { expect, test } from 'vitest';
import { Sleepers } from '../../../src/host/process/sleepers.js';

const STATES = { S: 'S (sleeping)', R: 'R (running)', D: 'D (disk sleep)' };

/** Whether each look but the first finds a stop. A look has each thread's state and sleeps so far. */
function stopsIn(...looks) {
  let threads;
  const statusOf = (thread) =>
    threads[thread] === '-'
      ? ''
      : `Name:\tnode\nState:\t${STATES[threads[thread][0]]}\nvoluntary_ctxt_switches:\t${threads[thread].slice(1)}\nnonvoluntary_ctxt_switches:\t0\n`;
  threads = looks[0].split(' ');
  const sleepers = new Sleepers(Object.keys(threads), statusOf);
  return looks.slice(1).map((look) => {
    threads = look.split(' ');
    return sleepers.wereAllWoken();
  });
}

test.each([
  ['one thread sleeps through all work', ['R5 S1 S1', 'R6 S4 S1', 'R9 S7 S1'], [false, false]],
  ['a stop wakes them all, and is told once', ['R5 S1', 'R6 S3', 'R7 S3'], [true, false]],
  ['so it does beside a thread that never sleeps', ['R5 R0 S1', 'R6 R1 S3'], [true]],
  ['and beside one that has ended', ['R5 S2 S1', 'R6 - S1', 'R7 - S3'], [false, true]],
  ['on a busy machine the sleeper has yet to begin', ['R5 R0', 'R6 S1'], [false]],
  ['or to fall asleep again after a stop', ['R5 S1', 'R6 R2', 'R7 S3'], [true, false]],
  ['one that stirred at the start is still heard', ['D0 S1', 'S2 S1', 'S2 S4'], [false, false]],
  ['without counts nothing can be told', ['- -', '- -'], [undefined]],
])('%s', (_, looks, stops) => {
  expect(stopsIn(...looks)).toEqual(stops);
});
