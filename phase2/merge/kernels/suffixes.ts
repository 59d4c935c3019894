/**
 * The tournament of whole suffixes, as the paper has it. It leaves no tie: where two keys do not
 * decide, it compares the text at once, from their LCP on. Neighbours in one run are never compared,
 * since their key has their LCP.
 *
 * That pays in two cases. One is that the thread holds the text, and matches are mostly short. The other
 * is that the runs' LCPs and a few long matches decide nearly everything, as in a Fibonacci string.
 * Otherwise it soon gives up (long-matches.ts), and the ties go through rounds.
 */
import {
  cutAtTerminator,
  firstSymbols,
  symbolBits,
  symbolsIn,
  wordAt,
} from '../../../core/kernels/packed';
import { MAX_DEPTH } from '../../../core/kernels/constants';
import { countEqual } from '../../../core/kernels/scan';
import { Stream } from '../../../core/kernels/streams';
import { beside, create } from '../../../core/kernels/memory';
import { WARMED_BYTES } from '../../ties/kernels/text';
import { settledEntry } from '../../ties/kernels/tie-writer';
import { Tiles } from '../../ties/kernels/tiles';
import { EXHAUSTED, createLosses, keyAfterLoss, keyOf, lcpOf } from './lcp-comparison';
import { lossFor, markEnd, tailBits, tailMask } from './lcp-comparison';
import { LongMatches, findMatch } from './long-matches';
import { Run, SuffixHead, decodeHeads } from './prefix-assembly';
import { Node, Tree, plantTree, playBelow, runnerUp } from './tree';

/** In a text that is held, so many symbols are compared before a match is looked up, which is a cache miss. */
const FIRST_SCAN = 384;
/** The heads' text is prefetched while there is a comparison for so many rows. */
const ROWS_WORTH_WARMING = 6;

@unmanaged
class Suffixes extends Tree {
  /** Takes the rows, as the order of tie-writer.ts does. */
  order: Stream;
  runBits: i32;
  matches: LongMatches;
  /** The top bits of a word that a tail has room for, in whole symbols. */
  tailSymbols: u64;
  /** The tail of a suffix that ends at its LCP, and so equals the one that its key is relative to. */
  endedTail: u64;
  isWarming: bool;
  /** Keeps the loads of `warmHeads` from being optimised away. */
  warmedSum: u32;

  /** Moves on to a run's next row, and returns its key. */
  @inline advance(run: Run): u64 {
    run.head += offsetof<SuffixHead>();
    if (run.head >= run.headsEnd) refill(this, run);
    return changetype<SuffixHead>(run.head).key;
  }

  @inline firstKey(run: i32): u64 {
    return this.advance(beside(this.runs, run));
  }

  /** Plays a head from the node `child` up to the node `last`, and leaves the winner in node 0. */
  @inline play(key: u64, run: i32, child: i32, last: i32): void {
    const winner = this.nodes;
    let index = climb(this, key, run, child >> 1, last);
    while (index >= last) {
      if (winner.key != EXHAUSTED) compareTexts(this, beside(this.nodes, index));
      index = climb(this, winner.key, winner.run, index >> 1, last);
    }
  }

  /** Writes the row of a run's head. */
  @inline write(key: u64, run: i32): void {
    const order = this.order;
    order.putVarint(settledEntry(<u32>lcpOf<u32>(key), run, this.runBits));
    order.service();
  }

  /** Where the suffix of a run's head starts in the text. */
  @inline positionOf(run: i32): i64 {
    return changetype<SuffixHead>(beside(this.runs, run).head).position;
  }
}

export function createSuffixes(
  runCount: i32,
  streams: Stream,
  prefixLength: i32,
  tiles: Tiles,
  matches: LongMatches,
  order: Stream,
): Suffixes {
  const tree = create<Suffixes>();
  plantTree(tree, runCount, streams, prefixLength, tiles);
  for (let run = 0; run < runCount; run++) beside(tree.runs, run).base = tiles.runStarts[run];
  tree.losses = createLosses<u32>();
  tree.order = order;
  tree.runBits = tiles.runBits;
  tree.matches = matches;
  tree.tailSymbols = firstSymbols(symbolsIn(tailBits<u32>()));
  tree.endedTail = keyOf<u32>(0, markEnd(0, -1)) & tailMask<u32>();
  return tree;
}

/** Begins a slice, whose runs are open. */
export function fillSuffixes(tree: Suffixes): void {
  playBelow(tree, 1);
}

