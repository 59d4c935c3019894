// Installs the package outside the checkout, as users do, and uses it there. These tests need the
// registry and rebuild `dist/`, so they run apart from the others: `npm run test:package`.
import { exec } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import process from 'node:process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import tmp from 'tmp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeRows, naiveRows } from '../support/oracle.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const readJson = (...path) => JSON.parse(fs.readFileSync(join(...path), 'utf8'));
const manifest = readJson(ROOT, 'package.json');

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

  test('brings no build tool, no native code, and the licences of what it bundles', () => {
    const files = fs.readdirSync(join(project, 'node_modules'), { recursive: true });
    const unwanted = /^(assemblyscript|typescript|esbuild)$|\.node$|binding\.gyp$/;
    expect(files.filter((file) => unwanted.test(file))).toEqual([]);
    const licences = fs.readFileSync(
      join(installed, 'dist/bundle/THIRD-PARTY-LICENSES.md'),
      'utf8',
    );
    expect(licences).toMatch(/^# commander\n[^]*Copyright/m);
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

  test('a strict TypeScript program compiles against the library, and runs', async () => {
    fs.copyFileSync(join(ROOT, 'test/package/consumer.ts'), join(project, 'consumer.ts'));
    const compilerOptions = {
      ...{ strict: true, skipLibCheck: false, module: 'nodenext', lib: ['es2023'] },
      ...{ types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
    };
    const config = { compilerOptions, files: ['consumer.ts'] };
    fs.writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(config));
    await run(`node "${join(ROOT, 'node_modules/typescript/bin/tsc')}"`, project);

    expect(JSON.parse(await run('node consumer.js', project))).toEqual([14, 'records', true]);
    expect(rowsOf('from-library')).toEqual(encodeRows(naiveRows(['GATAGA', 'TAGAGA'])));
  });
});

test('the lock file names no registry', () => {
  const { packages } = readJson(ROOT, 'package-lock.json');
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});

test('every dependency is used by the product', () => {
  const used = ['core', 'src'].flatMap((folder) => packagesImportedIn(join(ROOT, folder)));
  expect(Object.keys(manifest.dependencies).filter((name) => !used.includes(name))).toEqual([]);
});
