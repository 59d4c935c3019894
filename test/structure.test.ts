// The shape that docs/architecture.md describes. ESLint holds the order of the layers.
import fs from 'node:fs';
import { dirname, join, normalize } from 'node:path/posix';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PRODUCT = ['src', 'phrases', 'phase1', 'phase2', 'core'];

const read = (path) => fs.readFileSync(`${ROOT}/${path}`, 'utf8');

/** The files in folders, and in their subfolders. */
function filesIn(...folders) {
  return folders
    .filter((folder) => fs.existsSync(`${ROOT}/${folder}`))
    .flatMap((folder) =>
      fs
        .readdirSync(`${ROOT}/${folder}`, { withFileTypes: true })
        .flatMap((entry) =>
          entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
        ),
    );
}

const sourcesIn = (...folders) => filesIn(...folders).filter((path) => path.endsWith('.ts'));
const withoutComments = (code) => code.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '');

test('no folder has more than 20 files', () => {
  const counts = new Map();
  for (const path of filesIn(...PRODUCT, 'bench', 'docs', 'fixtures', 'scripts', 'test')) {
    counts.set(dirname(path), (counts.get(dirname(path)) ?? 0) + 1);
  }
  expect(counts.size).toBeGreaterThan(50);
  expect([...counts].filter(([, count]) => count > 20)).toEqual([]);
});

test('no two folders import each other, not even by way of others', () => {
  const imported = new Map();
  for (const path of sourcesIn(...PRODUCT, 'bench')) {
    const folder = dirname(path);
    if (!imported.has(folder)) imported.set(folder, new Set());
    for (const [, target] of read(path).matchAll(/(?:from |import\()'(\.[^']*)'/g)) {
      const other = dirname(normalize(join(folder, target)));
      if (other !== folder) imported.get(folder).add(other);
    }
  }
  expect(imported.get('src/finders')).toContain('src/scan');
  const cycles = [];
  const seen = new Set();
  function visit(folder, way) {
    if (way.includes(folder)) cycles.push([...way.slice(way.indexOf(folder)), folder].join(' > '));
    if (seen.has(folder)) return;
    seen.add(folder);
    for (const other of imported.get(folder) ?? []) visit(other, [...way, folder]);
  }
  for (const folder of imported.keys()) visit(folder, []);
  expect(cycles).toEqual([]);
});

test('kernels have at most 60 module globals, and those that scan or print have none', () => {
  const globalsIn = (...folders) =>
    sourcesIn(...folders)
      .filter((path) => path.includes('/kernels/'))
      .flatMap((path) =>
        Array.from(
          read(path).matchAll(/^(?:(?:export )?(?:let|var)| +static(?! readonly)) (\w+) *[:=;]/gm),
          ([, name]) => `${path}: ${name}`,
        ),
      );
  const all = globalsIn(...PRODUCT);
  expect(all.length, all.join('\n')).toBeLessThanOrEqual(60);
  const reading = ['finders', 'report', 'scan', 'text-order', 'print', 'store'];
  expect(globalsIn(...reading.map((name) => `src/${name}`))).toEqual([]);
});

test("only the store, and what writes or exports an index, knows its files and a row's bytes", () => {
  const fileNames = /index\.gesa|text\.bin|sequences\.bin|names\.txt|manifest\.json/;
  const layouts = /\b(DATA_FILES|MANIFEST_FILE|ENTRY_FIELDS|SEQUENCE_ENTRY_BYTES|RowCodec)\b/;
  const knowing = sourcesIn(...PRODUCT).filter((path) =>
    [fileNames, layouts].some((pattern) => pattern.test(withoutComments(read(path)))),
  );
  expect(knowing).toContain('src/store/manifest.ts');
  const writers = ['src/input/parser/', 'src/job/targets/', 'src/job/stored/'];
  const allowed = ['src/store/', 'src/export/', ...writers];
  expect(knowing.filter((path) => !allowed.some((start) => path.startsWith(start)))).toEqual([]);
});

test("only what builds an index, or must not overwrite one, asks for its files' paths", () => {
  const asking = sourcesIn('src').filter((path) => /\b(collection|index)Paths\(/.test(read(path)));
  const building = ['src/builder/', 'src/tasks/', 'src/input/', 'src/sorter-bench/'];
  const guarding = ['src/export/drafts.ts'];
  const allowed = ['src/store/', ...building, ...guarding];
  expect(asking).toContain('src/builder/planning.ts');
  expect(asking.filter((path) => !allowed.some((start) => path.startsWith(start)))).toEqual([]);
});
