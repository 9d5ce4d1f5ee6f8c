import { PartialLine } from './partial-line.js';
import { type Method, type Patch, patchMethod } from './patch.js';
import { type Output, standardStreamsOn, type WriteCallback } from './streams.js';

/** Under Bun these go straight to the file descriptor. */
const CONSOLE_METHODS = ['log', 'info', 'debug', 'warn', 'error', 'dir', 'table', 'trace'];

interface CaptureHost {
  /** Whether live rows may be on the terminal. */
  isLive(): boolean;
  /** Runs `write` once the rows are out of its way. */
  interject(write: () => void): void;
  /** The partial line has changed. */
  refresh(): void;
}

/** A copy of what `write(chunk, encoding)` would send, or `undefined` if it would throw. */
function dataOf(chunk: unknown, encoding: unknown): string | Buffer | undefined {
  if (chunk instanceof Uint8Array) return Buffer.from(chunk);
  if (typeof chunk !== 'string') return undefined;
  if (typeof encoding !== 'string' || /^utf-?8$/i.test(encoding)) return chunk;
  return Buffer.isEncoding(encoding) ? Buffer.from(chunk, encoding) : undefined;
}

function split(data: string | Buffer, at: number): [string | Buffer, string | Buffer] {
  return typeof data === 'string'
    ? [data.slice(0, at), data.slice(at)]
    : [data.subarray(0, at), data.subarray(at)];
}

/** Keeps what others write to stdout and stderr apart from what we write to the same place. */
export class Capture {
  /** Whether a foreign write has left the cursor inside a line. */
  midLine = false;
  readonly #output: Output;
  readonly #host: CaptureHost;
  readonly #patches = new Map<unknown, Patch>();
  #partial: PartialLine | undefined;
  #passing = false;

  constructor(output: Output, host: CaptureHost) {
    this.#output = output;
    this.#host = host;
  }

  get partialLine(): string {
    return this.#partial?.preview() ?? '';
  }

  install(): void {
    if (this.#patches.size > 0) return;
    for (const stream of standardStreamsOn(this.#output)) {
      this.#patches.set(
        stream,
        patchMethod(stream, 'write', (write, args) => this.#onWrite(write, args)),
      );
    }
    if (!process.versions.bun || this.#patches.size === 0) return;
    for (const name of CONSOLE_METHODS) {
      this.#patches.set(
        name,
        patchMethod(console, name, (print, args) => {
          if (this.#passing || !this.#host.isLive()) print(...args);
          else this.#interject(this.#takePartial(), () => print(...args));
        }),
      );
    }
  }

  remove(): void {
    for (const patch of this.#patches.values()) patch.undo();
    this.#patches.clear();
    this.midLine = false;
  }

  /** Writes to the output past our own patch. */
  writeOwn(text: string, callback: WriteCallback): void {
    const patch = this.#patches.get(this.#output);
    if (patch) this.#pass(() => patch.original(text, callback));
    else this.#output.write(text, callback);
  }

  /** Gives up the partial line, as the function that writes it. */
  releasePartial(): (() => void) | undefined {
    const partial = this.#takePartial();
    if (!partial) return undefined;
    return () => {
      this.#pass(() => partial.write());
      this.midLine = partial.preview() !== '';
    };
  }

  #takePartial(): PartialLine | undefined {
    const partial = this.#partial;
    this.#partial = undefined;
    return partial;
  }

  #pass(write: () => unknown): unknown {
    const was = this.#passing;
    this.#passing = true;
    try {
      return write();
    } finally {
      this.#passing = was;
    }
  }

  /** Returns what `write` does, or true if it has to wait its turn. */
  #interject(earlier: PartialLine | undefined, write: () => unknown): unknown {
    let result: unknown = true;
    this.#host.interject(() => {
      result = this.#pass(() => {
        earlier?.write();
        return write();
      });
    });
    return result;
  }

  #onWrite(write: Method, args: unknown[]): unknown {
    const data = this.#passing ? undefined : dataOf(args[0], args[1]);
    if (data === undefined || data.length === 0) return write(...args);
    const lineEnd = data.lastIndexOf('\n') + 1;
    if (!this.#host.isLive()) {
      this.midLine = lineEnd < data.length;
      return write(...args);
    }
    const callback = args.find((argument) => typeof argument === 'function');
    const [lines, rest] = split(data, lineEnd);
    const earlier = lineEnd > 0 ? this.#takePartial() : undefined;
    if (rest.length > 0) {
      this.#partial ??= new PartialLine();
      this.#partial.add(rest, () => write(rest));
    }
    if (lineEnd > 0) return this.#interject(earlier, () => write(lines, callback));
    this.#host.refresh();
    return write('', callback);
  }
}
