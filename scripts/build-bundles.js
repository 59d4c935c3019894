// Bundles the command, the library and every script that they start into `dist/bundle/`, at the
// paths of their sources. Node spends more time and memory on a hundred modules than on their code.
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { build } from 'esbuild';

const OUTPUT = 'dist/bundle';
const COMMAND = 'src/cli/main.ts';
const LIBRARY = 'src/index.ts';

/**
 * Packages that are ES modules only, or need such, which Node cannot `require` before 20.19. The
 * command has a copy of each in a file of its own, which only a page loads.
 */
const COPIED = { '@observablehq/plot': 'plot', linkedom: 'dom' };

/**
 * What is no dependency is bundled: `commander` for its speed, and `linkedom` since its own
 * dependencies refuse early Node 20. So are these, on the way to every build and little used.
 */
const INLINED = ['heap-js', 'valibot'];

/** They put code of their own into what they build: a standard library, and module loaders. */
const COMPILERS = ['assemblyscript', 'esbuild'];

const readPackage = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const external = Object.keys(readPackage('.').dependencies).filter(
  (name) => !INLINED.includes(name),
);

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
  // linkedom would load the native `canvas` if it found one, and has this for when it does not.
  const alias = { canvas: './node_modules/linkedom/commonjs/canvas-shim.cjs', ...options.alias };
  return build({
    ...shared,
    entryPoints: [entry],
    mainFields: ['module', 'main'],
    ...options,
    alias,
  });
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
  const copies = Object.entries(COPIED);
  const result = await bundle(COMMAND, {
    format: 'cjs',
    external: [...external, ...copies.map(([, file]) => `#${file}`)],
    alias: Object.fromEntries(copies.map(([name, file]) => [name, `#${file}`])),
    outfile,
    minifyWhitespace: true,
    lineLimit: 200,
    // `createRequire` gets the folder for a file, and so looks past the package.json below.
    define: { 'import.meta.url': '__dirname' },
  });
  const imports = Object.fromEntries(copies.map(([, file]) => [`#${file}`, `./${file}.cjs`]));
  const scope = { type: 'commonjs', imports };
  writeFileSync(join(dirname(outfile), 'package.json'), `${JSON.stringify(scope)}\n`);
  return result;
}

/** Where Node finds a package from `folder`. */
function findPackage(name, folder) {
  const path = join(folder, 'node_modules', name);
  return existsSync(path) || folder === '.' ? path : findPackage(name, dirname(folder));
}

/**
 * The licences of every package that has code in the bundles. That takes in their dependencies,
 * since many publish files that are bundles already.
 */
function collectLicences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(
    inputs.flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []).map(normalize),
  );
  for (const folder of folders) {
    const names = Object.keys(readPackage(folder).dependencies ?? {});
    for (const name of names) folders.add(findPackage(name, folder));
  }
  for (const name of COMPILERS) folders.add(findPackage(name, '.'));
  return [...folders].sort().map((folder) => {
    const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying|notice)/i.test(name));
    if (files.length === 0)
      throw new Error(`${folder} has no licence file, so it cannot be bundled`);
    const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'));
    return `# ${readPackage(folder).name}\n\n${texts.join('\n')}`;
  });
}

rmSync(OUTPUT, { recursive: true, force: true });
const modules = [...new Set([LIBRARY, ...findScripts()])].filter((entry) => entry !== COMMAND);
const results = await Promise.all([
  bundleCommand(),
  ...Object.entries(COPIED).map(([name, file]) =>
    bundle(name, { format: 'cjs', outfile: join(OUTPUT, dirname(COMMAND), `${file}.cjs`) }),
  ),
  ...modules.map(bundleModule),
]);
writeFileSync(join(OUTPUT, 'THIRD-PARTY-LICENSES.md'), collectLicences(results).join('\n'));
