import { isGuarding, releaseSignals } from './guards.js';
import { nextTurn } from './next-turn.js';

/** The event loop counts as starved once it has not turned for this many milliseconds. */
const PATIENCE = 50;

let watching = false;
let stretchStart = 0;
let starved = false;
let starvedLastTime = false;

function loopTurned(): void {
  starvedLastTime = starved;
  watching = starved = false;
  releaseSignals(false);
}

/**
 * Records that the program is using us, and tells whether it is starving the event loop. Neither
 * timers nor signal listeners run then, so Ctrl-C gets its default action back until the loop turns.
 *
 * A signal that has already arrived is lost with its listener. So a program that starved the loop
 * last time gets the default action from the start, and when work has just ended (`ending`), the
 * loop is given its chance to deliver the signal.
 */
export function noteActivity(now: number, ending = false): boolean {
  if (!watching) {
    if (!isGuarding()) return false;
    watching = true;
    stretchStart = now;
    nextTurn(loopTurned);
  }
  starved ||= now - stretchStart >= PATIENCE;
  if ((starved || starvedLastTime) && !ending) releaseSignals(true);
  return starved;
}
