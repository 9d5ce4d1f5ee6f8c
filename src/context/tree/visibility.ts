import type { Block } from './block.js';

/** Whether its `final` text stands in for it and everything in it. */
export function isReplaced(block: Block): boolean {
  return block.status === 'done' && block.finalText !== undefined;
}

/** Whether it ended in a way that the user must get to see. */
export function wentWrong(block: Block): boolean {
  return block.status === 'failed' || block.interrupted;
}

function hidesItself(block: Block): boolean {
  return block.hidden || (block.settings.hideOnClose && block.finished && !wentWrong(block));
}

export function hidesChildren(block: Block): boolean {
  return hidesItself(block) || isReplaced(block);
}

/** The block whose settings keep this one off the screen, if any. */
export function hiddenBy(block: Block): Block | undefined {
  if (block.status === 'failed' || (block.finished && block.warnings)) return undefined;
  if (hidesItself(block)) return block;
  let ancestor = block.parent;
  while (ancestor && !hidesChildren(ancestor)) ancestor = ancestor.parent;
  return ancestor;
}

/** Whether text given to it waits to be revealed. Any other is printed at once. */
export function holdsText(block: Block): boolean {
  return block.view !== undefined && !block.finished;
}

/** Whether a finished block's settings let its text be printed. */
export function revealsText(block: Block): boolean {
  const reveal = block.view?.reveal ?? 'never';
  return reveal === 'always' ? !isReplaced(block) : reveal === 'failure' && wentWrong(block);
}
