import { defineConfig } from 'vitest/config';

const PACKAGE_TESTS = 'test/package/*.test.ts';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'package'
      ? { include: [PACKAGE_TESTS] }
      : { include: ['test/**/*.test.ts'], exclude: [PACKAGE_TESTS] }),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
