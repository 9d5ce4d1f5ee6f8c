import type { Printable } from '../../../host/screen/backlog.js';
import { type Chunks, prefixLines, printable } from '../../text/prefix-lines.js';
import type { Block } from '../../tree/block.js';
import type { Level, Observer } from '../../tree/observer.js';
import {
  hiddenBy,
  holdsText,
  isTransient,
  mustBeShown,
  revealsText,
} from '../../tree/visibility.js';
import { HeldTexts } from '../held-texts.js';
import type { Dialect } from './dialect.js';
import { Pacer } from './pacer.js';
import { ViewQueue } from './view-queue.js';
import { outcomeOf, progressOf, signOfLifeOf, timestamp } from './wording.js';

/** A sign of life names at most this many elements. */
const MOST_NAMED = 5;

interface PlainOptions {
  print(lines: Printable): void;
  readonly dialect: Dialect;
  readonly interleave: boolean;
  /** Also reports what is hidden, and text that is revealed only on failure. */
  readonly complete: boolean;
}

/** Writes a tree as a log that only grows. */
export class PlainOutput implements Observer<Block> {
  readonly readsProgress = true;
  readonly #root: Block;
  readonly #options: PlainOptions;
  readonly #views: ViewQueue;
  readonly #texts = new HeldTexts((block, lines) => this.#release(block, lines, false));
  readonly #pacer = new Pacer({
    progress: (block) => this.#report(block, progressOf(block)),
    signOfLife: (running) => this.#showLife(running),
  });

  constructor(root: Block, options: PlainOptions) {
    this.#root = root;
    this.#options = options;
    this.#views = new ViewQueue((view) => {
      if (options.complete || !hiddenBy(view)) this.#release(view, this.#texts.take(view), true);
      else this.#drop(view);
    }, !options.complete);
  }

  added(block: Block): void {
    this.#views.add(block);
  }

  started(block: Block): void {
    this.#pacer.started(block);
    if (this.#hasName(block)) this.#report(block, 'started');
  }

  appeared(block: Block): void {
    if (this.#hasName(block)) this.#report(block, 'started');
  }

  progressed(blocks: Iterable<Block>): void {
    for (const block of blocks) this.#pacer.progressed(block);
    this.#pacer.check();
  }

  reached(block: Block, milestone: string): void {
    this.#report(block, milestone);
  }

  text(block: Block, lines: Chunks, verbatim: boolean): void {
    const { dialect, complete, interleave } = this.#options;
    const reveal = block.view?.reveal;
    const isWanted = complete || (reveal === 'always' && !this.#isSilent(block));
    const held = dialect.held(block, lines, verbatim);
    if (!holdsText(block) || (interleave && isWanted && reveal !== 'never')) {
      this.#print(printable(dialect.released(block, held, false)));
    } else {
      if (verbatim) this.#print(dialect.urgent?.(block, lines) ?? '');
      this.#texts.add(block, held);
    }
  }

  logged(block: Block, level: Level, message: string): void {
    if (!holdsText(block) || (level === 'info' && this.#isSilent(block))) {
      this.text(block, [`${message}\n`], false);
    } else {
      this.#say(block, level === 'warn' ? `warning: ${message}` : message);
    }
  }

  finished(block: Block): void {
    const hasText = this.#texts.has(block) && (this.#options.complete || revealsText(block));
    // A failure does not wait its turn, so that its text stands right above the line that tells of it.
    const waits = hasText && block.status !== 'failed';
    if (!hasText) this.#drop(block);
    else if (!waits) this.#release(block, this.#texts.take(block), true);
    this.#pacer.finished(block);
    if (block.status !== 'failed') this.#views.finish(block, waits);
    const isTold = mustBeShown(block) || !this.#isSilent(block);
    if (isTold && this.#hasName(block)) this.#say(block, outcomeOf(block));
    if (block.status === 'failed') this.#views.finish(block, false);
  }

  /** A log cannot take a line back, so it says nothing of what is going to be hidden. */
  #isSilent(block: Block): boolean {
    return !this.#options.complete && isTransient(block);
  }

  /** An anonymous group has nothing to say for itself. */
  #hasName(block: Block): boolean {
    return block.title !== '' || block.drawing?.hasLine === true || block.finalText !== undefined;
  }

  #report(block: Block, message: string): void {
    if (message !== '' && !this.#isSilent(block)) this.#say(block, message);
  }

  #showLife(running: Iterable<Block>): void {
    let named = 0;
    for (const block of running) {
      if (block.openChildren.size > 0 || this.#isSilent(block)) continue;
      this.#say(block, signOfLifeOf(block));
      if (++named === MOST_NAMED) break;
    }
    if (named === 0) this.#say(this.#root, 'still running');
  }

  #say(block: Block, message: string): void {
    const path = block.path.join(' > ');
    const prefix = `${block.tree.theme.paint(timestamp(), ['dim'])} ${path && `${path}: `}`;
    this.#print(printable(this.#options.dialect.own(prefixLines([`${message}\n`], prefix))));
  }

  #release(block: Block, lines: Chunks, isWhole: boolean): void {
    this.#print(this.#options.dialect.released(block, lines, isWhole));
  }

  #drop(block: Block): void {
    this.#texts.drop(block);
    this.#print(this.#options.dialect.dropped?.(block) ?? '');
  }

  #print(lines: Printable): void {
    if (lines === '') return;
    this.#pacer.lineWritten();
    this.#options.print(lines);
  }
}
