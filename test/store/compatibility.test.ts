// Each test/store/format-N was written by the first release of that format. Never rebuild one.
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

test('an index of format 2 opens and verifies', async () => {
  const folder = fileURLToPath(new URL('format-2', import.meta.url));
  const genome = 'GATTACACCGTAGGCTTAACGGATCCATGCAAGTCTGACCTAGNNNNNTTGCAGTCAGGATATCGCGAATTGTCA';
  const copies = [
    ...Array(11).fill(genome),
    genome.replace('GGATCC', 'GGTTCC'),
    '',
    genome.slice(9),
  ];
  const index = await openIndex(folder);
  onTestFinished(() => index.close());
  const rows = naiveRows(copies);
  expect(index.info).toMatchObject({ formatVersion: 2, compact: true, rows: rows.length });
  expect(rows.map((_, row) => index.row(row))).toEqual(rows);
  expect(copies.map((_, sequence) => String(index.text(sequence)))).toEqual(copies);
  expect(index.name(13)).toBe('copy13');
  expect(await verify(folder)).toEqual(index.info);
});
