// test/store/format-1 was written by the first release. Never rebuild it: add a folder per format.
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { openIndex, verify } from '../../src/index.js';
import { naiveRows } from '../support/oracle.js';

const FOLDER = fileURLToPath(new URL('format-1', import.meta.url));
const SEQUENCES = ['GATAGA', 'TAGAGA', '', 'ACGTNNAC'];

test('an index of format 1 opens and verifies', async () => {
  const index = await openIndex(FOLDER);
  onTestFinished(() => index.close());
  const rows = naiveRows(SEQUENCES);
  expect(index.info).toMatchObject({ formatVersion: 1, sequences: 4, rows: rows.length });
  expect(rows.map((_, row) => index.row(row))).toEqual(rows);
  expect(SEQUENCES.map((_, sequence) => String(index.text(sequence)))).toEqual(SEQUENCES);
  expect(SEQUENCES.map((_, sequence) => index.name(sequence))).toEqual([
    'one',
    'two',
    'empty',
    '3',
  ]);
  expect(await verify(FOLDER)).toEqual(index.info);
});
