import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openIndex } from '../../src/index.js';
import { COMPACT_FILES } from '../support/compact-index.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { Store } from '../../src/store/store.js';

export const COMPACT_INDEX = [
  ...Object.values(COMPACT_FILES),
  'extras.bin',
  'manifest.json',
  'names.txt',
  'sequences.bin',
].sort();

export const manifestOf = (folder) => JSON.parse(fs.readFileSync(join(folder, 'manifest.json')));

/** The rows and the text of an index of either format, as the files of a full one have them. */
export function contentOf(folder) {
  const store = new Store(folder);
  try {
    const rows = Buffer.alloc(store.rows.count * store.rows.rowBytes);
    store.rows.read(0, store.rows.count, rows);
    return { rows, text: store.text.slice(0, store.text.length) };
  } finally {
    store.close();
  }
}

/** Holds a compact index against the oracle, with the figures in its manifest. */
export async function expectCompact(folder, collection, rows = naiveRows(collection)) {
  expect(fs.readdirSync(folder).sort()).toEqual(COMPACT_INDEX);
  const index = await openIndex(folder);
  index.close();
  const { rows: bytes, text } = contentOf(folder);
  expect(bytes.equals(encodeRows(rows, index.info.widths))).toBe(true);
  expect(text.toString('latin1')).toBe(collection.map((one) => `${one}\0`).join(''));
  expect(index.info).toMatchObject({
    compact: true,
    formatVersion: 2,
    maxLcp: rows.reduce((most, { lcp }) => Math.max(most, lcp), 0),
    meanLcp: rows.reduce((sum, { lcp }) => sum + lcp, 0) / rows.length,
  });
}
