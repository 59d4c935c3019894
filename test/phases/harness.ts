// Drives the phases without a job, so that a test can place a tiny text anywhere.
import fs from 'node:fs';
import { join } from 'node:path';
import { Alphabet } from '../../core/text/alphabet.js';
import { loadChecksums } from '../../core/files/checksum.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { scratchFolder } from '../support/scratch.js';

export const WORK_BYTES = 12 << 20;
export const POSITION_BITS = 10;

/** Writes `text` at position `base` of a sparse file, and readies phase 1 at `address` in memory. */
export async function setUpPhase1(text, { base = 0, address = 0, slices, prefixLength }) {
  await loadChecksums();
  const folder = scratchFolder();
  const textPath = join(folder, 'text');
  const fd = fs.openSync(textPath, 'w');
  fs.writeSync(fd, text, 0, text.length, base);
  fs.closeSync(fd);

  const counts = Array(256).fill(0);
  for (const byte of text) counts[byte]++;
  const alphabet = new Alphabet(counts);
  const region = createRegion(address + WORK_BYTES);
  const arena = () =>
    new Arena({ ...region, start: region.start + address, byteCount: WORK_BYTES });
  const builder = new RunBuilder(arena(), {
    textPath,
    alphabet,
    sorter: await importSorter('sais'),
    capacity: text.length,
    slices: slices(alphabet),
    prefixLength,
    positionBits: POSITION_BITS,
    bwtOnly: false,
  });
  return { folder, alphabet, arena, builder };
}
