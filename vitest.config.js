import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    // Tests in this process run the source. The programs they start run the build.
    alias: [
      { find: /^ttyprogress$/, replacement: source('index.ts') },
      { find: /^ttyprogress\/ppi$/, replacement: source('ppi/index.ts') },
      { find: /^ttyprogress\/(\w+)$/, replacement: source('adapters/$1.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    execArgv: ['--expose-gc'],
    testTimeout: 90_000,
    hookTimeout: 300_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000, interval: 10 } },
    unstubEnvs: true,
    restoreMocks: true,
  },
});
