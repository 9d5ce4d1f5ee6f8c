import { Decoder } from '../../terminal/decoder.js';

const LONGEST_LINE = 16 * 1024 * 1024;

/** Splits untrusted bytes or text into lines, and throws instead of holding one that is too long. */
export class LineReader {
  readonly #decoder = new Decoder();
  readonly #onLine: (line: string) => void;
  #begun = '';
  #bytes = 0;

  constructor(onLine: (line: string) => void) {
    this.#onLine = onLine;
  }

  write(chunk: unknown): void {
    const text = chunk instanceof Uint8Array ? this.#decoder.write(chunk) : String(chunk);
    let from = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
      this.#extend(text.slice(from, end));
      this.#deliver();
      from = end + 1;
    }
    this.#extend(text.slice(from));
  }

  end(): void {
    this.#begun += this.#decoder.end();
    if (this.#begun !== '') this.#deliver();
  }

  #extend(text: string): void {
    this.#bytes += Buffer.byteLength(text);
    this.#begun = this.#bytes > LONGEST_LINE ? '' : this.#begun + text;
    if (this.#bytes > LONGEST_LINE)
      throw new RangeError('a line is longer than the limit of 16 MiB');
  }

  #deliver(): void {
    // Recordings joined end to end have a byte-order mark at each joint.
    const line = this.#begun.slice(this.#begun.startsWith('\ufeff') ? 1 : 0);
    this.#begun = '';
    this.#bytes = 0;
    this.#onLine(line.endsWith('\r') ? line.slice(0, -1) : line);
  }
}
