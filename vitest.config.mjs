import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@drumhead\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: '@drumhead/elements/dsp', replacement: `${packages}/elements/src/dsp/index.ts` },
      { find: '@drumhead/testing/vitest', replacement: `${packages}/testing/src/vitest.ts` },
    ],
  },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    setupFiles: ['packages/testing/src/vitest.ts'],
    // Generous, as no test measures time: this only ends one that hangs.
    testTimeout: 120_000,
    pool: 'forks',
    isolate: false,
    coverage: { include: ['packages/*/src/**'] },
  },
});
