// Runs every JavaScript example of the manual. A page's examples run in order in one folder, which
// has `genomes.fasta` and, unless the first of them builds, its index in `index`. If an example has
// `// => text` comments, those texts are exactly the lines that it prints.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { egsa } from './support/cli.js';
import { scratchFolder } from './support/scratch.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

function examplesOf(page) {
  const text = fs.readFileSync(join(ROOT, page), 'utf8');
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

const PAGES = ['README.md', ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && fs.existsSync(join(ROOT, page)))
  .filter((page) => examplesOf(page).length > 0);

test("the library's manual has examples", () => {
  expect(examplesOf('docs/library.md').length).toBeGreaterThan(10);
});

test.each(PAGES)('the examples of %s run, and print what they say', (page) => {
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
});
