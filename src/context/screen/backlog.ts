import { Chain } from '../chain.js';
import type { Chunks } from '../text/prefix-lines.js';

/** Whole lines, ready or made on demand. */
export type Printable = string | Chunks;

/** What waits to be written, in order: our text, and the writes of others as functions. */
export class Backlog {
  readonly #items = new Chain<Printable | (() => void)>();
  /** Reads the first item. */
  #reader: Iterator<string> | undefined;
  /** The characters waiting in memory. What is made on demand does not count. */
  size = 0;

  get isEmpty(): boolean {
    return this.#items.size === 0;
  }

  push(item: Printable | (() => void)): void {
    if (typeof item === 'string') this.size += item.length;
    this.#items.push(item);
  }

  /** Removes and returns the first item if it is a foreign write. */
  takeForeign(): (() => void) | undefined {
    const { first } = this.#items;
    if (typeof first !== 'function') return undefined;
    this.#items.shift();
    return first;
  }

  /** Removes and returns about `limit` characters, stopping at a foreign write. */
  takeText(limit: number): string {
    let text = '';
    while (text.length < limit) {
      const { first } = this.#items;
      if (first === undefined || typeof first === 'function') break;
      if (typeof first === 'string') {
        text += first;
        this.size -= first.length;
        this.#items.shift();
      } else {
        this.#reader ??= first[Symbol.iterator]();
        const step = this.#reader.next();
        if (step.done) {
          this.#reader = undefined;
          this.#items.shift();
        } else {
          text += step.value;
        }
      }
    }
    return text;
  }
}
