import fs from 'node:fs';
import { join } from 'node:path';
import tmp from 'tmp';
import { expect } from 'vitest';
import { buildTuned } from '../../src/build/build.js';
import { encodeRows, naiveRows } from './oracle.js';

/** Thresholds at which inputs of a few hundred symbols refill, spill, evict and sweep. */
export const TINY_THRESHOLDS = {
  runBufferBytes: 128,
  sweepBytes: 1024,
  spillBytes: 8,
  waitingRows: 1500,
  matchSlotBits: 7,
  matchShift: 2,
  blockShift: 3,
  longBlockShift: 6,
  chunkShift: 4,
  blockCacheBytes: 256,
  openFiles: 2,
};

/** Builds strings or byte arrays, on this thread unless `tuning` says otherwise. */
export async function buildRows(collection, options = {}, tuning = {}) {
  const folder = tmp.dirSync({ prefix: 'egsa-test', unsafeCleanup: true });
  try {
    const input = collection.map((seq) => ({ seq: Buffer.from(seq, 'latin1') }));
    const stats = await buildTuned(
      { input, output: folder.name, keepCase: true, memory: '256M', threads: 2, ...options },
      { inProcess: true, ...tuning },
    );
    return { bytes: fs.readFileSync(join(folder.name, 'index.gesa')), stats };
  } finally {
    folder.removeCallback();
  }
}

/** Checks a build against the oracle, and returns its statistics. */
export async function expectExact(collection, options = {}, tuning = {}) {
  const { bytes, stats } = await buildRows(collection, options, tuning);
  const expected = encodeRows(naiveRows(collection));
  if (!bytes.equals(expected)) {
    const row = Math.floor(expected.findIndex((byte, at) => byte !== bytes[at]) / 13);
    const show = (rows) => rows.subarray(13 * row, 13 * row + 13).toString('hex');
    const given = JSON.stringify({ collection, options, tuning }).slice(0, 2000);
    expect.fail(`row ${row} is ${show(bytes)}, not ${show(expected)}, for ${given}`);
  }
  return stats;
}
