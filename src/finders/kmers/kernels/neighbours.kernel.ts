/** The loops over the records of `flanks.ts`: into buckets, from a bucket into the table, and out as terms. */
import { Slots } from '../../../../core/kernels/slots';
import { Stream } from '../../../../core/kernels/streams';
import { sendTerm } from '../../../text-order/kernels/sums';
import { Branch } from './branch';
import { Reading } from './constants';
import { FLAG_BITS, Flanks, IS_FORWARD } from './flanks';
import { KmerTable, choose, hashKmer } from './kmer-table';
import { Planes, wordsFor } from './planes';

export {
  canSplit,
  createBranches,
  nextBranch,
  pushBranch,
  splitBranch,
  startBranch,
} from './branch';
export { IS_FORWARD, createFlanks, flagSeeds } from './flanks';
export { clearTable, createTable, tableBytesPerKmer } from './kmer-table';
export { ITEM_BYTES, countNeighbours, createSearch } from './pairs';
export { createPlanes, packPlanes } from './planes';

const RECORDS_PER_PAUSE = 1 << 14;

/** Writes the record at hand to the bucket of its k-mer's matched positions. */
function route(
  flanks: Flanks,
  seed: i32,
  branch: Branch,
  salt: i32,
  buckets: Stream,
  bucketCount: i32,
): void {
  const kmer = flanks.extract(seed);
  const hash = hashKmer(kmer, branch.matched, flanks.planeCount, branch.wordCount, salt);
  flanks.write(buckets.at(choose(hash, bucketCount)));
}

/** Makes the records of consecutive positions. `text` starts with the first one's flanks, and `branch` is that of seed 0. */
export function sendRecords(
  flanks: Flanks,
  flags: Slots<u32>,
  count: i32,
  position: f64,
  text: Planes,
  branch: Branch,
  buckets: Stream,
  bucketCount: i32,
): void {
  const first = <u64>position;
  for (let at = 0; at < count; at++) {
    if (flags[at] == 0) continue;
    flanks.header = ((first + at) << FLAG_BITS) | flags[at];
    text.copy(at, wordsFor(flanks.length), flanks.words);
    route(flanks, 0, branch, 1, buckets, bucketCount);
  }
}

/** Sends a bucket's records on to smaller ones. Each `depth`, from 0, has another hash. */
export function spreadRecords(
  flanks: Flanks,
  records: Stream,
  seed: i32,
  branch: Branch,
  depth: i32,
  buckets: Stream,
  bucketCount: i32,
): Reading {
  for (let left = RECORDS_PER_PAUSE; left > 0; left--) {
    if (!records.hasMore()) return Reading.Ended;
    flanks.read(records);
    if (flanks.hasKmer(seed)) route(flanks, seed, branch, 2 + depth, buckets, bucketCount);
  }
  return Reading.Paused;
}

export function loadRecords(flanks: Flanks, records: Stream, seed: i32, table: KmerTable): Reading {
  for (let left = RECORDS_PER_PAUSE; left > 0; left--) {
    if (!records.hasMore()) return Reading.Ended;
    flanks.read(records);
    if (!flanks.hasKmer(seed)) continue;
    const entry = table.find(flanks.extract(seed));
    if (!entry) return Reading.Overflowed;
    entry.occurrences++;
  }
  return Reading.Paused;
}

/** Reads the loaded records again, and sends their k-mers' neighbours to their positions on the forward strand. */
export function sendNeighbours(
  flanks: Flanks,
  records: Stream,
  seed: i32,
  table: KmerTable,
  sums: Stream,
  bucketShift: i32,
): Reading {
  for (let left = RECORDS_PER_PAUSE; left > 0; left--) {
    if (!records.hasMore()) return Reading.Ended;
    flanks.read(records);
    if (!flanks.hasKmer(seed) || (flanks.header & IS_FORWARD) == 0) continue;
    const entry = table.find(flanks.extract(seed));
    if (entry && entry.neighbours > 0) {
      sendTerm(sums, bucketShift, flanks.positionOf(seed), entry.neighbours);
    }
  }
  return Reading.Paused;
}
