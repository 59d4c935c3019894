/**
 * One thread's way through a piece of the text, a block at a time.
 *
 * 1. `startPiece` turns the piece's bytes into classes.
 * 2. `rollKeys` gives each position of a block the key of the symbols that end there.
 * 3. `gather` queues the positions whose slot is taken, each with the head of its chain.
 * 4. `verify` compares each with its entry's query, and queues it again if the chain goes on.
 *
 * The queue makes the loads of one candidate independent of the last, so their cache misses overlap. It
 * also lets `scan` stop at any candidate, however many hits a block has.
 */
import { Slots } from '../../../../core/kernels/slots';
import { ANY_CODE, BLOCK_SYMBOLS, CHUNK, HIT_FIELDS, MAX_SEED_SYMBOLS, RETIRED } from './constants';
import { SEED_BITS, Query, isOwnHit, queryOf } from './query';
import { Entry, Seeds, Table, chainOf } from './table';

/** What a hit costs its reader, in comparisons. */
const HIT_WORK: u32 = 4;

@unmanaged
class Lane {
  seeds: Seeds;
  text: Slots<u8>;
  keys: Slots<u32>;
  /** Pairs of a position and an entry. */
  queue: Slots<u32>;
  /** Comparisons so far, for each query. */
  work: Slots<u32>;
  hits: Slots<i32>;
  hitCapacity: i32;
  hitCount: i32;
  /** The positions at which a seed may end, and that are still to be looked up. */
  position: i32;
  end: i32;
  /** Places in `queue`: it is read up to `queueEnd`, and written anew from its start. */
  readAt: i32;
  writeAt: i32;
  queueEnd: i32;
  /** Where `text` starts, from the start of the lane's stretch. */
  offset: i32;
  noise: u32;
}

export function setLane(
  lane: Lane,
  seeds: Seeds,
  text: Slots<u8>,
  keys: Slots<u32>,
  queue: Slots<u32>,
  work: Slots<u32>,
  hits: Slots<i32>,
  hitCapacity: i32,
): void {
  lane.seeds = seeds;
  lane.text = text;
  lane.keys = keys;
  lane.queue = queue;
  lane.work = work;
  lane.hits = hits;
  lane.hitCapacity = hitCapacity;
  lane.hitCount = lane.position = lane.end = lane.readAt = lane.writeAt = lane.queueEnd = 0;
}

/** The text has the `count` symbols from `offset` of a stretch, between margins longer than any form. */
export function startPiece(lane: Lane, offset: i32, margin: i32, count: i32): void {
  const text = lane.text;
  const classes = lane.seeds.classes;
  for (let at = 0, end = count + 2 * margin; at < end; at++) text[at] = classes[text[at]];
  lane.offset = offset - margin;
  lane.position = margin;
  lane.end = margin + count;
}

/** How many hits `scan` has left in the lane, which then forgets them. */
export function takeHits(lane: Lane): i32 {
  const count = lane.hitCount;
  lane.hitCount = 0;
  return count;
}

/** Returns whether the piece is finished. It stops sooner when the hits are full, or after `credit` comparisons. */
export function scan(lane: Lane, credit: i32): bool {
  while (credit > 0 && lane.hitCount < lane.hitCapacity) {
    if (lane.readAt < lane.queueEnd) {
      credit -= verify(lane);
    } else if (lane.writeAt > 0) {
      lane.queueEnd = lane.writeAt;
      lane.readAt = lane.writeAt = 0;
    } else if (lane.position < lane.end) {
      const count = min(BLOCK_SYMBOLS, lane.end - lane.position);
      const seeds = lane.seeds;
      rollKeys(lane, count);
      for (let index = 0; index < seeds.tableCount; index++)
        gather(lane, seeds.table(index), count);
      lane.position += count;
    } else {
      return true;
    }
  }
  return false;
}

