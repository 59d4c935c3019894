// Compiles each `kernels/NAME.kernel.ts` to `dist/kernels/NAME.wasm` and its declaration, unless
// those are up to date. `NAME.shared.kernel.ts` runs on a memory that threads share.
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import process from 'node:process';
import { declareAll, declareKernel } from './declare-kernel.js';

const SUFFIX = '.kernel.ts';
const OPTIONS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='],
  ...['--importMemory', '--noExportMemory'],
  '--debug', // keeps function names, for profilers
];

/** A memory that threads share is of another type, and its bulk copies are slower. */
const SHARED_SUFFIX = '.shared';
const SHARED_OPTIONS = ['--enable', 'threads', '--sharedMemory', '--maximumMemory', '65536'];

const nameOf = (entry) => basename(basename(entry, SUFFIX), SHARED_SUFFIX);

function sourcesOf(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, target] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)'/g)) {
    sourcesOf(join(dirname(file), `${target}.ts`), found);
  }
  return found;
}

function isUpToDate(entry, output) {
  if (!existsSync(output)) return false;
  const builtAt = statSync(output).mtimeMs;
  return [...sourcesOf(entry), 'scripts/build-kernels.js', 'scripts/declare-kernel.js'].every(
    (file) => statSync(file).mtimeMs < builtAt,
  );
}

const entries = ['core', 'phase1', 'phase2', 'phrases', 'src']
  .filter(existsSync)
  .flatMap((root) => readdirSync(root, { recursive: true }).map((file) => join(root, file)))
  .filter((file) => file.endsWith(SUFFIX));

mkdirSync('dist/kernels', { recursive: true });
for (const entry of entries) {
  const output = join('dist/kernels', nameOf(entry));
  if (isUpToDate(entry, `${output}.wasm`)) continue;
  const declaring = {
    afterInitialize(program) {
      this.program = program;
    },
    afterCompile() {
      writeFileSync(`${output}.d.ts`, declareKernel(this.program, entry.replaceAll(sep, '/')));
    },
  };
  const { default: compiler } = await import('assemblyscript/asc');
  const options = [...OPTIONS, ...(entry.endsWith(SHARED_SUFFIX + SUFFIX) ? SHARED_OPTIONS : [])];
  const { error } = await compiler.main([entry, '-o', `${output}.wasm`, ...options], {
    stderr: process.stderr,
    transforms: [declaring],
  });
  if (error) process.exit(1);
}
writeFileSync('dist/kernels/index.d.ts', declareAll(entries.map(nameOf)));
