// Bundles the command, the library and each `worker.ts` into `dist/bundle/`, at the paths that they
// have in the sources. Node spends more time and memory on a hundred modules than on their code.
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const OUTPUT = 'dist/bundle';

/** Packages on the way to every build, of which little is used. The others load as installed. */
const INLINED = ['commander', 'heap-js', 'valibot'];

/** For the inlined packages that are CommonJS. */
const DEFINE_REQUIRE = `import { createRequire as createBundleRequire } from 'node:module';
const require = createBundleRequire(import.meta.url);`;

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const workers = readdirSync('src', { recursive: true })
  .filter((file) => basename(file) === 'worker.ts')
  .map((file) => join('src', file));

/** Each entry is bundled alone: chunks shared between entries would be many and small. */
function bundle(entry) {
  return build({
    entryPoints: [entry],
    outbase: '.',
    outdir: OUTPUT,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true, // keeps each `import()` lazy
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    banner: { js: DEFINE_REQUIRE },
    metafile: true,
  });
}

/** The licence of every package that has code in the bundles. */
function collectLicences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file, so it cannot be bundled`);
    const name = folder.split('node_modules/').at(-1);
    return `# ${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  });
}

rmSync(OUTPUT, { recursive: true, force: true });
const results = await Promise.all(['src/cli/main.ts', 'src/index.ts', ...workers].map(bundle));
writeFileSync(join(OUTPUT, 'THIRD-PARTY-LICENSES.md'), collectLicences(results).join('\n'));
