import { rewrapsOnResize, type Size } from './capabilities.js';
import { hasCertainWidth } from './graphemes.js';
import { stripColors } from './sgr.js';
import { cellWidth, wrappedHeight } from './width.js';

const BEGIN_FRAME = '\x1b[?2026h';
const END_FRAME = '\x1b[?2026l';
const ERASE_ROW = '\x1b[2K';
// Steps off the first row before erasing below: tmux would copy the screen into its history if
// that row were the top one.
const ERASE_DOWN = `${ERASE_ROW}\x1b[B\x1b[J\x1b[A`;

/** The sequence that turns `before`, if it is known, into `row`, from the row's first column. */
function overwrite(before: string | undefined, row: string): string {
  // Should the terminal find the row wider than we do, it must clip it and not wrap.
  if (!hasCertainWidth(stripColors(row))) return `${ERASE_ROW}\x1b[?7l${row}\x1b[?7h`;
  const covered =
    before !== undefined &&
    hasCertainWidth(stripColors(before)) &&
    cellWidth(before) <= cellWidth(row);
  // Erasing only the row's end would leave blanks that tmux counts when it re-wraps.
  return covered ? row : ERASE_ROW + row;
}

/**
 * Remembers the rows at the end of a terminal and gives the sequence that changes them. The cursor
 * rests at the start of the line below them.
 */
export class Painter {
  /** What each row holds; `undefined` where a resize has scrambled it. */
  #rows: readonly (string | undefined)[] = [];
  #size: Size | undefined;

  /** Leaves the rows where they are, because others have written below them. */
  forget(): void {
    this.#rows = [];
  }

  /** Accounts for what the terminal has done to the rows if its size has changed. */
  resize(size: Size): void {
    const before = this.#size;
    this.#size = size;
    if (!before || (before.columns === size.columns && before.rows === size.rows)) return;
    const rewraps = rewrapsOnResize();
    let height = 0;
    for (const row of this.#rows) height += rewraps ? wrappedHeight(row ?? '', size.columns) : 1;
    // What was pushed off the top is out of the cursor's reach.
    this.#rows = Array.from({ length: Math.min(height, size.rows - 1) }, () => undefined);
  }

  /** One frame: `text` stays for good, and `rows` replace the previous rows below it. */
  paint(text: string, rows: readonly string[], opening = ''): string {
    const before = this.#rows;
    this.#rows = rows;
    if (before.length === 0 && rows.length === 0 && opening === '') return text;

    const { lines, rest } = this.#linesThatFit(text, before.length);
    const inPlace = rest === '' ? [...lines, ...rows] : lines;
    let frame = '';
    let cursor = before.length;
    const moveTo = (row: number): void => {
      if (row < cursor) frame += `\x1b[${cursor - row}A`;
      else if (row > cursor) frame += `\x1b[${row - cursor}B`;
      cursor = row;
    };
    for (const [index, row] of inPlace.entries()) {
      if (row === before[index]) continue;
      moveTo(index);
      frame += `${overwrite(before[index], row)}\n`;
      cursor++;
    }
    moveTo(inPlace.length);
    if (inPlace.length < before.length) frame += ERASE_DOWN;
    else if (rest !== '') frame += ERASE_ROW;
    if (rest !== '') frame += rest + rows.map((row) => `${overwrite('', row)}\n`).join('');
    if (frame !== '') frame = `\r${frame}`;
    return opening + frame === '' ? '' : BEGIN_FRAME + opening + frame + END_FRAME;
  }

  /** Final rows mostly equal the live rows they replace, so these are compared too. */
  #linesThatFit(text: string, most: number): { lines: string[]; rest: string } {
    const columns = this.#size?.columns ?? 0;
    const lines: string[] = [];
    let from = 0;
    while (lines.length < most) {
      const end = text.indexOf('\n', from);
      if (end < 0) break;
      const line = text.slice(from, end);
      if (!hasCertainWidth(stripColors(line)) || cellWidth(line) > columns) break;
      lines.push(line);
      from = end + 1;
    }
    return { lines, rest: text.slice(from) };
  }
}
