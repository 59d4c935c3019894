import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findChunks, writeBuckets } from '../../core/spill/bucket-file.js';
import { BLOCK_BYTES, loadChecksums } from '../../core/files/checksum.js';
import { withFile } from '../../core/files/files.js';
import { createRegion } from '../../core/runtime/kernel.js';
import { Steps } from '../../core/spill/steps.js';
import { scratchFolder } from '../support/scratch.js';

test('a table of chunks outgrows the addresses that were first reserved for it', async () => {
  await loadChecksums();
  const path = join(scratchFolder(), 'buckets');
  const byte = new Uint8Array(1);
  writeBuckets(path, new Uint8Array(BLOCK_BYTES), (writer) => {
    for (let at = 0; at < 600_000; at++) writer.append(at % 3, byte);
  });
  const chunks = withFile(path, 'r', (file) => Array.from(findChunks(file, 0, 3)(1)));
  expect(chunks).toHaveLength(400_000);
  expect(chunks.every((value, at) => value === (at % 2 ? 1 : 1.5 * at + 1))).toBe(true);
});

test('the tables of a step hold until it ends, and later steps use their memory again', async () => {
  await loadChecksums();
  const folder = scratchFolder();
  const chunkCounts = [2, 50, 3000, 7];
  const paths = chunkCounts.map((count) => {
    const path = join(folder, `${count}`);
    writeBuckets(path, new Uint8Array(BLOCK_BYTES), (writer) => {
      for (let at = 0; at < 2 * count; at++) writer.append(at % 2, new Uint8Array(count));
    });
    return path;
  });
  const expected = chunkCounts.map((count) =>
    Array.from({ length: count }, (_, chunk) => [(2 * chunk + 1) * count, count]).flat(),
  );
  const steps = new Steps(createRegion(1024), { bufferBytes: 1, openFiles: 2 });
  const buffers = Array.from({ length: 10 }, () =>
    steps.step(() => {
      const files = steps.open(paths);
      const tables = paths.map((_, at) => steps.findChunks(files, at, 0, 2)(1));
      expect(tables.map((table) => Array.from(table))).toEqual(expected);
      return tables.map((table) => (table as Float64Array).buffer);
    }),
  );
  expect(new Set(buffers.slice(2).flat()).size).toBe(1);
});
