import { PREVIEW_LENGTH } from '../terminal/line-parser.js';

/** A slice keeps its whole source alive, so the lines of a longer chunk are copied. */
const LARGEST_SHARED_CHUNK = 512;

/** The last few lines of a text. */
export class Tail {
  readonly lines: string[] = [];
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  /** Takes lines that each end in `\n`, and looks only at those it keeps. */
  add(text: string): void {
    const newest: string[] = [];
    for (let end = text.length - 1; end >= 0 && newest.length < this.#size; ) {
      const start = end === 0 ? 0 : text.lastIndexOf('\n', end - 1) + 1;
      const line = text.slice(start, Math.min(end, start + PREVIEW_LENGTH));
      newest.push(text.length > LARGEST_SHARED_CHUNK ? Buffer.from(line).toString() : line);
      end = start - 1;
    }
    for (const line of newest.reverse()) {
      if (this.lines.push(line) > this.#size) this.lines.shift();
    }
  }
}
