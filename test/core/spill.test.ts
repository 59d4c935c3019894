import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Spill } from '../../core/spill/spill.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

function openSpill(folder, options) {
  const spill = new Spill(folder, options);
  onTestFinished(() => spill.close());
  return spill;
}

test('buckets hold what plain arrays hold, in a file without a name', () => {
  const folder = scratchFolder();
  for (let seed = 1; seed <= 20; seed++) {
    const random = seededRandom(7919 * seed);
    const spill = openSpill(folder, { firstExtentBytes: 1 + random(9) });
    const arrays = [[], [], [], []];
    for (let step = 0; step < 60; step++) {
      const bucket = random(3);
      const array = arrays[bucket];
      const bytes = Uint8Array.from({ length: random(40) }, () => 1 + random(255));
      const position = random(2) ? array.length : random(array.length + 100);
      if (position === array.length) spill.append(bucket, bytes);
      else spill.write(bucket, bytes, position);
      bytes.forEach((byte, at) => (array[position + at] = byte));
      const start = random(array.length + 5);
      const count = spill.read(bucket, bytes, start);
      const expected = Array.from(array.slice(start, start + bytes.length), (byte) => byte ?? 0);
      expect([...bytes.subarray(0, count)]).toEqual(expected);
    }
    for (const [bucket, array] of arrays.entries()) {
      const pieces = Array.from(spill.pieces(bucket, new Uint8Array(7)), (piece) => [...piece]);
      expect(pieces.flat()).toEqual(Array.from(array, (byte) => byte ?? 0));
    }
    expect(fs.readdirSync(folder)).toEqual([]);
  }
});

test('a bucket goes past 2^32 bytes, and is empty once the spill is closed', () => {
  const spill = openSpill(scratchFolder());
  spill.write(1, Uint8Array.of(1, 2, 3), 2 ** 32 - 1);
  const bytes = new Uint8Array(8).fill(9);
  expect(spill.read(1, bytes, 2 ** 32 - 2)).toBe(4);
  expect([...bytes]).toEqual([0, 1, 2, 3, 9, 9, 9, 9]);
  spill.close();
  expect(spill.size(1)).toBe(0);
});
