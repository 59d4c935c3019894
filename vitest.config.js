import { defineConfig } from 'vitest/config';

const PACKAGE_TESTS = 'test/package/*.test.ts';

const project = (name, test) => ({ extends: true, test: { name, ...test } });

const PROJECTS = [
  project('all', { include: ['test/**/*.test.ts'], exclude: [PACKAGE_TESTS] }),
  // The same tests, with `writeIndex` giving them compact indexes. Those left out build their own.
  project('compact', {
    include: ['test/{finders,search,match,extract,export}/*.test.ts'],
    exclude: ['**/{peers,jsonl,as-input}.test.ts'],
    env: { EGSA_STORE: 'compact' },
  }),
];

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'package' ? { include: [PACKAGE_TESTS] } : { projects: PROJECTS }),
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    // Each small build leaves WebAssembly memories, which call for a full collection. With every core
    // busy, collecting in steps and on further threads only adds to that work.
    execArgv: ['--no-incremental-marking', '--single-threaded-gc'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
