import { BLOCK } from '../context/tree/add.js';
import type { Block } from '../context/tree/block.js';
import type { Drawing } from '../context/tree/drawing.js';
import type { Piece } from '../specs/fit-line.js';
import type { Frame } from '../specs/frame.js';
import { withOutcome } from '../specs/outcome.js';

/**
 * The drawing side of an element, for an indicator to override. What these methods return is
 * filtered and clipped afterwards, so no mistake in them can break the screen.
 */
export abstract class Drawable {
  readonly [BLOCK]: Block;
  #header: Drawable | undefined;
  #owner: Drawable | undefined;

  constructor(block: Block) {
    this[BLOCK] = block;
    // A header shares its owner's block and is made after it.
    block.drawing ??= new Drawable.#Drawing(this);
  }

  /** The element's title, safe to draw. */
  protected get title(): string {
    return this[BLOCK].title;
  }

  /** Has another element, made from the same placement, draw the line. */
  protected useHeader(header: Drawable): void {
    this.#header = header;
    header.#owner = this;
  }

  /** Whether there is a first row. By default with a header, with a title, and on failure. */
  protected get hasLine(): boolean {
    return this.#header !== undefined || this.title !== '' || this[BLOCK].status === 'failed';
  }

  /** The first row, at most `frame.width` cells wide. By default the title and how it ended. */
  protected drawLine(frame: Frame): string {
    if (this.#header) return this.#header.drawLine(frame);
    return this.fit([{ role: 'text', text: this.drawTitle(frame) }], frame);
  }

  /** The title as it stands in the line. A header shows its owner's. */
  protected drawTitle(frame: Frame): string {
    return this.#owner?.drawTitle(frame) ?? this.title;
  }

  /** How many live rows it would like below its line. */
  protected get bodyHeight(): number {
    return 0;
  }

  /** Those rows, or as many as there is room for. */
  protected drawBody(_frame: Frame, _rows: number): readonly string[] {
    return [];
  }

  /** The rows that end what it leaves in the scrollback. */
  protected drawClosing(_frame: Frame): readonly string[] {
    return [];
  }

  /** The cells before its bar, for aligning it with its siblings'. */
  protected measureLead(frame: Frame): number {
    return this.#header?.measureLead(frame) ?? 0;
  }

  /** Its progress in words, for plain mode. */
  protected describe(frame: Frame): string {
    return this.#header?.describe(frame) ?? '';
  }

  /** Called when it has started. */
  protected onStart(): void {}

  /** Called just before it finishes. */
  protected onFinish(): void {}

  /** Joins pieces into a row that fits. If the element did not end done, the row says why. */
  protected fit(pieces: readonly Piece[], frame: Frame, addsMark = true): string {
    const { status, reason } = this[BLOCK];
    return withOutcome(pieces, { status, reason, addsMark }, frame);
  }

  // Inside the class, because only from here can the protected methods be called.
  static readonly #Drawing = class implements Drawing {
    constructor(private readonly element: Drawable) {}
    get hasLine(): boolean {
      return this.element.hasLine;
    }
    get hasHeader(): boolean {
      return this.element.#header !== undefined;
    }
    get bodyHeight(): number {
      return this.element.bodyHeight;
    }
    line(frame: Frame): string {
      return this.element.drawLine(frame);
    }
    body(frame: Frame, rows: number): readonly string[] {
      return this.element.drawBody(frame, rows);
    }
    closing(frame: Frame): readonly string[] {
      return this.element.drawClosing(frame);
    }
    lead(frame: Frame): number {
      return this.element.measureLead(frame);
    }
    describe(frame: Frame): string {
      return this.element.describe(frame);
    }
    started(): void {
      this.element.onStart();
    }
    finishing(): void {
      this.element.onFinish();
    }
  };
}
