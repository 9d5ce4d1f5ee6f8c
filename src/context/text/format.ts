import { formatWithOptions } from 'node:util';
import { parseLines } from '../../terminal/line-parser.js';

/** What `console.log` would print, as safe text without the last line break. */
export function formatMessage(args: readonly unknown[], colors: boolean): string {
  return parseLines(formatWithOptions({ colors }, ...args), colors).slice(0, -1);
}
