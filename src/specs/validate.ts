import { inspect } from 'node:util';

function complaint(method: string, value: unknown, allowed: string): string {
  const shown = inspect(value, { depth: 0, breakLength: Infinity, maxStringLength: 80 });
  return `${method}: got ${shown}, expected ${allowed}`;
}

/** The error for a setting of the wrong type. */
export function wrongType(method: string, value: unknown, allowed: string): TypeError {
  return new TypeError(complaint(method, value, allowed));
}

/** The error for a setting outside its range. */
export function outOfRange(method: string, value: unknown, allowed: string): RangeError {
  return new RangeError(complaint(method, value, allowed));
}

/** Returns `value`, or throws an error naming `method` if it is no whole number from `least` up. */
export function checkCount(method: string, value: number, least: number): number {
  const allowed = `a whole number of at least ${least}`;
  if (typeof value !== 'number') throw wrongType(method, value, allowed);
  if (!Number.isInteger(value) || value < least) throw outOfRange(method, value, allowed);
  return value;
}

export function checkPositive(method: string, value: number): number {
  const allowed = 'a number above 0';
  if (typeof value !== 'number') throw wrongType(method, value, allowed);
  if (!(value > 0 && value < Infinity)) throw outOfRange(method, value, allowed);
  return value;
}

/** Returns `value`, or throws an error naming `method` if it is no string. */
export function checkText(method: string, value: string): string {
  if (typeof value !== 'string') throw wrongType(method, value, 'a string');
  return value;
}

export function checkFunction(method: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongType(method, value, 'a function');
}

/** Returns the one of `choices` that `value` is, or throws an error that lists them. */
export function checkChoice<T extends string>(
  method: string,
  value: unknown,
  choices: readonly T[],
): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  const fail = typeof value === 'string' ? outOfRange : wrongType;
  throw fail(method, value, `one of ${choices.join(', ')}`);
}

/** The entry of `table` called `name`, or an error that lists the names. */
export function lookUp<T>(method: string, name: unknown, table: Readonly<Record<string, T>>): T {
  const entry = table[checkChoice(method, name, Object.keys(table))];
  if (entry === undefined) throw outOfRange(method, name, 'a name with a value');
  return entry;
}
