import fs from 'node:fs';
import { join } from 'node:path';
import tmp from 'tmp';
import { expect } from 'vitest';
import { buildTuned } from '../../src/builder/build.js';
import { verify } from '../../src/verify/verify.js';
import { encodeRows, naiveRows } from './oracle.js';

/** Thresholds at which inputs of a few hundred symbols refill, spill, evict and have many tiles. */
export const TINY_THRESHOLDS = {
  bufferBytes: 64,
  spillBytes: 8,
  tieCapacity: 60,
  requestCapacity: 50,
  textBytes: 256,
  tileCount: 200,
  blockShift: 4,
  matchPairBits: 2,
  periodicLength: 4,
  openFiles: 2,
};

/** Builds strings or byte arrays, on this thread unless `tuning` says otherwise. */
export async function buildRows(collection, options = {}, tuning = {}, check = undefined) {
  const folder = tmp.dirSync({ prefix: 'egsa-test', unsafeCleanup: true });
  try {
    const input = collection.map((seq) => ({ seq: Buffer.from(seq, 'latin1') }));
    const stats = await buildTuned(
      { input, output: folder.name, keepCase: true, memory: '256M', threads: 2, ...options },
      { inProcess: true, ...tuning },
    );
    await check?.(folder.name);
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

/** For repeats that are too long for the oracle: `verify` checks every row. */
export async function verifiedStats(collection, options = {}, tuning = {}) {
  return (await buildRows(collection, options, tuning, verify)).stats;
}
