import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// These are run apart, as they need the registry, real terminals or Wine.
const APART = {
  install: 'test/installation/*.test.js',
  terminals: 'test/real-terminals/*.test.js',
  windows: 'test/windows/*.test.js',
};

/** The longest file first, and last those without processes, which are short and fill the gaps. */
function turnOf({ moduleId }) {
  if (moduleId.endsWith('/memory.test.js')) return 0;
  return readFileSync(moduleId, 'utf8').includes('support/processes.js') ? 1 : 2;
}

class InTurns extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => turnOf(a) - turnOf(b));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: [APART[mode] ?? 'test/**/*.test.js'],
    exclude: APART[mode] ? [] : Object.values(APART),
    globalSetup: mode === 'install' ? ['test/installation/pack.js'] : [],
    setupFiles: ['test/support/setup.js'],
    provide: {
      // The setup file hides `CI` from the tests.
      isCI: Boolean(process.env.CI),
      needsRegistry: mode === 'install' || mode === 'windows',
    },
    // Node loads the build itself, which runs much faster than source that vitest has rewritten.
    server: { deps: { external: [/\/dist\//] } },
    // A worker that stays imports all only once. More workers than cores would starve the
    // programs in the pty tests, which then rightly behave as if their event loop were blocked.
    ...(!APART[mode] && { maxWorkers: availableParallelism(), isolate: false }),
    sequence: { sequencer: InTurns },
    testTimeout: mode === 'install' ? 120_000 : 90_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 10 } },
    unstubEnvs: true,
    restoreMocks: true,
  },
}));
