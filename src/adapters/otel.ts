import { context, type Span, SpanStatusCode, type Tracer, trace } from '@opentelemetry/api';
import type { AddEvent, Context, FinishEvent, LogEvent } from '../index.js';

interface Traced {
  readonly added: AddEvent;
  /** What was active when it was added, for an element at the top of the tree. */
  readonly outer: ReturnType<typeof context.active>;
  span?: Span;
}

function addLog(span: Span, { message, level }: LogEvent): void {
  span.addEvent(message, { 'ttyprogress.level': level });
}

function end(span: Span, { title, status, current, total, error }: FinishEvent): void {
  if (title !== '') span.updateName(title);
  span.setAttributes({
    'ttyprogress.status': status,
    'ttyprogress.current': current ?? undefined,
    'ttyprogress.total': total ?? undefined,
  });
  if (status === 'failed' && error) {
    span.recordException(error);
    span.setStatus({ code: SpanStatusCode.ERROR, message: error.message });
  } else if (status === 'done') {
    span.setStatus({ code: SpanStatusCode.OK });
  }
  span.end();
}

/**
 * Makes a span of every element added from now on, nested as the tree is. Inside a `run` callback
 * the element's span is the active one. Returns the function that stops tracing further elements.
 *
 * @example
 * traceProgress(ctx, trace.getTracer('my-tool'));
 */
export function traceProgress(ctx: Context, tracer: Tracer): () => void {
  const open = new Map<number | null, Traced>();
  let stopped = false;

  // A span begins when its element starts, so the time spent pending is not in it.
  function spanOf(id: number | null): Span | undefined {
    const traced = open.get(id);
    if (!traced || traced.span) return traced?.span;
    const { added, outer } = traced;
    const parent = spanOf(added.parent);
    const attributes = { 'ttyprogress.kind': added.kind };
    const within = parent ? trace.setSpan(outer, parent) : outer;
    traced.span = tracer.startSpan(added.title || added.kind, { attributes }, within);
    return traced.span;
  }

  const unsubscribe = ctx.subscribe((event) => {
    if (event.type === 'add' && !stopped)
      open.set(event.id, { added: event, outer: context.active() });
    const span = event.type === 'add' || event.type === 'progress' ? undefined : spanOf(event.id);
    if (span && event.type === 'log') addLog(span, event);
    if (span && event.type === 'finish') {
      end(span, event);
      open.delete(event.id);
      if (stopped && open.size === 0) unsubscribe();
    }
  });
  const unwrap = ctx.wrapRuns((id, run) => {
    const span = spanOf(id);
    return span ? context.with(trace.setSpan(context.active(), span), run) : run();
  });
  return () => {
    stopped = true;
    unwrap();
    if (open.size === 0) unsubscribe();
  };
}
