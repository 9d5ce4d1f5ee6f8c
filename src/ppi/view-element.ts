import type { Writable } from 'node:stream';
import type { Frame } from '../specs/frame.js';
import type { Settings } from '../specs/settings.js';
import { ProgressElement } from './element.js';
import type { Placement } from './placement.js';
import { TextView, type WritableOptions } from './text-view.js';
import type { ViewSettings } from './view-definitions.js';

/** The base of elements that show a tail of their text and reveal all of it when they finish. */
export class ViewElement<S extends Settings & ViewSettings> extends ProgressElement<S> {
  readonly #view: TextView;

  constructor(placement: Placement<S>) {
    super(placement);
    this.#view = new TextView(placement);
  }

  /** Adds text or bytes, read as a terminal would. After the end they are logged under the title. */
  write(chunk: string | Uint8Array): void {
    this.#view.write(chunk);
  }

  /** Adds text and ends the line. */
  writeLine(text = ''): void {
    this.#view.write(`${text}\n`);
  }

  /**
   * A stream into the view, with a decoder and a partial line of its own. Ending it leaves the
   * element open.
   *
   * @example
   * await Text.run(ctx, (text) => pipeline(createReadStream('build.log'), text.writable()));
   */
  writable(options?: WritableOptions): Writable {
    return this.#view.writable(options);
  }

  protected override drawLine(frame: Frame): string {
    return this.#view.behindGap(frame, (inner) => super.drawLine(inner));
  }

  protected override drawTitle({ theme }: Frame): string {
    return theme.paint(this.title, this.settings.titleColor);
  }

  protected override get bodyHeight(): number {
    return this.#view.height;
  }

  protected override drawBody(frame: Frame, rows: number): readonly string[] {
    return this.#view.draw(frame, rows);
  }

  protected override onFinish(): void {
    this.#view.end();
  }
}
