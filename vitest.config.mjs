import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));
const REALTIME = '{packages/*/test,test}/*.realtime.test.ts';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@drumhead\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: '@drumhead/core/worker', replacement: `${packages}/core/src/worker/index.ts` },
      { find: '@drumhead/elements/dsp', replacement: `${packages}/elements/src/dsp/index.ts` },
      { find: '@drumhead/testing/vitest', replacement: `${packages}/testing/src/vitest.ts` },
    ],
  },
  test: {
    setupFiles: ['packages/testing/src/vitest.ts'],
    // Generous, as no test measures time: this only ends one that hangs.
    testTimeout: 120_000,
    pool: 'forks',
    isolate: false,
    coverage: { include: ['packages/*/src/**'] },
    projects: [
      {
        extends: true,
        test: {
          name: 'main',
          include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
          exclude: [REALTIME],
          // Many tests wait for a server or a child process, so one more than the cores keeps those busy.
          maxWorkers: availableParallelism() + 1,
        },
      },
      // A sound server does not wait for a busy processor, so these have the machine to themselves. They mostly wait.
      { extends: true, test: { name: 'realtime', include: [REALTIME], maxWorkers: 2, sequence: { groupOrder: 1 } } },
    ],
  },
});
