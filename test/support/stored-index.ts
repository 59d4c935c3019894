// Writes an index as docs/format.md describes it, from the oracle's rows and without `build`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { formatChecksum, loadChecksums, sumBlocks } from '../../core/files/checksum.js';
import { COMPACT_FILES, compactOf } from './compact-index.js';
import { encodeRows, naiveRows } from './oracle.js';
import { scratchFolder } from './scratch.js';

await loadChecksums();

const FILES = {
  rows: 'index.gesa',
  text: 'text.bin',
  sequences: 'sequences.bin',
  names: 'names.txt',
  extras: 'extras.bin',
  ...COMPACT_FILES,
};

/** vitest.config.js runs the tests of the finders and the queries once more, with this set. */
const IS_COMPACT = process.env.EGSA_STORE === 'compact';

/** For a test of a full index's own files, or of how they are read. */
export const fullTest = test.skipIf(IS_COMPACT);

/** Short phrases, which vary with the collection. */
function cuttingFor(rowCount) {
  const spacing = [1, 2, 7, 64, 512][rowCount % 5];
  return {
    windowLength: 1 + (rowCount % 4),
    phraseLength: 3,
    salt: (rowCount % 7) * 2 ** 29,
    spacing,
  };
}

const digest = (bytes) => ({ bytes: bytes.length, checksum: formatChecksum(sumBlocks(bytes, 0)) });
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);

/**
 * Checksums and LCP figures match `rows`, even when those are not the collection's. `compact` is true, or
 * the cutting and the spacing.
 */
export function writeIndex(collection, options = {}) {
  const {
    folder = scratchFolder(),
    rows = naiveRows(collection),
    widths = { sequence: 4, offset: 4, lcp: 4 },
    names = collection.map((_, sequence) => `s${sequence}`),
    compact = IS_COMPACT && !options.rows,
  } = options;
  const texts = collection.map((sequence) => Buffer.from(`${sequence}\0`, 'latin1'));
  const lines = names.map((name) => Buffer.concat([Buffer.from(name), Buffer.from('\n')]));
  const table = new BigUint64Array(2 * collection.length + 2);
  texts.forEach((text, sequence) => {
    table[2 * sequence + 2] = table[2 * sequence] + BigInt(text.length);
    table[2 * sequence + 3] = table[2 * sequence + 1] + BigInt(lines[sequence].length);
  });
  const contents = {
    rows: encodeRows(rows, widths),
    text: Buffer.concat(texts),
    sequences: Buffer.from(table.buffer),
    names: Buffer.concat(lines),
  };
  const symbolCounts = Array(256).fill(0);
  for (const byte of contents.text) symbolCounts[byte]++;
  const manifest = {
    format: 'egsa',
    formatVersion: 1,
    sequenceCount: collection.length,
    rowCount: rows.length,
    longestSequence: largest(collection.map((sequence) => sequence.length)),
    symbolCounts,
    caseFolded: false,
    bothStrands: false,
    sources: [
      { name: 'in.txt', format: 'text', firstSequence: 0, sequenceCount: collection.length },
    ],
    widths,
    maxLcp: largest(rows.map((row) => row.lcp)),
    meanLcp: rows.reduce((sum, row) => sum + row.lcp, 0) / rows.length,
    files: {},
    options: { format: null, keepCase: false, bothStrands: false, maxSequences: null, widths: '' },
    inputs: [],
    seconds: { ingest: 0, phase1: 0, phase2: 0, total: 0 },
  };
  const write = (files) =>
    Object.fromEntries(
      Object.entries(files).map(([key, bytes]) => {
        writeFileSync(join(folder, FILES[key]), bytes);
        return [key, digest(bytes)];
      }),
    );
  if (compact) {
    const made = compactOf(collection, rows, compact === true ? cuttingFor(rows.length) : compact);
    const { text, sequences, names } = contents;
    manifest.formatVersion = 2;
    manifest.files = {
      text: digest(text),
      ...write({ sequences, names, extras: Buffer.alloc(0) }),
    };
    manifest.compact = { ...made.compact, files: write(made.contents) };
  } else {
    manifest.files = write(contents);
  }
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest));
  return folder;
}

export function editManifest(folder, edit) {
  const path = join(folder, 'manifest.json');
  const manifest = JSON.parse(readFileSync(path, 'utf8'));
  edit(manifest);
  writeFileSync(path, JSON.stringify(manifest));
}

/** Changes a data file's bytes in place. With `reseal`, its checksum is made to match. */
export function editFile(folder, key, edit, { reseal = false } = {}) {
  const bytes = readFileSync(join(folder, FILES[key]));
  edit(bytes);
  writeFileSync(join(folder, FILES[key]), bytes);
  if (!reseal) return;
  editManifest(folder, (manifest) => {
    (key in COMPACT_FILES ? manifest.compact : manifest).files[key] = digest(bytes);
  });
}
