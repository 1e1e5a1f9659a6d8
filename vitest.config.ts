import { defineConfig } from 'vitest/config';

const long = 'tests/**/*.long.test.ts';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'long' ? long : 'tests/**/*.test.ts'],
    exclude: mode === 'long' ? [] : [long],
    globalSetup: ['tests/global-setup.ts'],
    // The files of one process share its loaded compilers, and so do the worker threads that they start.
    isolate: false,
    setupFiles: ['tests/warm-compilers.ts'],
    // A process may hold gigabytes of compilers and start workers of its own.
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
