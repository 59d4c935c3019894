import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFile } from '../../core/files.js';
import { readSegments } from '../../core/run-file.js';
import { setUpPhase1 } from './harness.js';

/** The run of one sequence, decoded by the description in `core/kernels/record.ts`. */
async function readRun(sequence, prefixLength) {
  const text = Buffer.from(`${sequence}\0`);
  const slices = () => [{ start: '', band: 0 }];
  const { folder, alphabet, builder } = await setUpPhase1(text, { slices, prefixLength });
  const path = join(folder, 'run');
  builder.writeRuns([{ start: 0, length: text.length, firstSequence: 0, firstOffset: 0 }], [path]);
  const [[header, segment]] = withFile(path, 'r', (file) => [...readSegments(file, 1, 1, 0)]);

  const bytes = fs.readFileSync(path);
  let at = segment.byteOffset;
  const part = (bits) => {
    const field = Buffer.from(bytes.subarray(at, (at += Math.ceil(bits / 8))));
    return [...field.reverse()].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  };
  const show = (byte) => (byte === 0 ? '$' : String.fromCharCode(byte));
  const { codeBits, symbolBits } = alphabet;
  return Array.from({ length: segment.rowCount }, () => {
    const identity = part(codeBits + header.offsetBits);
    const place = part(header.lcpBits);
    const codes = part(prefixLength * symbolBits).match(new RegExp(`.{${symbolBits}}`, 'g'));
    return {
      offset: parseInt(identity.slice(0, -codeBits), 2),
      lcp: parseInt(place, 2),
      bwt: show(alphabet.symbols[parseInt(identity.slice(-codeBits), 2)]),
      pre: codes
        .slice(0, prefixLength)
        .map((code) => show(alphabet.packedSymbols[parseInt(code, 2)]))
        .join(''),
    };
  });
}

test('GATAGA gives the published SA, LCP, BWT and PRE', async () => {
  const rows = await readRun('GATAGA', 3);
  expect(rows.map((row) => row.offset)).toEqual([6, 5, 3, 1, 4, 0, 2]);
  expect(rows.map((row) => row.lcp)).toEqual([0, 0, 1, 1, 0, 2, 0]);
  expect(rows.map((row) => row.bwt).join('')).toBe('AGTGA$A');
  expect(rows.map((row) => row.pre).join(' ')).toBe('$$$ A$$ GA$ TAG GA$ TAG TAG');
});

test.each([2, 25])(
  'a PRE of %d starts at the first symbol that no row above gave',
  async (length) => {
    const sequence = `${'CATTAGGATC'.repeat(9)}G${'CATTAGGATC'.repeat(3)}`;
    let start = 0;
    let laggingCount = 0;
    for (const [index, { offset, lcp, pre }] of (await readRun(sequence, length)).entries()) {
      start = index === 0 ? 0 : Math.min(lcp, start + length);
      laggingCount += Number(start < lcp);
      expect(pre).toBe(
        sequence
          .slice(offset + start)
          .slice(0, length)
          .padEnd(length, '$'),
      );
    }
    expect(laggingCount).toBeGreaterThan(0);
  },
);
