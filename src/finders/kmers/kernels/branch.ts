/**
 * The pigeonhole principle, again and again. A *branch* is a set of pairs of k-mers, told by where they differ:
 * nowhere among its *matched* positions, at least once in each of its *owed* sets of positions, and in any way
 * among the *free* ones. To *split* it is to choose some positions: a pair either agrees on all of them, or owes
 * a mismatch there. So each pair is in exactly one of the two new branches, and is counted once.
 */
import { take } from '../../../../core/kernels/memory';
import { Slots, bitsFor } from '../../../../core/kernels/slots';
import { MAX_MISMATCHES } from './constants';
import { wordsFor } from './planes';

/** The masks that follow a `Branch`, each with a bit for every position. */
const MATCHED = 0;
const FREE = 1;
const OWED = 2;
const MASK_COUNT = OWED + MAX_MISMATCHES;

/** Branches lie on a stack. One may use all that follow it. */
@unmanaged
export class Branch {
  /** Of a mask. */
  wordCount: i32;
  /** The most mismatches in a pair. */
  mismatches: u16;
  owedCount: u16;

  @inline get matched(): Slots<u64> {
    return this.mask(MATCHED);
  }

  @inline get free(): Slots<u64> {
    return this.mask(FREE);
  }

  @inline owed(index: i32): Slots<u64> {
    return this.mask(OWED + index);
  }

  @inline mask(index: i32): Slots<u64> {
    return Slots.at<u64>(changetype<usize>(this) + offsetof<Branch>()).from(index * this.wordCount);
  }

  @inline get next(): Branch {
    return changetype<Branch>(this.mask(MASK_COUNT));
  }
}

/**
 * A split takes a third or more of the free positions, or halves an owed set. Half of such a set can become
 * free again, once for each bit of k. A level of the search takes two branches.
 */
export function createBranches(k: i32, mismatches: i32): Branch {
  const bits = bitsFor(k);
  const branchCount = 2 * (bits * bits + 8 * bits + 10);
  const branchBytes = offsetof<Branch>() + 8 * MASK_COUNT * wordsFor(k);
  const branch = changetype<Branch>(take(<f64>branchCount * <f64>branchBytes, false));
  branch.wordCount = wordsFor(k);
  branch.mismatches = <u16>mismatches;
  return branch;
}

/** Makes it the pairs whose first equal seed is number `seed`. */
export function startBranch(branch: Branch, k: i32, seedLength: i32, seed: i32): void {
  branch.matched.clear(MASK_COUNT * branch.wordCount);
  for (let at = 0; at < k; at++) branch.free[at >> 6] |= (<u64>1) << at;
  for (let index = 0; index < seed; index++) moveBits(branch.free, branch.owed(index), seedLength);
  moveBits(branch.free, branch.matched, seedLength);
  branch.owedCount = <u16>seed;
}

/** Copies it to the next place of the stack. */
export function pushBranch(branch: Branch): Branch {
  const next = branch.next;
  const wordCount = 1 + MASK_COUNT * branch.wordCount;
  const source = changetype<Slots<u64>>(branch);
  for (let word = 0; word < wordCount; word++) changetype<Slots<u64>>(next)[word] = source[word];
  return next;
}

export function nextBranch(branch: Branch): Branch {
  return branch.next;
}

/** If not, k-mers that agree on the matched positions can differ only in the one or two owed ones. */
export function canSplit(branch: Branch): bool {
  let count = countBits(branch.free, branch.wordCount);
  for (let index = 0; index < <i32>branch.owedCount; index++) {
    count += countBits(branch.owed(index), branch.wordCount) - 1;
  }
  return count > 0;
}

/**
 * The next branch of the stack becomes the pairs that agree on the chosen positions, and this one the
 * others. Returns false if there can be no others.
 */
export function splitBranch(branch: Branch): bool {
  const agreeing = pushBranch(branch);
  const wordCount = branch.wordCount;
  const freeCount = countBits(branch.free, wordCount);
  if (freeCount > 0) {
    // Of one more part than there are mismatches to spare, some part has none.
    const spare = <i32>branch.mismatches - branch.owedCount;
    const chosenCount = (freeCount + spare) / (spare + 1);
    moveBits(agreeing.free, agreeing.matched, chosenCount);
    if (spare == 0) return false;
    moveBits(branch.free, branch.owed(branch.owedCount), chosenCount);
    branch.owedCount++;
    return true;
  }
  let widest = 0;
  let size = 0;
  for (let index = 0; index < <i32>branch.owedCount; index++) {
    const count = countBits(branch.owed(index), wordCount);
    if (count > size) widest = index;
    size = max(size, count);
  }
  // The set's mismatch is not in its first half; or it is, and the second half is free.
  moveBits(agreeing.owed(widest), agreeing.matched, size >> 1);
  moveBits(branch.owed(widest), branch.free, size);
  moveBits(branch.free, branch.owed(widest), size >> 1);
  return true;
}

/** Drops the positions at which the k-mers at hand are all alike. Returns false if that leaves no pair. */
export function narrowBranch(branch: Branch, varying: Slots<u64>): bool {
  for (let index = FREE; index < OWED + <i32>branch.owedCount; index++) {
    const mask = branch.mask(index);
    for (let word = 0; word < branch.wordCount; word++) mask[word] &= varying[word];
    if (index != FREE && countBits(mask, branch.wordCount) == 0) return false;
  }
  return true;
}

function countBits(mask: Slots<u64>, wordCount: i32): i32 {
  let count = 0;
  for (let word = 0; word < wordCount; word++) count += <i32>popcnt(mask[word]);
  return count;
}

/** Moves the lowest `count` positions of a mask, which has so many, to another. */
function moveBits(from: Slots<u64>, to: Slots<u64>, count: i32): void {
  for (let word = 0; count > 0; word++) {
    let rest = from[word];
    for (; count > 0 && rest != 0; count--) rest &= rest - 1;
    to[word] |= from[word] ^ rest;
    from[word] = rest;
  }
}
