import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFile } from '../../core/files/files.js';
import { readSections } from '../../core/records/run-file.js';
import { POSITION_BITS, setUpPhase1 } from './harness.js';

/** The run of one sequence, decoded by the description in `core/kernels/record.ts`. */
async function readRun(sequence, prefixLength) {
  const text = Buffer.from(`${sequence}\0`);
  const slices = () => [{ start: '', band: 0 }];
  const { folder, alphabet, builder } = await setUpPhase1(text, { slices, prefixLength });
  const paths = ['keys', 'band'].map((name) => join(folder, name));
  builder().writeRuns([{ start: 0, length: text.length, firstSequence: 0, firstOffset: 0 }], paths);
  const [[header]] = withFile(paths[1], 'r', (file) => readSections(file, 1, 1, 0));
  let [keys, identities] = paths.map((path) => fs.readFileSync(path));

  const bitsOf = (bytes) =>
    [...bytes]
      .reverse()
      .map((byte) => byte.toString(2).padStart(8, '0'))
      .join('');
  const show = (bits) => String.fromCharCode(alphabet.symbols[parseInt(bits, 2)] || 36);
  const { codeBits, symbolBits } = alphabet;
  let spelled = prefixLength;
  return Array.from({ length: text.length }, () => {
    const identityBytes = Math.ceil((codeBits + header.offsetBits) / 8);
    const identity = bitsOf(identities.subarray(0, identityBytes));
    identities = identities.subarray(identityBytes);
    const placeBytes = 1 + (keys[0] & 7);
    const place = keys.readUIntLE(0, placeBytes) >> 3;
    const lcp = place >> POSITION_BITS;
    const prefixBytes = lcp < spelled ? Math.ceil((prefixLength * symbolBits) / 8) : 0;
    const codes = bitsOf(keys.subarray(placeBytes, placeBytes + prefixBytes));
    keys = keys.subarray(placeBytes + prefixBytes);
    if (prefixBytes > 0) spelled = Math.min(lcp + prefixLength, 44);
    return {
      offset: parseInt(identity.slice(0, -codeBits), 2),
      position: place % 2 ** POSITION_BITS,
      lcp,
      bwt: show(identity.slice(-codeBits)),
      pre: codes
        .match(new RegExp(`.{${symbolBits}}`, 'g'))
        ?.slice(0, prefixLength)
        .map(show)
        .join(''),
    };
  });
}

test('GATAGA gives the published SA, LCP, BWT and PRE', async () => {
  const rows = await readRun('GATAGA', 3);
  expect(rows.map((row) => row.offset)).toEqual([6, 5, 3, 1, 4, 0, 2]);
  expect(rows.map((row) => row.position)).toEqual([6, 5, 3, 1, 4, 0, 2]);
  expect(rows.map((row) => row.lcp)).toEqual([0, 0, 1, 1, 0, 2, 0]);
  expect(rows.map((row) => row.bwt).join('')).toBe('AGTGA$A');
  expect(rows.map((row) => row.pre).join(' ')).toBe('$$$ A$$ GA$ TAG GA$ TAG TAG');
});

test.each([2, 18])('a PRE of %d starts at the LCP, and a tied row has none', async (length) => {
  const sequence = `${'CATTAGGATC'.repeat(9)}G${'CATTAGGATC'.repeat(3)}`;
  const rows = await readRun(sequence, length);
  let prefix = '';
  for (const { offset, lcp, pre } of rows) {
    const suffix = sequence.slice(offset).padEnd(200, '$');
    if (pre !== undefined) prefix = (prefix.slice(0, lcp) + pre).slice(0, 44);
    expect(suffix.startsWith(prefix)).toBe(true);
  }
  expect(rows.filter(({ pre }) => pre === undefined).length).toBeGreaterThan(30);
  expect(rows.filter(({ pre }) => pre?.length === length).length).toBeGreaterThan(10);
});
