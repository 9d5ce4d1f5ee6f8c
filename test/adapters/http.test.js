import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { connect } from 'node:net';
import compression from 'compression';
import express5 from 'express';
import express4 from 'express-4';
import { taskHandler, taskMiddleware, taskOf } from 'ttyprogress/http';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { display } from '../support/display.js';

async function serve(makeListener) {
  const shown = display({ realTime: true });
  const server = createServer(makeListener(shown.ctx)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const rows = async () =>
    (await shown.see()).map((row) => row.replace(/ \d+ms/, ' TIME').replace(/^[⠀-⣿]/, '*'));
  return { ...shown, rows, url: `http://127.0.0.1:${server.address().port}` };
}

function answer(task, request, response) {
  if (request.url === '/open') return task.log('waiting');
  response.setHeader('x-secret', 'yes');
  if (request.url === '/half') response.write('half');
  if (request.url === '/fail') return task.fail(new Error('secret'));
  if (['/throw', '/half'].includes(request.url)) throw new Error('secret');
  response.writeHead(404).end('nothing');
}

test('requests leave the tree as they finish, and a client that hangs up cancels its own', async () => {
  const { url, rows } = await serve((ctx) => taskHandler(ctx, 'api', answer));
  const open = get(`${url}/open`).on('error', () => {});
  await expect.poll(rows).toEqual(['* api GET /open waiting TIME']);
  await fetch(`${url}/missing?token=secret`, { method: 'POST' });
  await expect.poll(rows).toEqual(['✔ api POST /missing 404 TIME', '* api GET /open waiting TIME']);
  open.destroy();
  await expect.poll(async () => (await rows())[1]).toBe('⊘ api GET /open TIME — cancelled');
});

test.each(['/throw', '/fail'])("%s answers 500 without the error's text", async (path) => {
  const { url, rows } = await serve((ctx) => taskHandler(ctx, (request) => request.url, answer));
  const response = await fetch(url + path);
  expect([response.status, response.headers.get('x-secret'), await response.text()]).toEqual([
    500,
    null,
    'Internal Server Error\n',
  ]);
  await expect.poll(rows).toEqual([expect.stringMatching(`^✖ ${path} (500 )?TIME — secret$`)]);
});

test('a throw in mid-answer breaks the connection, and a closed context stops no answer', async () => {
  const { url, end } = await serve((ctx) => taskHandler(ctx, '', answer));
  await expect(fetch(`${url}/half`).then((response) => response.text())).rejects.toThrow();
  await end();
  expect(await (await fetch(url)).text()).toBe('nothing');
});

test('the middleware follows a request that later handlers answer', async () => {
  const { url, rows } = await serve((ctx) => {
    const middleware = taskMiddleware(ctx);
    return (request, response) =>
      middleware(request, response, () => {
        taskOf(request).warn('slow');
        setImmediate(() => response.writeHead(503).end());
      });
  });
  await fetch(`${url}/a`);
  await expect.poll(rows).toEqual(['✖ GET /a 503 TIME — Service Unavailable', '  ⚠ slow']);
});

test('a hang-up cancels pipelined requests, whose handlers can still answer in vain', async () => {
  const warn = vi.spyOn(process, 'emitWarning');
  const seen = [];
  const { url, end } = await serve((ctx) =>
    taskHandler(ctx, '', (task, _, response) => seen.push({ task, response })),
  );
  const socket = connect(new URL(url).port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(20));
  await expect.poll(() => seen.length).toBe(20);
  socket.destroy();
  await expect.poll(() => seen.map(({ task }) => task.status)).toEqual(Array(20).fill('cancelled'));
  await end();
  for (const { response } of seen) response.writeHead(200).end();
  expect(warn).not.toHaveBeenCalled();
});

test('a request that was answered before the middleware saw it does not stay open', async () => {
  const { url, rows } = await serve((ctx) => (request, response) => {
    response.end().on('close', () => taskMiddleware(ctx)(request, response, () => {}));
  });
  const socket = connect(new URL(url).port, '127.0.0.1');
  onTestFinished(() => socket.destroy());
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
  await expect.poll(rows, { timeout: 3000 }).toEqual(['✔ GET / 200 TIME']);
});

test('a throw from `next` or from the title answers 500', async () => {
  const refuse = () => {
    throw new Error('secret');
  };
  const { url } = await serve((ctx) => (request, response) => {
    taskMiddleware(ctx, request.url === '/title' ? refuse : '')(request, response, refuse);
  });
  for (const path of ['/next', '/title']) expect((await fetch(url + path)).status).toBe(500);
});

describe.each([
  [4, express4],
  [5, express5],
])('Express %i', (_, express) => {
  test('a route that fails its task gives its own answer later', async () => {
    const { url, rows } = await serve((ctx) =>
      express()
        .use(taskMiddleware(ctx))
        .get('/a', (request, response) => {
          taskOf(request).fail(new Error('bad input'));
          setImmediate(() => response.status(400).send(request.route.path));
        }),
    );
    const response = await fetch(`${url}/a`);
    expect([response.status, await response.text()]).toEqual([400, '/a']);
    expect(await rows()).toEqual(['✖ GET /a TIME — bad input']);
  });

  test('behind compression a throw answers 500, and only half an answer is broken off', async () => {
    const long = 'long '.repeat(1000);
    const handler = (task, { path }, response) => {
      if (path === '/half') response.type('text').write(long);
      if (path.startsWith('/whole')) response.status(400).send(long);
      if (path === '/whole-failed') return task.fail();
      throw new Error('secret');
    };
    const { url } = await serve((ctx) =>
      express().use(compression(), taskHandler(ctx, '', handler)),
    );
    const ask = (path) => fetch(url + path).then(async (got) => [got.status, await got.text()]);
    expect(await ask('/')).toEqual([500, 'Internal Server Error\n']);
    expect(await ask('/whole')).toEqual([400, long]);
    expect(await ask('/whole-failed')).toEqual([400, long]);
    await expect(ask('/half')).rejects.toThrow();
  });
});
