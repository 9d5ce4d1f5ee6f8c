import type { Chunks } from '../text/prefix-lines.js';
import type { Block } from './block.js';

export type Level = 'info' | 'warn';

/** Reads what happens in a tree. Every output is one. The root only logs and has text. */
export interface Observer {
  added(block: Block): void;
  started(block: Block): void;
  /** At most once a frame for a block. `progressed` is false if only its rows have changed. */
  changed(block: Block, progressed: boolean): void;
  /** `lines` can be read only during the call. */
  text(block: Block, lines: Chunks): void;
  logged(block: Block, level: Level, message: string): void;
  finished(block: Block): void;
  /** The end of a frame. */
  draw(): void;
  /** The root has finished. */
  ended(): void;
}
