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

/** A text to put before a request's method and path, or a function that makes its whole title. */
export type RequestTitle = string | ((request: IncomingMessage) => string);

const RequestTask = Task.unordered().append(
  variable('status'),
  styled(({ elapsed }) => `${Math.round(elapsed)}ms`, 'dim'),
);

const tasks = new WeakMap<IncomingMessage, TaskElement>();

/** The task of a request that {@link taskMiddleware} or {@link taskHandler} has seen. */
export function taskOf(request: IncomingMessage): TaskElement | undefined {
  return tasks.get(request);
}

/** Tells the client nothing of the error, nor lets it take half an answer for a whole one. */
function answerWithError(response: ServerResponse): void {
  if (response.writableEnded || response.destroyed) return;
  if (response.headersSent) {
    response.destroy();
    return;
  }
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  response.writeHead(500, 'Internal Server Error', { 'content-type': 'text/plain' });
  response.end('Internal Server Error\n');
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
    const onClose = (): void => {
      noteStatus();
      if (!response.writableEnded || !response.writableFinished) task.cancel();
      resolve();
    };
    if (response.req.socket.destroyed) onClose();
    else response.once('close', onClose);
  });
  try {
    await work();
    if (task.status === 'failed') throw task.summary.error;
  } catch (error) {
    answerWithError(response);
    noteStatus();
    throw error;
  }
  await closed;
  if (response.statusCode >= 500) throw new Error(response.statusMessage);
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
  async function handle(request: Request, response: Response): Promise<void> {
    const { method } = request;
    // Routers rewrite `url` and keep the original beside it. A query often holds secrets.
    const [path] = String(Reflect.get(request, 'originalUrl') ?? request.url).split('?');
    const name = typeof title === 'function' ? title(request) : `${title} ${method} ${path}`.trim();
    const runIn = (where: Container): Promise<void> =>
      RequestTask.title(name)
        .variables({ method, path })
        .run(where, (task) => {
          begun = true;
          tasks.set(request, task);
          return serve(task, response, () => fn(task, request, response));
        });
    let begun = false;
    try {
      await runIn(container);
    } catch (error) {
      if (begun || !(error instanceof ClosedError)) throw error;
      // The end of the display is no reason to stop answering.
      await withProgress(runIn, { mode: 'quiet', signals: false });
    }
  }
  return (request, response) => {
    handle(request, response).catch(() => answerWithError(response));
  };
}

/**
 * A Connect-style middleware that makes a task of each request; {@link taskOf} finds it. The task
 * fails if the answer is a server error.
 *
 * @example
 * const middleware = taskMiddleware(ctx);
 * createServer((request, response) => middleware(request, response, () => response.end('hello')));
 */
export function taskMiddleware(
  container: Container,
  title: RequestTitle = '',
): (request: IncomingMessage, response: ServerResponse, next: () => unknown) => void {
  return (request, response, next) =>
    taskHandler(container, title, () => next())(request, response);
}
