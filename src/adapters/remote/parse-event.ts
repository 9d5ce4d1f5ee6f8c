import {
  FORMAT_VERSION,
  type JsonObject,
  type JsonValue,
} from '../../context/outputs/events/events.js';
import type { ContextEvent } from '../../index.js';

const OUTCOMES = ['done', 'failed', 'cancelled', 'skipped'] as const;

export function textOf(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function amountOf(value: JsonValue | undefined): number | null {
  return typeof value === 'number' && value >= 0 && value < Infinity ? value : null;
}

export function textsOf(value: JsonValue | undefined): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

function objectOf(value: JsonValue | undefined): JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : {};
}

function parseObject(line: string): JsonObject {
  try {
    return /^\s*\{/.test(line) ? objectOf(JSON.parse(line)) : {};
  } catch {
    return {};
  }
}

function finishFields(raw: JsonObject) {
  const error = typeof raw.error === 'string' ? { message: raw.error } : objectOf(raw.error);
  const [message, stack, reason] = [error.message, error.stack, raw.reason].map(textOf);
  return {
    // An outcome that cannot be read must not pass for success.
    status: OUTCOMES.find((outcome) => outcome === raw.status) ?? 'failed',
    elapsed: amountOf(raw.elapsed) ?? 0,
    ...(message !== undefined && {
      error: { name: textOf(error.name) ?? 'Error', message, ...(stack && { stack }) },
    }),
    ...(reason !== undefined && { reason }),
    ...(raw.interrupted === true && { interrupted: true as const }),
  };
}

/**
 * Reads an untrusted line as an event, with a default for each field of the wrong type. Returns
 * `undefined` if it is none, and throws if it is one of a newer format.
 */
export function parseEvent(line: string): ContextEvent | undefined {
  const raw = parseObject(line);
  const { v, type } = raw;
  if (typeof v === 'number' && v > FORMAT_VERSION && typeof type === 'string') {
    throw new Error(
      `event format version ${v} is newer than version ${FORMAT_VERSION}; upgrade ttyprogress`,
    );
  }
  if (v !== FORMAT_VERSION) return undefined;
  const id = amountOf(raw.id);
  // No event begins with this: V8 is ten times slower to add to an object that begins with a spread.
  const head = {
    parent: amountOf(raw.parent),
    title: textOf(raw.title) ?? '',
    time: amountOf(raw.time) ?? 0,
  } as const;
  if (type === 'log' && typeof raw.message === 'string') {
    return {
      v,
      type,
      ...head,
      id,
      level: raw.level === 'warn' ? 'warn' : 'info',
      message: raw.message,
      ...(raw.text === true && { text: true }),
      ...(raw.verbatim === true && { verbatim: true }),
      ...(raw.continued === true && { continued: true }),
    };
  }
  if (id === null) return undefined;
  if (type === 'start') return { v, type, ...head, id };
  const snapshot = {
    id,
    ...head,
    current: amountOf(raw.current),
    total: amountOf(raw.total),
    variables: objectOf(raw.variables),
    details: objectOf(raw.details),
  };
  if (type === 'add') return { v, type, ...snapshot, kind: textOf(raw.kind) ?? '' };
  if (type === 'progress') return { v, type, ...snapshot };
  return type === 'finish' ? { v, type, ...snapshot, ...finishFields(raw) } : undefined;
}
