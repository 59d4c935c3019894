import { defineConfig } from 'vitest/config';

const PACKAGE_TESTS = 'test/package/*.test.ts';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'package'
      ? { include: [PACKAGE_TESTS] }
      : { include: ['test/**/*.test.ts'], exclude: [PACKAGE_TESTS] }),
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
