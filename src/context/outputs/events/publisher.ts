import { isOutcome } from '../../../specs/state.js';
import { cutPoint } from '../../../terminal/graphemes.js';
import { spellOutLinks, stripLinks } from '../../../terminal/links.js';
import { stripColors } from '../../../terminal/sgr.js';
import type { Chunks } from '../../text/prefix-lines.js';
import type { Block } from '../../tree/block.js';
import type { Level, Observer } from '../../tree/observer.js';
import type { Tree } from '../../tree/tree.js';
import { type ContextEvent, FORMAT_VERSION, type LogEvent } from './events.js';
import { clip, toEventError, toJsonObject } from './json-values.js';

const LONGEST_MESSAGE = 1 << 20;

type Marks = Pick<LogEvent, 'text' | 'verbatim'>;
type Listener = (event: ContextEvent) => void;

/** The escape sequences that events keep. */
interface Kept {
  readonly colors: boolean;
  readonly links: boolean;
}

function withoutLinks(details: Record<string, unknown>): Record<string, unknown> {
  for (const [name, value] of Object.entries(details)) {
    if (typeof value === 'string') details[name] = stripLinks(value);
  }
  return details;
}

function snapshotOf(block: Block, kept: Kept) {
  const { count, settings, view, retrying } = block;
  const details = {
    hidden: block.hidden || undefined,
    hideOnClose: settings.hideOnClose || undefined,
    showAfter: settings.showAfter || undefined,
    label: block.label || undefined,
    unordered: settings.unordered || undefined,
    final: block.finalText,
    hint: block.hint,
    reveal: view?.reveal,
    origin: count.origin || undefined,
    stage: block.stage,
    collapse: block.nesting?.collapse || undefined,
    attempt: retrying && block.attempt,
    tries: retrying?.tries,
    retryIn: retrying?.wait && Math.max(0, Math.round(retrying.wait.until - performance.now())),
    retryReason: retrying?.wait?.reason,
    estimated: count.estimated || undefined,
    items: (count.followsChildren && count.items?.total) || undefined,
    ...block.details,
  };
  return {
    current: count.isMeasured ? count.current : null,
    total: count.total ?? null,
    variables: toJsonObject(block.variables),
    details: toJsonObject(kept.links ? details : withoutLinks(details)),
  };
}

/** Turns what happens in a tree into events. Without a listener it builds none. */
export class Publisher implements Observer<Block> {
  readonly #tree: Tree<Block>;
  readonly #kept: Kept;
  readonly #listeners = new Set<{ readonly listener: Listener }>();
  readonly #queue: ContextEvent[] = [];

  constructor(tree: Tree<Block>, kept: Kept = { colors: false, links: false }) {
    this.#tree = tree;
    this.#kept = kept;
  }

  get readsProgress(): boolean {
    return this.#listeners.size > 0;
  }

  subscribe(listener: Listener): () => void {
    const subscription = { listener };
    this.#listeners.add(subscription);
    return () => {
      this.#listeners.delete(subscription);
    };
  }

  added(block: Block): void {
    if (this.#listeners.size === 0) return;
    this.#publish({
      ...this.#head('add', block),
      kind: block.settings.kind,
      ...snapshotOf(block, this.#kept),
    });
  }

  started(block: Block): void {
    if (this.#listeners.size > 0) this.#publish(this.#head('start', block));
  }

  progressed(blocks: Iterable<Block>): void {
    for (const block of this.#listeners.size > 0 ? blocks : []) {
      if (!block.finished)
        this.#publish({ ...this.#head('progress', block), ...snapshotOf(block, this.#kept) });
    }
  }

  reached(block: Block): void {
    this.progressed([block]);
  }

  text(block: Block, lines: Chunks, verbatim: boolean): void {
    if (this.#listeners.size === 0) return;
    const marks = block.parent ? { text: true as const, ...(verbatim && { verbatim }) } : {};
    let begun = '';
    for (const chunk of lines) {
      const parts = (begun + chunk).split('\n');
      const unfinished = parts.pop() ?? '';
      for (const line of parts) this.#log(block, 'info', line, marks);
      begun = this.#log(block, 'info', unfinished, marks, true);
    }
  }

  logged(block: Block, level: Level, message: string): void {
    if (this.#listeners.size > 0) this.#log(block, level, message, {});
  }

  finished(block: Block): void {
    const { status } = block;
    if (this.#listeners.size === 0 || !isOutcome(status)) return;
    const { error, interrupted } = block;
    const reason = status === 'skipped' ? block.reasonLines.join('\n') : '';
    const hasError = status === 'failed' || (interrupted && error !== undefined);
    this.#publish({
      ...this.#head('finish', block),
      status,
      elapsed: Math.round(block.elapsed),
      ...snapshotOf(block, this.#kept),
      ...(hasError && { error: toEventError(error) }),
      ...(reason !== '' && { reason: clip(this.#plain(reason)) }),
      ...(interrupted && { interrupted }),
    });
  }

  #plain(text: string): string {
    const { colors, links } = this.#kept;
    // Text has been filtered for the output, so with its links it has only the colours that stay.
    if (links) return text;
    return colors ? spellOutLinks(text) : stripColors(spellOutLinks(text));
  }

  #head<Type extends string>(type: Type, block: Block) {
    return {
      v: FORMAT_VERSION,
      type,
      id: block.id,
      parent: block.parent?.parent ? block.parent.id : null,
      title: clip(this.#plain(block.title)),
      time: Date.now(),
    } as const;
  }

  /** Sends a message in parts that each fit an event. Of one that goes on, it returns the last part. */
  #log(block: Block, level: Level, message: string, marks: Marks, goesOn = false): string {
    // There is one for each line, and spreading objects would take ten times as long.
    const eventOf = (text: string): LogEvent => {
      const own = { id: block.parent ? block.id : null, level, message: text };
      return Object.assign(this.#head('log', block), own, marks);
    };
    let rest = this.#plain(message);
    while (rest.length > LONGEST_MESSAGE) {
      const length = cutPoint(rest, LONGEST_MESSAGE);
      this.#publish({ ...eventOf(rest.slice(0, length)), continued: true });
      rest = rest.slice(length);
    }
    if (!goesOn) this.#publish(eventOf(rest));
    return rest;
  }

  /** What a listener causes is delivered after the event it is handling, so all see one order. */
  #publish(event: ContextEvent): void {
    if (this.#queue.push(event) > 1) return;
    this.#tree.whenConsistent(() => {
      for (const queued of this.#queue) {
        for (const { listener } of this.#listeners) this.#tree.theme.attempt(listener, queued);
      }
      this.#queue.length = 0;
    });
  }
}
