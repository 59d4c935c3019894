/**
 * The heap of the runs' heads, as a tournament tree of losers, with LCP comparison.
 *
 * Each node keeps the run that lost there, with its key beside the suffix that beat it. The last
 * row written beat all those on its own path, and its run's next head has its LCP with that row
 * too, so the keys on that path can be compared as they are. The winner's key gives the output LCP.
 */
import { TERMINATOR, symbolBits } from '../../core/kernels/packed';
import { Row } from '../../core/kernels/rows';
import {
  compareFurther,
  compareLookaheads,
  earlierWins,
  loserTail,
  matched,
  textComparisons,
} from './compare';
import { advance, attachesPrefixes, stageHeads, headOf, setCopying } from './heads';
import {
  EXHAUSTED,
  keyAfterLoss,
  keyOf,
  knownCount,
  lcpOf,
  mayBeOpen,
  sharedCount,
  tailMask,
} from './keys';
import { runCount } from './runs';
import { isResident } from './text';
import { Note, rows } from './waiting';

const COPYING_ROWS = 1 << 14;

/** Node 1 is the final, node 0 holds its winner, and run r enters at node `(leafCount + r) / 2`. */
@unmanaged
export class Node {
  key: u64;
  run: i32;
  private padding: i32;

  @inline static at(index: i32): Node {
    return changetype<Node>(nodes + index * offsetof<Node>());
  }
}

export let comparisons: i64 = 0;
/** The number of runs, rounded up to a power of two so that all paths are equally long. */
export let leafCount = 0;
let nodes: usize = 0;
let copyingRowsLeft = 0;
/** Open matches from this depth on are deferred. See clusters.ts. */
let leastDeferred: u64 = 0;

export function setUpTournament(table: usize, leaves: i32): void {
  nodes = table;
  leafCount = leaves;
}

export function countMatches(rowCount: i32): void {
  comparisons += rowCount * ctz(leafCount);
}

export function startTournament(leastDeferredDepth: f64): void {
  leastDeferred = <u64>leastDeferredDepth;
  Node.at(0).run = playFirstRound(1);
  Node.at(0).key = firstKey(Node.at(0).run);
}

/** Plays the matches below a node, and returns the winning run. */
function playFirstRound(index: i32): i32 {
  if (index >= leafCount) {
    if (index - leafCount < runCount) stageHeads(index - leafCount);
    return index - leafCount;
  }
  const node = Node.at(index);
  node.run = playFirstRound(2 * index);
  node.key = firstKey(node.run);
  const challenger = playFirstRound(2 * index + 1);
  return playMatch(node, firstKey(challenger), challenger);
}

function firstKey(run: i32): u64 {
  return run < runCount ? headOf(run).key : EXHAUSTED;
}

/** Adds the slice's next `count` rows to those that wait. */
export function playRows(waitingCount: i32, count: i32): void {
  const readsBefore = textComparisons;
  for (let index = waitingCount; index < waitingCount + count; index++) {
    const run = Node.at(0).run;
    const head = headOf(run);
    head.copyTo(Row.at(rows, index), lcpOf(Node.at(0).key), run);
    const note = Note.at(index);
    note.position = head.place;
    note.runLcp = lcpOf(head.key);
    note.openDepth = head.openDepth;
    climb(advance(run, head).key, run);
  }
  countMatches(count);
  // Copies make the very matches rare that call for them, so they stay on for a while.
  if (isResident && textComparisons - readsBefore > count / 3) copyingRowsLeft = COPYING_ROWS;
  copyingRowsLeft = max(0, copyingRowsLeft - count);
  setCopying(copyingRowsLeft > 0);
}

/** Plays a run's new head up to the final. The inner loop is the merge's hottest: it calls nothing. */
function climb(key: u64, run: i32): void {
  let index = (leafCount + run) >> 1;
  while (true) {
    for (; index > 0; index >>= 1) {
      const node = Node.at(index);
      const waitingKey = node.key;
      const difference = key ^ waitingKey;
      const winningKey = min(key, waitingKey);
      if (mayBeOpen(winningKey, difference)) break;
      // No branch here: who wins is a coin toss.
      const waitingRun = node.run;
      const winner = select<i32>(run, waitingRun, key == winningKey);
      node.run = waitingRun ^ run ^ winner;
      node.key = keyAfterLoss(winningKey ^ difference, difference);
      key = winningKey;
      run = winner;
    }
    if (index == 0) break;
    const waitingKey = Node.at(index).key;
    const winner = playMatch(Node.at(index), key, run);
    key = select<u64>(key, waitingKey, winner == run);
    run = winner;
    index >>= 1;
  }
  Node.at(0).run = run;
  Node.at(0).key = key;
}

/** Settles any match, open or not. Leaves the loser in the node, and returns the winner. */
function playMatch(node: Node, key: u64, run: i32): i32 {
  const waitingKey = node.key;
  const waitingRun = node.run;
  const winningKey = min(key, waitingKey);
  const difference = key ^ waitingKey;
  const known = knownCount(winningKey);
  if (winningKey == EXHAUSTED) return run;
  const winner = select<i32>(run, waitingRun, key == winningKey);
  if (difference >> 32 != 0 || sharedCount(difference) < known) {
    node.run = waitingRun ^ run ^ winner;
    node.key = keyAfterLoss(winningKey ^ difference, difference);
    return winner;
  }

  const earlier = min(run, waitingRun);
  const later = max(run, waitingRun);
  const shared = lcpOf(key) + known;
  const lastKnown = (<u32>winningKey) << ((known - 1) * symbolBits);
  if (known > 0 && lastKnown >> (32 - symbolBits) == TERMINATOR) {
    node.run = later;
    node.key = keyOf(shared - 1, lastKnown);
    return earlier;
  }
  const isDeferrable = shared >= leastDeferred;
  const isSettled =
    (attachesPrefixes || !isDeferrable) && compareLookaheads(earlier, later, shared);
  if (isDeferrable && !isSettled) {
    const head = headOf(winner);
    head.openDepth = min(head.openDepth, shared);
    node.run = waitingRun ^ run ^ winner;
    node.key = keyOf(shared, <u32>((winningKey ^ difference) << (known * symbolBits)));
    return winner;
  }
  if (!isSettled) compareFurther(earlier, later);
  node.run = select<i32>(later, earlier, earlierWins());
  node.key = keyOf(<u32>matched, loserTail & tailMask);
  return select<i32>(earlier, later, earlierWins());
}
