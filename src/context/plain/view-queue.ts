import { Chain, type Link } from '../chain.js';
import type { Block } from '../tree/block.js';

interface Entry {
  readonly parent: Entry | undefined;
  readonly children: Chain<Entry>;
  link: Link<Entry> | undefined;
  /** Whether it is a text view that has not finished. */
  blocking: boolean;
  complete: boolean;
  print: (() => void) | undefined;
}

function createEntry(parent: Entry | undefined, blocking: boolean): Entry {
  const children = new Chain<Entry>();
  return { parent, children, link: undefined, blocking, complete: false, print: undefined };
}

/** Prints what can be, and returns whether nothing in `entry` holds back what follows. */
function drain(entry: Entry): boolean {
  if (entry.blocking) return false;
  const { print } = entry;
  entry.print = undefined;
  print?.();
  for (const child of entry.children) if (!drain(child)) return false;
  removeIfSpent(entry);
  return true;
}

function removeIfSpent(entry: Entry): void {
  if (!entry.link || !entry.complete || entry.print || entry.children.size > 0) return;
  entry.parent?.children.remove(entry.link);
  entry.link = undefined;
}

/** Lets each text view be printed once it and every view before it in the tree have finished. */
export class ViewQueue {
  readonly #open = new Map<Block, Entry>();

  constructor(root: Block) {
    this.#open.set(root, createEntry(undefined, false));
  }

  add(block: Block): void {
    if (!block.view && !block.family) return;
    const parent = block.settings.unordered
      ? undefined
      : block.parent && this.#open.get(block.parent);
    const entry = createEntry(parent, block.view !== undefined && block.view.reveal !== 'never');
    entry.link = parent?.children.push(entry);
    this.#open.set(block, entry);
  }

  finish(block: Block, print: (() => void) | undefined): void {
    const entry = this.#open.get(block);
    if (!entry) return;
    this.#open.delete(block);
    entry.blocking = false;
    entry.complete = true;
    entry.print = print;
    removeIfSpent(entry);
    let top = entry;
    while (top.parent) top = top.parent;
    drain(top);
  }
}