/** Writes about `rowCount` rows of the slice. Returns the comparisons made. */
export function playSuffixes(tree: Suffixes, rowCount: i32): i32 {
  const winner = tree.nodes;
  const comparedBefore = tree.matches.comparisonCount;
  let winnerCount = 0;
  for (; rowCount > 0 && winner.key != EXHAUSTED; rowCount--, winnerCount++) {
    const index = winner.run;
    const run = beside(tree.runs, index);
    tree.write(winner.key, index);

    let key = tree.advance(run);
    if ((key & tailMask<u32>() & ~tree.endedTail) == 0) {
      // With no symbol in its tail, the row shares much with the winner. Rows that share more with it than
      // any other run's head does come next, as do equal ones. They leave all waiting keys as they are.
      const rival = runnerUp(tree, index) & ~tailMask<u32>();
      let count = 0;
      for (; key < rival || (key & tailMask<u32>()) == tree.endedTail; count++) {
        tree.write(key, index);
        key = tree.advance(run);
      }
      rowCount -= count;
      if (lcpOf<u32>(rival) >= MAX_DEPTH) tree.matches.sparedCount += count;
    }
    tree.play(key, index, tree.leafCount + index, 1);
  }
  const comparedCount = tree.matches.comparisonCount - comparedBefore;
  tree.isWarming = tree.matches.isHeld && comparedCount * ROWS_WORTH_WARMING > winnerCount;
  return winnerCount * tree.runBits;
}

function refill(tree: Suffixes, run: Run): void {
  decodeHeads<SuffixHead>(run);
  if (tree.isWarming) warmHeads(tree, run);
}

/** Brings the text of a run's new heads into the cache, in a loop short enough for the misses to overlap. */
function warmHeads(tree: Suffixes, run: Run): void {
  const origin = tree.matches.text.segment.origin;
  const bits = <i64>symbolBits;
  let sum = tree.warmedSum;
  for (let at = run.head; at < run.headsEnd; at += offsetof<SuffixHead>()) {
    const head = changetype<SuffixHead>(at);
    const address = <usize>((origin - (head.position + lcpOf<u32>(head.key)) * bits) >> 3);
    sum += load<u8>(address) + load<u8>(address - WARMED_BYTES);
  }
  tree.warmedSum = sum;
}

/**
 * Plays a head at the nodes from `index` up to `last`, and leaves the winner in node 0. It stops at a node
 * where the keys do not decide, and returns that, or else one below `last`. The hot loop so has no call.
 */
function climb(tree: Suffixes, key: u64, run: i32, index: i32, last: i32): i32 {
  const nodes = tree.nodes;
  const losses = tree.losses;
  for (; index >= last; index >>= 1) {
    const node = beside(nodes, index);
    const waitingKey = node.key;
    const waitingRun = node.run;
    // The XOR of two values with either of them is the other: here, the loser's.
    const bothKeys = key ^ waitingKey;
    const bothRuns = run ^ waitingRun;
    const loss = lossFor(bothKeys, losses);
    const least = min(key, waitingKey);
    if ((least & loss.laterBits) == 0) break;
    run = select<i32>(run, waitingRun, key < waitingKey);
    node.run = bothRuns ^ run;
    key = least;
    node.key = keyAfterLoss<u32>(bothKeys ^ least, loss);
  }
  nodes.key = key;
  nodes.run = run;
  return index;
}

/** Decides between the head in node 0 and the one that waits in `node`. Their keys have the same LCP. */
function compareTexts(tree: Suffixes, node: Node): void {
  const winner = tree.nodes;
  const earlierRun = min(winner.run, node.run);
  const laterRun = max(winner.run, node.run);
  const later = tree.positionOf(laterRun);
  const diagonal = later - tree.positionOf(earlierRun);
  const matches = tree.matches;
  const text = matches.text;
  const origin = text.segment.origin;
  matches.comparisonCount++;

  let end = later + lcpOf<u32>(node.key);
  let length = 0;
  if (matches.isHeld) {
    const laterBit = origin - end * symbolBits;
    length = countEqual(text.lanes, laterBit + diagonal * symbolBits, laterBit, FIRST_SCAN);
    text.scannedCount += length;
  }
  // What each side has where the two differ. A remembered match knows one symbol of that.
  let earlierWord: u64;
  let laterWord: u64;
  let knownBits = tree.tailSymbols;
  if (matches.isHeld && length < FIRST_SCAN) {
    end += length;
    earlierWord = cutAtTerminator(wordAt(origin, end - diagonal));
    laterWord = cutAtTerminator(wordAt(origin, end));
  } else {
    const match = findMatch(matches, diagonal, end + min(length, FIRST_SCAN));
    end = match.end;
    earlierWord = (<u64>match.earlierCode) << (64 - symbolBits);
    laterWord = (<u64>match.laterCode) << (64 - symbolBits);
    knownBits = firstSymbols(1);
  }

  // The words are equal only if both begin with a terminator, and then the earlier suffix is the smaller.
  const run = select<i32>(laterRun, earlierRun, laterWord < earlierWord);
  winner.key = select<u64>(winner.key, node.key, run == winner.run);
  winner.run = run;
  node.run = earlierRun ^ laterRun ^ run;
  const tail = markEnd(max(earlierWord, laterWord), knownBits) & tree.tailSymbols;
  node.key = keyOf<u32>(<u32>(end - later), tail);
}
