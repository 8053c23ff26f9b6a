import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Tests run the built package, as users do: worker threads and the command cannot load TypeScript.
const shared = { testTimeout: 120_000, hookTimeout: 600_000, server: { deps: { external: [/[\\/]dist[\\/]/] } } };

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which on two is half.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.mjs'], exclude: ['test/integration/**'] } },
      {
        test: { ...shared, name: 'browser', include: ['test/integration/browser/*.test.mjs'], fileParallelism: false },
      },
      { test: { ...shared, name: 'install', include: ['test/integration/install/*.test.mjs'], maxConcurrency: 2 } },
      {
        test: {
          ...shared,
          name: 'peers',
          include: ['test/integration/peers/*.test.mjs'],
          globalSetup: 'test/integration/peers/setup.mjs',
        },
      },
      {
        test: {
          ...shared,
          name: 'postgres',
          include: ['test/integration/postgres/*.test.mjs'],
          globalSetup: 'test/integration/postgres/setup.mjs',
        },
      },
      {
        test: {
          ...shared,
          name: 'integration',
          include: ['test/integration/**/*.test.mjs'],
          exclude: ['test/integration/{browser,install,peers,postgres}/**'],
          fileParallelism: false,
          globalSetup: 'test/integration/spark/setup.mjs',
        },
      },
    ],
  },
});
