// Installs the package outside the checkout, as users do, and uses it there. These tests need the
// registry and rebuild `dist/`, so they run apart from the others: `npm run test:package`.
import { exec } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import process from 'node:process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import semver from 'semver';
import tmp from 'tmp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeRows, naiveRows } from '../support/oracle.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const readJson = (...path) => JSON.parse(fs.readFileSync(join(...path), 'utf8'));
const manifest = readJson(ROOT, 'package.json');
const { packages: locked } = readJson(ROOT, 'package-lock.json');
const OLDEST_NODE = semver.minVersion(manifest.engines.node).version;

/** A package's name in `from`, `import()`, or a call of what `createRequire` returns. */
const IMPORT =
  /(?:^(?:import|export|\}).* from |\bimport\(|\brequire\d*\(|(?:meta\.url|__dirname)\)\()["']((?:@[\w-]+\/)?\w[\w-]*)["'/]/gm;

function packagesImportedIn(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => /\.(c?js|ts)$/.test(file))
    .flatMap((file) => [...fs.readFileSync(join(folder, file), 'utf8').matchAll(IMPORT)])
    .map(([, name]) => name)
    .filter((name) => name !== manifest.name);
}

/** Runs a shell command with none of the checkout's tools on its path. */
async function run(command, cwd) {
  const PATH = process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(ROOT))
    .join(delimiter);
  const options = { cwd, env: { ...process.env, PATH } };
  const { stdout } = await promisify(exec)(command, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Each makes, in `folder`, something for `npm install`, and returns its address. */
const FORMS = {
  async tarball(folder) {
    await run(`npm pack --pack-destination "${folder}"`, ROOT);
    return join(folder, `egsa-${manifest.version}.tgz`);
  },
  async git(folder) {
    const repository = join(folder, 'repository');
    const filter = (path) => !['.git', 'dist', 'node_modules'].includes(relative(ROOT, path));
    fs.cpSync(ROOT, repository, { recursive: true, filter });
    const git = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
    await run(`git init -q && git add -A && ${git} commit -q -m test`, repository);
    return `git+${pathToFileURL(repository)}`;
  },
};

describe.each(Object.keys(FORMS))('installed from %s', (form) => {
  let folder, project, installed;
  const egsa = (words) => run(`npx --no -- egsa ${words}`, project);
  const rowsOf = (index) => fs.readFileSync(join(project, index, 'index.gesa'));

  beforeAll(async () => {
    folder = tmp.dirSync({ prefix: 'egsa-test', unsafeCleanup: true });
    project = join(folder.name, 'a project é');
    installed = join(project, 'node_modules/egsa');
    fs.mkdirSync(project);
    fs.writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    const address = await FORMS[form](folder.name);
    // A tarball must work without running anything. A git dependency has to build itself.
    const scripts = form === 'tarball' ? '--ignore-scripts' : '';
    await run(`npm install --prefer-offline --no-audit ${scripts} "${address}"`, project);
  }, 600_000);
  afterAll(() => folder.removeCallback());

  test('brings no build tool and no native code', () => {
    const files = fs.readdirSync(join(project, 'node_modules'), { recursive: true });
    const unwanted = /^(assemblyscript|typescript|esbuild)$|\.node$|binding\.gyp$/;
    expect(files.filter((file) => unwanted.test(file))).toEqual([]);
  });

  test('has the licence text of everything that it bundles', () => {
    const read = (...path) => fs.readFileSync(join(...path), 'utf8');
    const bundle = join(installed, 'dist/bundle');
    // esbuild names the source of each part. A part may itself hold its package's dependencies.
    const sources = /(?:^\/\/ |")((?:node_modules\/(?:@[\w-]+\/)?[\w.-]+\/)+)/gm;
    const bundled = new Set(
      fs
        .readdirSync(bundle, { recursive: true })
        .filter((file) => /\.c?js$/.test(file))
        .flatMap((file) => [...read(bundle, file).matchAll(sources)])
        .map(([, path]) => path.slice(0, -1)),
    );
    for (const path of bundled) {
      for (const name of Object.keys(locked[path].dependencies ?? {})) {
        const copies = Object.keys(locked).filter((copy) => copy.endsWith(`node_modules/${name}`));
        const isVisible = (copy) =>
          `${path}/`.startsWith(copy.slice(0, copy.lastIndexOf('node_m')));
        bundled.add(copies.filter(isVisible).sort((a, b) => b.length - a.length)[0]);
      }
    }
    const names = [...bundled].map((path) => path.split('node_modules/').at(-1));
    expect(names).toEqual(expect.arrayContaining(['commander', 'internmap', 'delaunator']));
    // The kernels hold parts of its standard library.
    bundled.add('node_modules/assemblyscript');

    const licences = read(bundle, 'THIRD-PARTY-LICENSES.md');
    const lacksText = (path) => {
      const files = fs
        .readdirSync(join(ROOT, path))
        .filter((name) => /licen[cs]e|notice/i.test(name));
      return files.length === 0 || files.some((name) => !licences.includes(read(ROOT, path, name)));
    };
    expect([...bundled].filter(lacksText)).toEqual([]);
  });

  test('loads no package that it does not depend on', () => {
    const loaded = packagesImportedIn(join(installed, 'dist'));
    expect(loaded).toContain('tinypool');
    expect(loaded.filter((name) => !(name in manifest.dependencies))).toEqual([]);
  });

  test('the command builds on worker threads from every kind of archive, and verifies', async () => {
    const archives = ['bz2', 'xz', 'zst'].map((kind) => `example.${kind}`);
    for (const name of archives) {
      fs.copyFileSync(join(ROOT, 'fixtures/archives', name), join(project, name));
    }
    const example = 'node_modules/egsa/fixtures/example.fasta';
    const flags = '-m 256M --threads 2 --partition-size 4000 --tmp-dir scratch --stats stats.json';
    await egsa(`build ${example} ${archives.join(' ')} -o index ${flags}`);

    const records = fs.readFileSync(join(project, example), 'utf8').split(/^>.*/m).slice(1);
    const sequences = records.map((lines) => lines.replace(/\s/g, '').toUpperCase());
    expect(rowsOf('index').equals(encodeRows(naiveRows(Array(4).fill(sequences).flat())))).toBe(
      true,
    );
    expect(readJson(project, 'stats.json').threads).toBe(2);
    await egsa('verify index');
    expect(await egsa('--version')).toBe(`${manifest.version}\n`);
  });

  test.runIf(form === 'tarball')(
    `the command and the library run on Node ${OLDEST_NODE}`,
    async () => {
      const found = await run(`npx --yes node@${OLDEST_NODE} -p process.execPath`, folder.name);
      const node = (words) => run(`"${found.trim()}" ${words}`, project);
      const old = (words) => node(`node_modules/egsa/${manifest.bin.egsa} ${words}`);
      expect(await node('--version')).toBe(`v${OLDEST_NODE}\n`);

      const example = 'node_modules/egsa/fixtures/example.fasta';
      const archives = ['bz2', 'xz', 'zst'].map(
        (kind) => `"${ROOT}fixtures/archives/example.${kind}"`,
      );
      const flags = '-m 256M --threads 2 --partition-size 4000 --tmp-dir scratch';
      await old(`build ${example} ${archives.join(' ')} -o old ${flags}`);
      const { dependencies } = readJson(installed, 'package.json');
      for (const words of [
        'verify old',
        'info old',
        'locate old GATTA',
        'repeats old -l 20',
        'overlaps old -l 20',
        'export old --format egsa -o exported',
        `bwt ${example} -o old.bwt`,
        'report old -o report.html',
        `bench ${example} --only sais --repetitions 1 --html bench.html`,
      ]) {
        await old(words);
      }
      const program =
        "const egsa = await import('egsa'); await egsa.writeReport('old', { output: 'library.html' })";
      await node(`--input-type=module -e "${program}"`);
      // This Node has no symbol for `using`, and a compiler's code for that needs one.
      const disposing =
        "const { openIndex } = await import('egsa'); (await openIndex('old'))[Symbol.dispose](); console.log(typeof Symbol.dispose)";
      expect(await node(`--input-type=module -e "${disposing}"`)).toBe('symbol\n');
      for (const page of ['report.html', 'bench.html', 'library.html']) {
        expect(fs.readFileSync(join(project, page), 'utf8')).toContain('<svg');
      }

      // Whatever the command loads with `require`, also on paths that did not run here.
      const command = fs.readFileSync(join(installed, manifest.bin.egsa), 'utf8');
      const required = [...command.matchAll(/\brequire\d*\("([^"]+)"\)/g)].map(([, name]) => name);
      const packages = required.filter((name) => name.split('/')[0] in dependencies);
      expect(packages).not.toEqual([]);
      await node(packages.map((name) => `-r ${name}`).join(' ') + ' -e 0');

      if (process.platform !== 'linux') return;
      // This Node throws from a failed write to a file, and cannot do without guard regions.
      await old(`build ${example} -o unlogged 2>/dev/full`);
      const limited = `ulimit -v 8000000; "${found.trim()}" node_modules/egsa/${manifest.bin.egsa}`;
      await expect(run(`${limited} verify old`, project)).rejects.toThrow(
        /ulimit -v allows.*raise it to/,
      );
    },
    600_000,
  );

  test('a strict TypeScript program compiles against the library, and runs', async () => {
    fs.copyFileSync(join(ROOT, 'test/package/consumer.ts'), join(project, 'consumer.ts'));
    const compilerOptions = {
      ...{
        strict: true,
        skipLibCheck: false,
        module: 'nodenext',
        target: 'es2023',
        lib: ['es2023'],
      },
      ...{ types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
    };
    const config = { compilerOptions, files: ['consumer.ts'] };
    fs.writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(config));
    await run(`node "${join(ROOT, 'node_modules/typescript/bin/tsc')}"`, project);

    expect(JSON.parse(await run('node consumer.js', project))).toEqual([14, 'records', true, 1]);
    expect(rowsOf('from-library')).toEqual(encodeRows(naiveRows(['GATAGA', 'TAGAGA'])));
  });
});

test('the lock file names no registry', () => {
  expect(Object.keys(locked).filter((path) => locked[path].resolved)).toEqual([]);
});

test('no dependency refuses the oldest Node that we allow', () => {
  const refuses = ({ dev, engines }) =>
    !dev && !semver.satisfies(OLDEST_NODE, engines?.node ?? '*');
  expect(Object.keys(locked).filter((path) => refuses(locked[path]))).toEqual([]);
});

test('every dependency is used by the product', () => {
  const used = ['core', 'src'].flatMap((folder) => packagesImportedIn(join(ROOT, folder)));
  expect(Object.keys(manifest.dependencies).filter((name) => !used.includes(name))).toEqual([]);
});
