import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

function forbidImports(folder, forbidden) {
  const regex = `^(\\.\\./)+(${forbidden.join('|')})/`;
  const message = 'Imports point one way: src/cli -> src -> phase1, phase2 -> core.';
  return {
    files: [`${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['{src,phase1,phase2,core,bench}/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['{src,phase1,phase2,core,bench}/**/*.ts'],
    ignores: ['**/kernels/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  // AssemblyScript has exact 64-bit literals.
  { files: ['**/kernels/**'], rules: { 'no-loss-of-precision': 'off' } },
  forbidImports('src/!(cli)', ['cli']),
  forbidImports('core', ['src', 'phase1', 'phase2']),
  forbidImports('phase1', ['src', 'phase2']),
  forbidImports('phase2', ['src', 'phase1']),
);
