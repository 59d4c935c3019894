/**
 * The heap of the runs' heads, as a tournament tree of losers, with LCP comparison.
 *
 * Each node keeps the run that lost there, with its key beside the suffix that beat it. The last
 * row written beat all those on its own path, and its run's next head has its LCP with that row
 * too, so the keys on that path can be compared as they are. The winner's key gives the output LCP.
 */
import { symbolsIn, terminatorsIn } from '../../core/kernels/packed';
import { Row } from '../../core/kernels/rows';
import { compareInText, earlierTail, laterTail, matched, textComparisons } from './compare';
import { advance, firstHead, headOf, setWarming } from './heads';
import {
  EXHAUSTED,
  HIGH_HALF,
  keyOf,
  lcpOf,
  sharedBits,
  sharedSymbols,
  tailOf,
  tailSymbols,
  unknownBits,
} from './keys';
import { runCount } from './runs';
import { isResident } from './text';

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

export let comparisons: f64 = 0;
/** The number of runs, rounded up to a power of two so that all paths are equally long. */
export let leafCount = 0;
let nodes: usize = 0;

export function setUpTournament(table: usize, leaves: i32): void {
  nodes = table;
  leafCount = leaves;
}

export function countMatches(rowCount: i32): void {
  comparisons += rowCount * ctz(leafCount);
}

export function startTournament(): void {
  Node.at(0).run = playFirstRound(1);
  Node.at(0).key = firstKey(Node.at(0).run);
}

/** Plays the matches below a node, and returns the winning run. */
function playFirstRound(index: i32): i32 {
  if (index >= leafCount) {
    if (index - leafCount < runCount) firstHead(index - leafCount);
    return index - leafCount;
  }
  const node = Node.at(index);
  node.run = playFirstRound(2 * index);
  node.key = firstKey(node.run);
  const challenger = playFirstRound(2 * index + 1);
  const key = firstKey(challenger);
  if (isTie(key, node.key)) return breakTie(node, key, challenger);
  const winner = key > node.key ? challenger : node.run;
  node.run ^= challenger ^ winner;
  node.key = keyAfterLoss(min(key, node.key), key ^ node.key);
  return winner;
}

function firstKey(run: i32): u64 {
  return run < runCount ? headOf(run).key : EXHAUSTED;
}

/** Takes the next `count` rows of the slice. */
export function playRows(rows: usize, count: i32): void {
  const readsBefore = textComparisons;
  let run = Node.at(0).run;
  let key = Node.at(0).key;
  for (let row = 0; row < count; row++) {
    const head = headOf(run);
    head.copyTo(Row.at(rows, row), lcpOf(key), run);
    key = advance(run, head).key;

    for (let index = (leafCount + run) >> 1; index > 0; index >>= 1) {
      const node = Node.at(index);
      const waitingKey = node.key;
      const waitingRun = node.run;
      if (isTie(key, waitingKey)) {
        const winner = breakTie(node, key, run);
        key = select<u64>(key, waitingKey, winner == run);
        run = winner;
        continue;
      }
      // No branch here: who wins is a coin toss.
      const swap = <u64>-i64(waitingKey > key);
      const difference = key ^ waitingKey;
      const runSwap = (run ^ waitingRun) & (<i32>swap);
      node.key = keyAfterLoss(waitingKey ^ (difference & swap), difference);
      node.run = waitingRun ^ runSwap;
      key ^= difference & swap;
      run ^= runSwap;
    }
  }
  Node.at(0).run = run;
  Node.at(0).key = key;
  countMatches(count);
  setWarming(isResident && textComparisons - readsBefore > count / 8);
}

/** Whether two keys agree on all that both know. */
function isTie(left: u64, right: u64): bool {
  return (left ^ right) <= <u64>(unknownBits(<u32>left) | unknownBits(<u32>right));
}

/** The loser's key beside the winner: the symbols that they share move from its tail to its LCP. */
function keyAfterLoss(key: u64, difference: u64): u64 {
  const zeros = <i32>clz(difference);
  return ((key & HIGH_HALF) + sharedSymbols[zeros]) | ((<u32>key) << sharedBits[zeros]);
}

/** Settles a match that the keys leave open. Leaves the loser in the node; returns the winner. */
function breakTie(node: Node, key: u64, run: i32): i32 {
  if (key == EXHAUSTED) return run;
  const earlier = min(run, node.run);
  const later = max(run, node.run);
  const knownBits = ~(unknownBits(<u32>key) | unknownBits(<u32>node.key));
  const terminators = terminatorsIn(~key << 32) & ((<u64>knownBits) << 32);
  if (terminators != 0) {
    node.run = later;
    node.key = keyOf(lcpOf(key) + symbolsIn(<i32>clz(terminators)), tailOf(0, tailSymbols));
    return earlier;
  }
  const shared = lcpOf(key) + symbolsIn(popcnt(knownBits));
  const earlierWins = compareInText(headOf(earlier), headOf(later), shared);
  const tail = select<u32>(laterTail, earlierTail, earlierWins);
  node.run = select<i32>(later, earlier, earlierWins);
  node.key = keyOf(<u32>matched, tailSymbols > 0 ? tail : tailOf(0, 0));
  return select<i32>(earlier, later, earlierWins);
}
