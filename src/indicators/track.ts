import type { ContextOptions } from '../context/index.js';
import { countOf, isAsync } from '../ppi/index.js';
import type { Total } from '../specs/index.js';
import { type BarElement, CountBar } from './bar.js';

/** The options of {@link track}: a title, a total, and those of its context. */
export interface TrackOptions extends ContextOptions {
  /** The text before the bar. */
  readonly title?: string | undefined;
  /** By default the length or size of the iterable, if it has one. */
  readonly total?: Total;
}

function* trackSync<T>(items: Iterable<T>, show: () => BarElement): Generator<T, void, undefined> {
  const bar = show();
  try {
    yield* bar.track(items);
  } finally {
    bar.close();
  }
}

async function* trackAsync<T>(
  items: AsyncIterable<T>,
  show: () => BarElement,
): AsyncGenerator<T, void, undefined> {
  const bar = show();
  try {
    yield* bar.track(items);
  } finally {
    bar.close();
    await bar.wait();
  }
}

/**
 * Shows a `CountBar` for as long as a loop runs over a sync or async iterable.
 *
 * @example
 * for (const name of track(['a', 'b'], { title: 'Copying' })) console.log(name);
 */
export function track<T>(
  items: AsyncIterable<T>,
  options?: TrackOptions,
): AsyncGenerator<T, void, undefined>;
export function track<T>(items: Iterable<T>, options?: TrackOptions): Generator<T, void, undefined>;
export function track<T>(
  items: Iterable<T> | AsyncIterable<T>,
  { title = '', total, ...contextOptions }: TrackOptions = {},
): Iterable<T> | AsyncIterable<T> {
  // A total that proves too low must not end the display before the loop.
  const definition = CountBar.title(title)
    .total(total ?? countOf(items))
    .autoClose(false);
  const show = (): BarElement => definition.show(contextOptions);
  return isAsync('track', items) ? trackAsync(items, show) : trackSync(items, show);
}
