import type { Writable } from 'node:stream';
import { formatMessage } from '../context/text/format.js';
import { TextInput, type WritableOptions, writableInto } from '../context/text/text-input.js';
import type { Block } from '../context/tree/block.js';
import { BLOCK } from '../context/tree/container.js';
import { revealsText } from '../context/tree/visibility.js';
import { warnOfUnknownOptions } from '../context/warnings.js';
import type { Frame } from '../specs/frame.js';
import type { ViewSettings } from '../specs/settings.js';
import { cellWidth } from '../terminal/width.js';
import type { Placement } from './placement.js';
import { Tail } from './tail.js';

/** Gives an element text: a live tail, and all of it held to be revealed. */
export class TextView {
  readonly #block: Block;
  readonly #settings: ViewSettings;
  readonly #tail: Tail;
  // Arrays, as thousands of finished views may wait their turn and even an empty Set is large.
  #inputs: readonly TextInput[] = [];
  /** The inputs of `write`: the ordinary one and the verbatim one. */
  #direct: (TextInput | undefined)[] = [];
  /** Whether the current attempt has written or logged. */
  #hasText = false;

  constructor({ settings, [BLOCK]: block }: Placement<ViewSettings>) {
    this.#block = block;
    this.#settings = settings;
    this.#tail = new Tail(settings.view);
    block.set({
      view: { reveal: settings.reveal, gap: settings.followUpGap, styles: settings.viewColor },
      details: { ...block.details, view: settings.view },
    });
  }

  /** The rows that the tail would like. */
  get height(): number {
    if (this.#block.finished && !revealsText(this.#block)) return 0;
    let lines = this.#tail.lines.length;
    for (const input of this.#inputs) if (input.midLine) lines++;
    return Math.min(lines, this.#settings.view);
  }

  /** Adds text or bytes. On a finished element they are logged under its title. */
  write(chunk: string | Uint8Array, verbatim = false): void {
    const input = this.#direct[verbatim ? 1 : 0] ?? this.#open({ verbatim });
    this.#direct[verbatim ? 1 : 0] = input;
    this.#writeTo(input, chunk);
    if (this.#block.finished) input.end();
    else this.#block.said('rows');
  }

  /** A stream into the view, with a decoder and a partial line of its own. */
  writable(options: WritableOptions = {}): Writable {
    warnOfUnknownOptions('writable', options, ['encoding', 'verbatim']);
    this.#block.tree.options.onHeldText();
    const input = this.#open(options);
    return writableInto(this.#block, {
      write: (chunk) => this.#writeTo(input, chunk),
      end: () => {
        this.#inputs = this.#inputs.filter((each) => each !== input);
        input.end();
        this.#block.changed('rows');
      },
    });
  }

  /** Logs as `console.log` would, in plain mode at once. Returns the message as safe text. */
  log(level: 'info' | 'warn', args: readonly unknown[]): string {
    const block = this.#block;
    const message = formatMessage(args, block.tree.options);
    block.tree.options.onHeldText();
    block.start();
    this.#hasText ||= level === 'info';
    block.log(level, message);
    return message;
  }

  /** Sets what to try if the element fails. */
  setHint(text: string): void {
    const block = this.#block;
    block.set({ hint: block.tree.theme.oneLine(String(text)) });
  }

  /** How many warnings there are, and after a failure the hint. */
  get noteCount(): number {
    const { warnings, status, hint } = this.#block;
    return warnings.length + (status === 'failed' && hint ? 1 : 0);
  }

  /** The last `rows` of those, a row each. */
  drawNotes({ theme }: Frame, rows: number): string[] {
    const { warnings, status, hint } = this.#block;
    const notes = warnings
      .slice(-rows)
      .map((text) => `${theme.paint(theme.glyphs.warning, ['yellow'])} ${text}`);
    if (status === 'failed' && hint) notes.push(`${theme.paint('hint:', ['dim'])} ${hint}`);
    return notes.slice(-rows).map((note) => theme.oneLine(this.#settings.followUpGap) + note);
  }

  /** Has the rows drawn again, after putting a logged message in the tail if one is given. */
  refresh(message?: string): void {
    if (message !== undefined && !this.#block.finished) this.#tail.add(`${message}\n`);
    this.#block.said('rows');
  }

  /** Completes all partial lines. An element that has not called `useView` does so in `onFinish`. */
  end(): void {
    for (const input of this.#inputs) input.end();
    this.#inputs = [];
    this.#direct = [];
  }

  /** Marks the text so far off from that of the attempt that begins. */
  markAttempt(): void {
    const { attempt, tree } = this.#block;
    const { rule } = tree.theme.glyphs;
    for (const input of this.#inputs) input.end();
    if (this.#hasText)
      this.write(`${tree.theme.paint(`${rule} attempt ${attempt} ${rule}`, ['dim'])}\n`);
    this.#hasText = false;
  }

  /** The last `rows` rows of the tail. */
  draw({ theme }: Frame, rows: number): string[] {
    const { followUpGap, viewColor } = this.#settings;
    const partial = this.#inputs.filter((input) => input.midLine);
    const lines = [...this.#tail.lines, ...partial.map((input) => input.preview())];
    const shown = lines.slice(lines.length - Math.min(rows, this.height));
    return shown.map((line) => theme.oneLine(followUpGap) + theme.paint(line, viewColor));
  }

  /** The element's title in the view's colour. */
  drawTitle({ theme }: Frame): string {
    return theme.paint(this.#block.title, this.#settings.titleColor);
  }

  /** The element's first row, behind the view's gap. */
  behindGap(frame: Frame, drawLine: (frame: Frame) => string): string {
    const gap = frame.theme.oneLine(this.#settings.gap);
    return gap + drawLine({ ...frame, width: Math.max(0, frame.width - cellWidth(gap)) });
  }

  #open(options: WritableOptions): TextInput {
    const input = new TextInput(this.#block, options, (lines) => {
      this.#hasText = true;
      if (!this.#block.finished) this.#tail.add(lines);
    });
    if (!this.#block.finished) this.#inputs = this.#inputs.concat(input);
    return input;
  }

  #writeTo(input: TextInput, chunk: string | Uint8Array): void {
    this.#block.tree.options.onHeldText();
    this.#block.start();
    input.write(chunk);
    this.#block.changed('rows');
  }
}
