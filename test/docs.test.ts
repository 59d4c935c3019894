// Runs the manual's terminal sessions and JavaScript examples, follows its links, and holds it against
// `--help-all`. A page's examples run in order in one folder, which has `genomes.fasta` and, unless the
// first of them builds, its index in `index`. If an example has `// => text` comments, those texts are
// exactly the lines that it prints.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { BIN, egsa } from './support/cli.js';
import { scratchFolder } from './support/scratch.js';
import { posixTest } from './support/need.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const read = (page) => fs.readFileSync(join(ROOT, page), 'utf8');

function examplesOf(page) {
  const text = read(page);
  const blocks = text.matchAll(/^ *```(js|mjs|javascript)\b.*\n([^]*?)^ *```/gm);
  return Array.from(blocks, ({ 2: code, index }) => ({
    code,
    place: `${page}:${text.slice(0, index).split('\n').length}`,
  }));
}

/** A project that has installed the package, and the others that examples use with it. */
function createProject() {
  const folder = scratchFolder();
  fs.mkdirSync(join(folder, 'node_modules'));
  fs.symlinkSync(ROOT, join(folder, 'node_modules/egsa'), 'junction');
  for (const name of ['node_modules/bionode-fasta', 'node_modules/stream-chain', 'fixtures']) {
    fs.symlinkSync(join(ROOT, name), join(folder, name), 'junction');
  }
  fs.copyFileSync(join(ROOT, 'fixtures/example.fasta'), join(folder, 'genomes.fasta'));
  return folder;
}

const PAGES = [
  'README.md',
  'bench/README.md',
  ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

test("the library's manual has examples", () => {
  expect(examplesOf('docs/library.md').length).toBeGreaterThan(10);
});

test.each(PAGES.filter((page) => examplesOf(page).length > 0))(
  'the examples of %s run, and print what they say',
  (page) => {
    const [cwd, examples] = [createProject(), examplesOf(page)];
    if (!/\bbuild\(/.test(examples[0].code)) {
      expect(egsa(['build', 'genomes.fasta', '-o', 'index'], { cwd }).status).toBe(0);
    }
    for (const { code, place } of examples) {
      fs.writeFileSync(join(cwd, 'example.mjs'), code);
      const options = { cwd, encoding: 'utf8', timeout: 60_000 };
      const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], options);
      expect.soft(status, `${place}\n${stderr}`).toBe(0);
      const promised = Array.from(code.matchAll(/\/\/ => (.*)/g), ([, line]) => `${line}\n`);
      if (promised.length > 0) expect.soft(stdout, place).toBe(promised.join(''));
    }
  },
);

/** The commands of a page's `console` blocks, each with its standard output. */
function sessionOf(page) {
  return Array.from(read(page).matchAll(/^```console\n([^]*?)^```/gm)).flatMap(([, block]) =>
    Array.from(block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), (match) => match.slice(1)),
  );
}

posixTest.each(PAGES.filter((page) => sessionOf(page).length > 0))(
  'the commands of %s print what it shows',
  (page) => {
    const cwd = createProject();
    const env = { ...process.env, NODE: process.execPath, BIN };
    for (const [command, shown] of sessionOf(page)) {
      // A page gives an input file by showing it.
      if (command.startsWith('cat ')) fs.writeFileSync(join(cwd, command.slice(4)), shown);
      const script = `egsa() { "$NODE" "$BIN" "$@"; }; ${command}`;
      const { status, stdout, stderr } = spawnSync('sh', ['-c', script], {
        cwd,
        env,
        encoding: 'utf8',
      });
      expect({ status, stdout }, `${command}\n${stderr}`).toEqual({ status: 0, stdout: shown });
    }
  },
);

test('every link within the manual leads to a file, and to a heading if it names one', () => {
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(fs.existsSync(join(ROOT, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect.soft(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
});

/** Each command at or below `words`, with the long options that its help lists. */
function commandsFrom(words) {
  const help = egsa([...words, '--help-all']).stdout;
  const options = Array.from(help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm), ([, option]) => option);
  const listing = /^Commands:\n([^]*?)\n\n/m.exec(help)?.[1] ?? '';
  const names = Array.from(listing.matchAll(/^ {2}(?!help )([\w-]+)/gm), ([, name]) => name);
  return [{ words, options }, ...names.flatMap((name) => commandsFrom([...words, name]))];
}

test('the reference names every command and option', () => {
  const reference = read('docs/commands.md') + read('docs/clusters.md');
  const named = new Set(reference.match(/--[\w-]+/g));
  const commands = commandsFrom([]);
  expect(commands.find(({ words }) => words.join(' ') === 'job run').options).toContain('--share');
  for (const { words, options } of commands) {
    const command = ['egsa', ...words].join(' ');
    expect.soft(reference, command).toMatch(new RegExp(`(egsa |\`)${words.join(' ')}\\b`));
    const missing = options.filter((option) => !named.has(option));
    expect.soft(missing, command).toEqual([]);
  }
});
