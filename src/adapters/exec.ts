import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { getSystemErrorMap } from 'node:util';

/** A program that ignores the request to end is killed after this many milliseconds. */
const GRACE = 3000;

/** An element with a text view: a `Text`, a `TextSpinner` or a `Task`. */
export interface ExecTarget {
  readonly signal: AbortSignal;
  start(): unknown;
  writable(options?: { readonly encoding?: string | undefined }): Writable;
}

/** The options of `spawn` without `shell`. Of `stdio` only the first entry counts. */
export interface ExecOptions extends Omit<SpawnOptions, 'shell'> {
  /** What the program's output is encoded in. By default UTF-8. */
  readonly encoding?: string | undefined;
}

/** Why a program did not succeed. */
export class ExecError extends Error {
  override readonly name = 'ExecError';

  constructor(
    message: string,
    /** `null` if it did not start or a signal ended it. */
    readonly exitCode: number | null,
    /** The signal that ended it, if one did. */
    readonly signal: NodeJS.Signals | null,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

function notStarted(command: string, cause: unknown): ExecError {
  const [code, meaning] = getSystemErrorMap().get(Reflect.get(Object(cause), 'errno')) ?? [];
  const message = cause instanceof Error ? cause.message : String(cause);
  const reason = code ? `${meaning} (${code})` : message;
  return new ExecError(`${command} could not start: ${reason}`, null, null, { cause });
}

function spawnPiped(command: string, args: readonly string[], options: SpawnOptions): ChildProcess {
  const { stdio } = options;
  const stdin = Array.isArray(stdio) ? stdio[0] : stdio === 'inherit' ? stdio : 'ignore';
  try {
    return spawn(command, args, { ...options, shell: false, stdio: [stdin, 'pipe', 'pipe'] });
  } catch (error) {
    throw notStarted(command, error);
  }
}

/**
 * Runs a program without a shell and sends its stdout and stderr to the element. The program is
 * ended if the element is cancelled. Rejects with an {@link ExecError} unless it exits with 0.
 *
 * @example
 * await TextSpinner.title('Building').run(ctx, (text) => exec(text, 'npm', ['run', 'build']));
 */
export async function exec(
  element: ExecTarget,
  command: string,
  args: readonly string[] = [],
  { encoding, ...options }: ExecOptions = {},
): Promise<{ exitCode: number }> {
  const { signal } = element;
  if (signal.aborted) throw notStarted(command, signal.reason);
  const views = [element.writable({ encoding }), element.writable({ encoding })] as const;
  element.start();
  const child = spawnPiped(command, args, options);
  child.stdin?.end();
  child.stdout?.pipe(views[0], { end: false });
  child.stderr?.pipe(views[1], { end: false });

  const exited = new Promise((resolve) => child.on('exit', resolve));
  let startError: Error | undefined;
  let killer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    child.kill(options.killSignal);
    killer = setTimeout(() => child.kill('SIGKILL'), GRACE).unref();
    // Its own children may be holding the pipes open.
    exited.then(() => setImmediate(() => [child.stdout?.destroy(), child.stderr?.destroy()]));
  };
  signal.addEventListener('abort', stop);
  child.on('error', (error) => {
    if (child.pid === undefined) startError = error;
  });
  await new Promise((resolve) => child.on('close', resolve));
  signal.removeEventListener('abort', stop);
  clearTimeout(killer);
  await Promise.all(views.map((view) => new Promise((resolve) => view.end(resolve))));

  const { exitCode, signalCode } = child;
  if (startError && options.cwd && !existsSync(options.cwd)) {
    startError = new Error(`there is no folder ${options.cwd}`, { cause: startError });
  }
  if (startError) throw notStarted(command, startError);
  if (exitCode === 0) return { exitCode };
  const how = signalCode ? `was killed by ${signalCode}` : `exited with code ${exitCode}`;
  throw new ExecError(`${command} ${how}`, exitCode, signalCode);
}
