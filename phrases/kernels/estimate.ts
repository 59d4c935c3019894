/**
 * Estimates the dictionary for many phrase lengths from one cutting. The triggers of a longer length
 * are among those of a shorter, so its phrases are the shorter ones joined.
 *
 * Distinct phrases are counted by *threshold sampling* (Duffield, Lund and Thorup): a phrase is in
 * the sample if its hash, as a fraction, is below its rows over `weight`. It then stands for that many
 * rows, or for its own if those are more. So all copies of a phrase share one fate, and a long phrase is
 * never missed. `weight` doubles whenever the sample is full.
 */
import { beside, create, createSlots } from '../../core/kernels/memory';
import { Slots } from '../../core/kernels/slots';
import { Cut, mix } from './cut';

const BINS_PER_OCTAVE = 64;

/** The phrases of one length. */
@unmanaged
export class Level {
  threshold: u32;
  windowLength: u32;
  /** The shorter phrases that have been joined so far: their hash, and their length but for a window. */
  openHash: u64;
  openLength: u32;

  /** A hash table with linear probing. An empty slot has the length 0, and a phrase's is its rows. */
  sample: Cut;
  spare: Cut;
  slotCount: i32;
  sampledCount: i32;
  /** `weight` is 2 to this power. */
  weightShift: u32;
}

/** `slotCount` is a power of two. `spare` is room for as many cuts, which levels may share. */
export function createLevel(threshold: f64, windowLength: u32, slotCount: i32, spare: Cut): Level {
  const level = create<Level>();
  level.threshold = <u32>threshold;
  level.windowLength = windowLength;
  level.sample = create<Cut>(slotCount);
  level.spare = spare;
  level.slotCount = slotCount;
  return level;
}

/** Joins shorter phrases into those of the level, in place, and returns how many have ended. */
export function joinCuts(level: Level, cuts: Cut, count: i32): i32 {
  const threshold = level.threshold;
  const windowLength = level.windowLength;
  let hash = level.openHash;
  let length = level.openLength;
  let joinedCount = 0;
  for (let index = 0; index < count; index++) {
    const cut = beside(cuts, index);
    const joined = beside(cuts, joinedCount);
    const ends = cut.trigger <= threshold;
    hash = mix(hash, cut.hash);
    length += cut.length;
    joined.trigger = cut.trigger;
    joined.hash = hash;
    joined.length = length;
    joinedCount += i32(ends);
    hash = select<u64>(0, hash, ends);
    length = select<u32>(0, length - windowLength, ends);
  }
  level.openHash = hash;
  level.openLength = length;
  return joinedCount;
}

export function sampleCuts(level: Level, cuts: Cut, count: i32): void {
  for (let index = 0; index < count; index++) {
    const cut = beside(cuts, index);
    if (!isSampled(level, cut.hash, cut.length + 1)) continue;
    insert(level, cut.hash, cut.length + 1);
    while (2 * level.sampledCount > level.slotCount) thinOut(level);
  }
}

function isSampled(level: Level, hash: u64, rowCount: u32): bool {
  return (hash >> 1) >> (63 - level.weightShift) < <u64>rowCount;
}

function insert(level: Level, hash: u64, rowCount: u32): void {
  const mask = level.slotCount - 1;
  // The top bits have chosen the phrase, and the lowest are not well mixed.
  let slot = (<i32>(hash >> 12)) & mask;
  for (; beside(level.sample, slot).length != 0; slot = (slot + 1) & mask) {
    if (beside(level.sample, slot).hash == hash) return;
  }
  beside(level.sample, slot).hash = hash;
  beside(level.sample, slot).length = rowCount;
  level.sampledCount++;
}

function thinOut(level: Level): void {
  const byteCount = level.slotCount * offsetof<Cut>();
  memory.copy(changetype<usize>(level.spare), changetype<usize>(level.sample), byteCount);
  memory.fill(changetype<usize>(level.sample), 0, byteCount);
  level.sampledCount = 0;
  level.weightShift++;
  for (let slot = 0; slot < level.slotCount; slot++) {
    const phrase = beside(level.spare, slot);
    if (isSampled(level, phrase.hash, phrase.length)) insert(level, phrase.hash, phrase.length);
  }
}

/** The dictionary's rows, or with `countsPhrases` its phrases. */
export function estimateSize(level: Level, countsPhrases: bool): f64 {
  const weight = <f64>((<u64>1) << level.weightShift);
  let sum: f64 = 0;
  for (let slot = 0; slot < level.slotCount; slot++) {
    const rowCount = <f64>beside(level.sample, slot).length;
    if (rowCount > 0) sum += max(weight, rowCount) / (countsPhrases ? rowCount : 1);
  }
  return sum;
}

/** A histogram of the cuts' triggers, in bins that are as wide as a fixed share of their values. */
export function createTally(): Slots<u64> {
  const tally = createSlots<u64>(binOf(u32.MAX_VALUE) + 1);
  tally.clear(binOf(u32.MAX_VALUE) + 1);
  return tally;
}

/** The exponent of a value as a float, and the first bits of its fraction. */
function binOf(trigger: u32): i32 {
  const bits = reinterpret<u64>(<f64>trigger + 1) - reinterpret<u64>(<f64>1);
  return <i32>(bits >> (52 - ctz(BINS_PER_OCTAVE)));
}

export function tallyCuts(tally: Slots<u64>, cuts: Cut, count: i32): void {
  for (let index = 0; index < count; index++) tally[binOf(beside(cuts, index).trigger)] += 1;
}

/** The occurrences that a threshold leaves, or up to a bin more. */
export function countOccurrences(tally: Slots<u64>, threshold: f64): f64 {
  let count: u64 = 0;
  for (let bin = binOf(<u32>threshold); bin >= 0; bin--) count += tally[bin];
  return <f64>count;
}
