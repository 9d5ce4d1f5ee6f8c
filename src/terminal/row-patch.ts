import { isNarrow } from './graphemes.js';
import { applySgr, changePen, type Pen, splitColors } from './sgr.js';

/** Jumping over fewer unchanged cells takes more bytes than writing them again. */
const SHORTEST_JUMP = 6;

/** A row in which each UTF-16 unit is one cell. */
export interface Cells {
  readonly text: string;
  readonly pens: readonly Pen[];
}

/** The cells of a row; `undefined` if it has wide or joined characters. */
export function cellsOf(row: string): Cells | undefined {
  const parts = splitColors(row);
  const pens: Pen[] = [];
  let text = '';
  let pen: Pen = '';
  for (let index = 0; index < parts.length; index += 2) {
    text += parts[index];
    while (pens.length < text.length) pens.push(pen);
    const color = parts[index + 1];
    if (color) pen = applySgr(pen, color.slice(2, -1));
  }
  return isNarrow(text) ? { text, pens } : undefined;
}

/** The sequence that writes only the cells that differ, from the row's first column. */
export function patchCells(before: Cells, after: Cells): string {
  let patch = '';
  let pen: Pen = '';
  let cursor = 0;
  for (let column = 0; column < after.text.length; column++) {
    const isSame =
      after.text[column] === before.text[column] && after.pens[column] === before.pens[column];
    if (isSame) continue;
    if (column - cursor >= SHORTEST_JUMP) {
      patch += `\x1b[${column + 1}G`;
      cursor = column;
    }
    for (; cursor <= column; cursor++) {
      const next = after.pens[cursor] ?? '';
      patch += changePen(pen, next) + after.text[cursor];
      pen = next;
    }
  }
  return patch + changePen(pen, '');
}
