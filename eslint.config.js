import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** A folder imports only from the lines under its own. */
const LAYERS = [
  ['src/cli'],
  ['src/original'],
  ['src/report', 'src/export', 'src/sorter-bench'],
  ['src/html', 'src/builder'],
  ['src/cluster'],
  ['src/finders', 'src/match'],
  ['src/text-order'],
  ['src/scan'],
  ['src/extract'],
  ['src/search'],
  ['src/verify'],
  ['src/job'],
  ['src/tasks'],
  ['src/plan'],
  ['src/input'],
  ['src/print'],
  ['src/store', 'src/archives'],
  ['phrases', 'phase1', 'phase2'],
  ['core'],
];

/** Planning is arithmetic. Of the folders that read and write, it takes only these descriptions. */
const IO_IN_PLAN = {
  regex:
    '^node:|^(fs-extra|tmp)$|/core/(files/|runtime/threads)|' +
    '/(input|store)/(?!(sources/options|manifest)\\.js$)',
  message: 'src/plan does no I/O.',
};

function keepOrder(folder, level) {
  const others = LAYERS.slice(0, level + 1)
    .flat()
    .filter((other) => other !== folder);
  const names = ['bench', ...others].map((other) => other.replace('src/', '')).join('|');
  const library = folder.startsWith('src/') ? 'index\\.js$' : 'src/';
  const regex = `^(\\.\\./)+((src/)?(${names})/|${library})`;
  const message = `${folder} imports only from the folders under it in eslint.config.js.`;
  const patterns = [{ regex, message }, ...(folder === 'src/plan' ? [IO_IN_PLAN] : [])];
  const lazyImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
    message,
  }));
  return {
    files: [`${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...lazyImports],
    },
  };
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['{src,phrases,phase1,phase2,core,bench}/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['{src,phrases,phase1,phase2,core,bench}/**/*.ts'],
    ignores: ['**/kernels/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  // AssemblyScript has exact 64-bit literals.
  { files: ['**/kernels/**'], rules: { 'no-loss-of-precision': 'off' } },
  LAYERS.flatMap((folders, level) => folders.map((folder) => keepOrder(folder, level))),
);
