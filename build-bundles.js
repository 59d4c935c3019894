// Bundles the command, the library and every script that they start into `dist/bundle/`, at the
// paths of their sources. Node spends more time and memory on a hundred modules than on their code.
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const OUTPUT = 'dist/bundle';
const COMMAND = 'src/cli/main.ts';
const LIBRARY = 'src/index.ts';

/** Packages on the way to every build, of which little is used. The others load as installed. */
const INLINED = ['commander', 'heap-js', 'valibot'];

/** It is ES modules only, which Node cannot `require` before 20.19. So the command has a copy. */
const PLOT = '@observablehq/plot';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys(dependencies).filter((name) => !INLINED.includes(name));

/** The sources of the scripts that are named in calls of `builtPath`. */
function findScripts() {
  return readdirSync('src', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(join('src', file), 'utf8'))
    .flatMap((code) => [...code.matchAll(/builtPath\('(.+?)\.js'\)/g)])
    .map(([, path]) => `${path}.ts`);
}

function bundle(entry, options) {
  const shared = { bundle: true, platform: 'node', target: 'node20', metafile: true };
  return build({ ...shared, entryPoints: [entry], mainFields: ['module', 'main'], ...options });
}

/** Each entry is bundled alone: chunks shared between entries would be many and small. */
function bundleModule(entry) {
  return bundle(entry, {
    format: 'esm',
    external,
    outbase: '.',
    outdir: OUTPUT,
    splitting: true, // keeps each `import()` lazy
    chunkNames: 'chunks/[name]-[hash]',
  });
}

/** One CommonJS file starts soonest. A module in it is still run only when it is imported. */
async function bundleCommand() {
  const outfile = join(OUTPUT, COMMAND.replace(/ts$/, 'js'));
  const result = await bundle(COMMAND, {
    format: 'cjs',
    external: [...external, '#plot'],
    alias: { [PLOT]: '#plot' },
    outfile,
    minifyWhitespace: true,
    lineLimit: 200,
    // `createRequire` gets the folder for a file, and so looks past the package.json below.
    define: { 'import.meta.url': '__dirname' },
  });
  const scope = { type: 'commonjs', imports: { '#plot': './plot.cjs' } };
  writeFileSync(join(dirname(outfile), 'package.json'), `${JSON.stringify(scope)}\n`);
  return result;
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
const modules = [...new Set([LIBRARY, ...findScripts()])].filter((entry) => entry !== COMMAND);
const results = await Promise.all([
  bundleCommand(),
  bundle(PLOT, { format: 'cjs', outfile: join(OUTPUT, dirname(COMMAND), 'plot.cjs') }),
  ...modules.map(bundleModule),
]);
writeFileSync(join(OUTPUT, 'THIRD-PARTY-LICENSES.md'), collectLicences(results).join('\n'));
