import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  ClosedError,
  type Container,
  styled,
  Task,
  type TaskElement,
  variable,
  withProgress,
} from '../index.js';
import { answerWithError, watchEnd, whenClosed } from './http/response.js';
import { followRoute } from './http/route.js';

/** A text to put before a request's method and path, or a function that makes its whole title. */
export type RequestTitle = string | ((request: IncomingMessage) => string);

const RequestTask = Task.unordered().append(
  variable('status'),
  styled(({ elapsed }) => `${Math.round(elapsed)}ms`, 'dim'),
);

// A WeakMap would keep each task through the quick collections, and grow between the full ones.
const TASK = Symbol('task');

/** The task of a request that {@link taskMiddleware} or {@link taskHandler} has seen. */
export function taskOf(request: IncomingMessage): TaskElement | undefined {
  return Reflect.get(Object(request), TASK);
}

/** Does `work` and waits for the end of the response, which a client may bring about early. */
async function serve(
  task: TaskElement,
  response: ServerResponse,
  work: () => unknown,
): Promise<void> {
  const noteStatus = (): void => {
    if (response.headersSent) task.setVariable('status', response.statusCode);
  };
  const closed = new Promise<void>((resolve) => {
    whenClosed(response, () => {
      noteStatus();
      if (!response.writableEnded || !response.writableFinished) task.cancel();
      resolve();
    });
  });
  const wasEnded = watchEnd(response);
  try {
    await work();
  } catch (error) {
    if (!wasEnded()) answerWithError(response);
    noteStatus();
    throw error;
  }
  await closed;
  if (response.statusCode >= 500) throw new Error(response.statusMessage);
}

/** Runs `work` as the task of a request. It never rejects, as a server has nobody to tell. */
async function handle(
  container: Container,
  title: RequestTitle,
  request: IncomingMessage,
  response: ServerResponse,
  work: (task: TaskElement) => unknown,
): Promise<void> {
  const { method, httpVersion } = request;
  // Routers rewrite `url` and keep the original beside it. A query often holds secrets.
  const [path] = String(Reflect.get(request, 'originalUrl') ?? request.url).split('?');
  let begun = false;
  try {
    const name = typeof title === 'function' ? title(request) : `${title} ${method} ${path}`.trim();
    const runIn = (where: Container): Promise<void> =>
      RequestTask.title(name)
        .variables({ method, path, httpVersion })
        .run(where, (task) => {
          begun = true;
          Reflect.defineProperty(request, TASK, { value: task, configurable: true });
          followRoute(request, (route) => task.setVariable('route', route));
          return serve(task, response, () => work(task));
        });
    await runIn(container).catch((error: unknown) => {
      if (begun || !(error instanceof ClosedError)) throw error;
      // The end of the display is no reason to stop answering.
      return withProgress(runIn, { mode: 'quiet', signals: false });
    });
  } catch {
    // Once the work has begun, `serve` has answered if that was ours to do.
    if (!begun) answerWithError(response);
  }
}

/**
 * A `node:http` listener that runs `fn` as a task for each request. A client that hangs up cancels
 * the task. A throw fails it and answers 500 without the error's text.
 *
 * @example
 * createServer(taskHandler(ctx, 'api', (task, request, response) => response.end('hello')));
 */
export function taskHandler<
  Request extends IncomingMessage = IncomingMessage,
  Response extends ServerResponse = ServerResponse,
>(
  container: Container,
  title: RequestTitle,
  fn: (task: TaskElement, request: Request, response: Response) => unknown,
): (request: Request, response: Response) => void {
  return (request, response) => {
    void handle(container, title, request, response, async (task) => {
      await fn(task, request, response);
      if (task.status === 'failed') throw task.summary.error;
    });
  };
}

/**
 * A Connect-style middleware that makes a task of each request; {@link taskOf} finds it. The task
 * fails if the answer is a server error. A route that fails the task still gives its own answer.
 *
 * @example
 * const middleware = taskMiddleware(ctx);
 * createServer((request, response) => middleware(request, response, () => response.end('hello')));
 */
export function taskMiddleware(
  container: Container,
  title: RequestTitle = '',
): (request: IncomingMessage, response: ServerResponse, next: () => unknown) => void {
  return (request, response, next) => {
    // `next` returns before a route that waits has answered, so a failed task is not ours to answer.
    void handle(container, title, request, response, () => next());
  };
}
