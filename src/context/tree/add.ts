import type { Settings } from '../../specs/settings.js';
import { wrongType } from '../../specs/validate.js';
import { Block } from './block.js';
import { ClosedError } from './errors.js';
import type { Family } from './family.js';

const DEEPEST = 100;

/** The key under which a context or an element keeps its block from users. */
export const BLOCK = Symbol('block');
/** Marks what elements can be added to. */
export const CONTAINER = Symbol('container');

/** What elements are added to: a `Context`, or a group, task or nested-steps element. */
export interface Container {
  readonly [BLOCK]: Block;
  readonly [CONTAINER]: true;
}

export function blockOf(method: string, container: Container): Block {
  if (container?.[CONTAINER]) return container[BLOCK];
  throw wrongType(method, container, 'a Context, or a group or task element');
}

/** Makes the element for a new block. */
export interface Maker<E> {
  readonly settings: Settings;
  create(block: Block): E;
}

export interface Added<E> {
  readonly block: Block;
  readonly element: E;
}

/** The children of a container that still takes more. Throws if it is closed. */
export function openFamily(parent: Block): Family<Block> {
  if (parent.family && !parent.family.closed) return parent.family;
  const name = parent.parent ? `'${parent.title || parent.settings.kind}'` : 'the context';
  throw new ClosedError(`Cannot add an element to ${name}: it is closed`);
}

/** Adds a pending block, even after `close()`: a `map` under way may go on. */
export function addBlock<E>(parent: Block, maker: Maker<E>, title?: string): Added<E> {
  const { tree } = parent;
  const family = (!parent.finished && parent.family) || openFamily(parent);
  if (parent.depth >= DEEPEST) throw new RangeError(`Elements nest at most ${DEEPEST} levels deep`);
  const block = new Block(tree, parent, maker.settings);
  const element = maker.create(block);
  if (title !== undefined) block.title = tree.theme.oneLine(String(title));
  family.added++;
  family.open.add(block);
  tree.blockAdded(block);
  if (tree.signal?.aborted) block.finish('cancelled', tree.signal.reason);
  return { block, element };
}
