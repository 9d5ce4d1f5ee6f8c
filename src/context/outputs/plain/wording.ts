import type { Frame } from '../../../specs/frame.js';
import { exactDuration, units } from '../../../specs/units.js';
import type { Block } from '../../tree/block.js';
import { finalLines, isReplaced } from '../../tree/visibility.js';

const WIDE = 1000;

let last = { second: Number.NaN, stamp: '' };

/** The local time, as `[10:41:22]`. Making it takes as long as the rest of a line. */
export function timestamp(): string {
  const second = Math.floor(Date.now() / 1000);
  if (second !== last.second)
    last = { second, stamp: `[${new Date(second * 1000).toTimeString().slice(0, 8)}]` };
  return last.stamp;
}

function frameFor({ tree }: Block): Frame {
  return { theme: tree.theme, columns: WIDE, width: WIDE, alignAt: 0, final: true, animate() {} };
}

/** How far a block has got; empty if it cannot say. */
export function progressOf(block: Block): string {
  const lines = block.drawing?.describe(frameFor(block)).split('\n') ?? [];
  return lines
    .map((line) => block.tree.theme.oneLine(line).replace(/ +/g, ' ').trim())
    .join('\n')
    .trim();
}

export function signOfLifeOf(block: Block): string {
  const progress = progressOf(block);
  return `still running after ${units.duration(block.elapsed)}${progress && `, ${progress}`}`;
}

/** The status word, the duration and the reason: `failed after 1.2s: connection reset`. */
export function outcomeOf(block: Block): string {
  const { status, startedAt, hint, stage } = block;
  const where = status === 'failed' && stage ? ` in ${stage}` : '';
  const took = `${status === 'done' ? 'in' : 'after'} ${exactDuration(block.elapsed)}${where}`;
  const detail = (isReplaced(block) ? finalLines(block) : block.reasonLines).join('\n');
  const outcome = `${status}${startedAt === undefined ? '' : ` ${took}`}${detail && `: ${detail}`}`;
  return status === 'failed' && hint ? `${outcome}\nhint: ${hint}` : outcome;
}
