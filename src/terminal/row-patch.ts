import { countAmbiguous, isAmbiguous, isNarrow } from './graphemes.js';
import { applySequence, changePen, type Pen, splitColors, stripColors } from './sgr.js';

/** Jumping over fewer unchanged cells takes more bytes than writing them again. */
const SHORTEST_JUMP = 6;

/** A row in which each UTF-16 unit is one cell. */
export interface Cells {
  readonly text: string;
  readonly pens: readonly Pen[];
  /** Its width on a terminal that draws ambiguous characters wide. */
  readonly widest: number;
}

/** The cells of a row; `undefined` if it has wide or joined characters. */
export function cellsOf(row: string): Cells | undefined {
  const text = stripColors(row);
  if (!isNarrow(text)) return undefined;
  const pens = new Array<Pen>(text.length);
  let pen: Pen = '';
  let column = 0;
  splitColors(row).forEach((part, index) => {
    if (index % 2 === 1) pen = applySequence(pen, part);
    else {
      pens.fill(pen, column, column + part.length);
      column += part.length;
    }
  });
  return { text, pens, widest: text.length + countAmbiguous(text) };
}

/** Whether writing `after` leaves nothing of `before`, at either width of ambiguous characters. */
export function covers(before: Cells, after: Cells): boolean {
  return after.text.length >= before.text.length && after.widest >= before.widest;
}

/**
 * The sequence that writes the cells that differ, from the row's first column. It is right at
 * either width of ambiguous characters, because it never jumps over one: it writes it again.
 */
export function patchCells(before: Cells, after: Cells): string {
  const { text, pens } = after;
  let patch = '';
  let pen: Pen = '';
  let cursor = 0;
  stretchesToWrite(before, after).forEach(({ from, to }) => {
    if (from > cursor) patch += `\x1b[${from - cursor}C`;
    for (cursor = from; cursor < to; ) {
      const next = pens[cursor] ?? '';
      const end = endOfPen(pens, cursor, to);
      patch += changePen(pen, next) + text.slice(cursor, end);
      pen = next;
      cursor = end;
    }
  });
  return patch + changePen(pen, '');
}

function endOfPen(pens: readonly Pen[], from: number, limit: number): number {
  let end = from + 1;
  while (end < limit && pens[end] === pens[from]) end++;
  return end;
}

/** Whether a cell is followed by `count` like it, so that moving them that far changes nothing. */
function isRepeated({ text, pens }: Cells, column: number, count: number): boolean {
  let next = column + count;
  if (next >= text.length) return false;
  while (next > column && text[next] === text[column] && pens[next] === pens[column]) next--;
  return next === column;
}

/** The cells that have changed, with the ambiguous ones and the short gaps on the way to them. */
function stretchesToWrite(before: Cells, after: Cells): { from: number; to: number }[] {
  const { text, pens } = after;
  const { text: oldText, pens: oldPens } = before;
  let last = { from: 0, to: 0 };
  const stretches = [last];
  let changedUpTo = 0;
  // How far the rest of the row has moved if ambiguous characters are wide.
  let shift = 0;
  for (let column = 0; column < text.length; column++) {
    const unit = text.charCodeAt(column);
    const old = column < oldText.length ? oldText.charCodeAt(column) : 0;
    const mayBeWide = isAmbiguous(unit);
    const isMoved = shift !== 0 && !isRepeated(before, column, shift);
    if (unit !== old || isMoved || pens[column] !== oldPens[column]) {
      changedUpTo = column + 1;
      shift += Number(mayBeWide) - Number(isAmbiguous(old));
    } else if (!mayBeWide) continue;
    if (column - last.to >= SHORTEST_JUMP) {
      last = { from: column, to: column };
      stretches.push(last);
    }
    last.to = column + 1;
  }
  return stretches
    .filter(({ from }) => from < changedUpTo)
    .map(({ from, to }) => ({ from, to: Math.min(to, changedUpTo) }));
}
