import ansi, {
  type BackgroundColorName,
  colorNames,
  type ForegroundColorName,
  type ModifierName,
  modifierNames,
} from 'ansi-styles';
import type { ColorLevel } from '../terminal/capabilities.js';
import { RESET } from '../terminal/sgr.js';
import { outOfRange, wrongType } from './validate.js';

type StyleName = ModifierName | ForegroundColorName | BackgroundColorName;

/** A chalk name (`'cyan'`, `'bold'`, `'bgGreen'`), a hex colour, or a function like `chalk.red`. */
export type Style = StyleName | `#${string}` | ((text: string) => string);

const NAMES: readonly string[] = [...modifierNames, ...colorNames];
const HEX = /^#(?:[\da-f]{3}){1,2}$/i;

/** Returns a copy of `styles`, or throws an error naming `method` if one of them is unknown. */
export function checkStyles(method: string, styles: readonly Style[]): readonly Style[] {
  for (const style of styles) {
    if (typeof style === 'function' || NAMES.includes(style) || HEX.test(style)) continue;
    const fail = typeof style === 'string' ? outOfRange : wrongType;
    throw fail(method, style, `a function, a hex colour like '#ff8800', or ${NAMES.join(', ')}`);
  }
  return Object.freeze([...styles]);
}

function isHex(style: string): style is `#${string}` {
  return style.startsWith('#');
}

function opening(style: StyleName | `#${string}`, level: ColorLevel): string {
  if (!isHex(style)) return ansi[style].open;
  if (level === 3) return ansi.color.ansi16m(...ansi.hexToRgb(style));
  if (level === 2) return ansi.color.ansi256(ansi.hexToAnsi256(style));
  return ansi.color.ansi(ansi.hexToAnsi(style));
}

/** Styles text. The style resumes after each coloured stretch inside it. */
export function applyStyle(text: string, style: Style, level: ColorLevel): string {
  if (typeof style === 'function') {
    return text
      .split(RESET)
      .map((part) => part && style(part))
      .join(RESET);
  }
  if (level === 0) return text;
  const open = opening(style, level);
  return open + text.replaceAll(RESET, RESET + open) + RESET;
}