/** A wildcard is a mismatch whatever code it gets. Random ones keep a run of N from looking like a repeat. */
function rollKeys(lane: Lane, count: i32): void {
  const text = lane.text.from(lane.position - MAX_SEED_SYMBOLS);
  const keys = lane.keys;
  const codes = lane.seeds.codes;
  const stepBits = lane.seeds.stepBits;
  let noise = lane.noise;
  let key: u32 = 0;
  for (let at = 0; at < MAX_SEED_SYMBOLS + count; at++) {
    let code: u32 = codes[text[at]];
    if (code == ANY_CODE) {
      noise = noise * 1664525 + 1013904223;
      code = noise >>> 30;
    }
    keys[at] = key = (key << stepBits) + code;
  }
  lane.noise = noise;
}

function gather(lane: Lane, table: Table, count: i32): void {
  const keys = lane.keys.from(MAX_SEED_SYMBOLS);
  const queue = lane.queue;
  const taken = table.taken;
  const multiplier = table.multiplier;
  const slotShift = table.slotShift;
  const first = lane.writeAt;
  let end = first;
  for (let at = 0; at < count; at++) {
    const slot = (keys[at] * multiplier) >>> slotShift;
    queue[end] = at;
    end += ((taken[slot >>> 5] >>> slot) & 1) << 1;
  }
  const heads = table.heads;
  const ranks = table.ranks;
  const firstStart = lane.position + 1 - table.seedLength;
  let kept = first;
  for (let from = first; from < end; from += 2) {
    const at = queue[from];
    const head = heads[chainOf(taken, ranks, (keys[at] * multiplier) >>> slotShift)];
    queue[kept] = firstStart + at;
    queue[kept + 1] = head;
    kept += i32(head != 0) << 1;
  }
  lane.writeAt = kept;
}

/** Returns the work that it did. */
function verify(lane: Lane): i32 {
  const queue = lane.queue;
  const work = lane.work;
  const text = lane.text;
  const most = lane.seeds.mismatches;
  const queueEnd = lane.queueEnd;
  let readAt = lane.readAt;
  let writeAt = lane.writeAt;
  let total = 0;
  while (readAt < queueEnd) {
    const position = queue[readAt];
    const entry = changetype<Entry>(queue[readAt + 1]);
    const next = entry.next;
    readAt += 2;
    queue[writeAt] = position;
    queue[writeAt + 1] = next;
    writeAt += i32(next != 0) << 1;

    const query = queryOf(entry.seed);
    const seedNumber = entry.seed & SEED_BITS;
    const start = position - query.seed(seedNumber).start;
    const place = text.addressOf(start);
    // A form is at least two chunks long, which spares most queries a branch that goes either way.
    let count: i32 = popcnt(
      query.mismatchBits(place, 0) | (query.mismatchBits(place, CHUNK) << 16),
    );
    let spent: u32 = 1;
    for (let at = 2 * CHUNK; at < query.length && count <= most; at += CHUNK, spent++) {
      count += popcnt(query.mismatchBits(place, at));
    }
    total += spent;
    spent += work[query.number];
    work[query.number] = spent;
    if (count > most && spent <= query.mostWork) continue;
    if (!report(lane, query, seedNumber, start, count)) break;
  }
  lane.readAt = readAt;
  lane.writeAt = writeAt;
  return total;
}

/** Adds the hit, if it is one, or retires its query. Returns whether there is room for another. */
function report(lane: Lane, query: Query, seedNumber: i32, start: i32, mismatches: i32): bool {
  if (query.seedCount == 0) return true;
  if (lane.work[query.number] > query.mostWork) {
    query.seedCount = 0;
    mismatches = RETIRED;
  } else if (!isOwnHit(query, seedNumber, lane.text.addressOf(start))) {
    return true;
  }
  lane.work[query.number] += HIT_WORK;
  const hit = lane.hits.from(HIT_FIELDS * lane.hitCount);
  hit[0] = query.number;
  hit[1] = mismatches;
  hit[2] = start + lane.offset;
  return ++lane.hitCount < lane.hitCapacity;
}
