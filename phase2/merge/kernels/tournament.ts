/**
 * The tournament of prefixes, on the tree of tree.ts. It never reads the text.
 *
 * Prefixes differ in length. When a row's prefix is a beginning of the next rows', their order is
 * not known: they are a *tie*, which the rounds will settle. A run's members of a tie follow each
 * other in that run, so only the first of them goes through the tree.
 */
import { Stream } from '../../../core/kernels/streams';
import { beside, create, take } from '../../../core/kernels/memory';
import { TieWriter, addRow, joinDeeply, joinTie } from '../../ties/kernels/tie-writer';
import {
  EQUAL,
  EXHAUSTED,
  createLosses,
  keyAfterLoss,
  keyOf,
  lcpOf,
  lossFor,
} from './lcp-comparison';
import { Head, PREFIX_BYTES, Prefixes, UNTIED, assemble, sharedLength } from './prefix-assembly';
import { Tree, plantTree, playBelow, runnerUp } from './tree';

@unmanaged
class Tournament extends Tree {
  /** Null with LCP comparison. */
  prefixes: Prefixes | null;
  output: TieWriter;
  /** The depth of the current tie: a winner that shares so many symbols with the last one joins it. */
  depth: u32;

  @inline firstKey(run: i32): u64 {
    return enter(this, run, beside(this.runs, run).advance());
  }

  @inline play(key: u64, run: i32, child: i32, last: i32): void {
    if (this.prefixes) climbPlainly(this, key, run, child, last);
    else climb(this, key, run, child, last);
  }
}

export function createTournament(
  runCount: i32,
  streams: Stream,
  prefixLength: i32,
  comparesLcps: bool,
  output: TieWriter,
): Tournament {
  const tournament = create<Tournament>();
  const tiles = output.tiles;
  plantTree(tournament, runCount, streams, prefixLength, tiles);
  for (let run = 0; run < runCount; run++) {
    beside(tournament.runs, run).base = (<u64>run) << tiles.positionBits;
  }
  tournament.losses = createLosses<u8>();
  if (!comparesLcps) {
    // A place for the struct itself, one for each run, and one for the last row written.
    tournament.prefixes = changetype<Prefixes>(take((runCount + 2) * PREFIX_BYTES, true));
  }
  tournament.output = output;
  return tournament;
}

export function prefixSymbolsCompared(tournament: Tournament): f64 {
  const prefixes = tournament.prefixes;
  return prefixes ? <f64>prefixes.comparedCount : 0;
}

/** Begins a slice, whose runs are open. */
export function fillTree(tournament: Tournament): void {
  const prefixes = tournament.prefixes;
  if (prefixes) prefixes.of(0).clear((tournament.runCount + 1) * PREFIX_BYTES);
  tournament.depth = UNTIED;
  playBelow(tournament, 1);
}

/** Passes about `rowCount` rows of the slice to the `TieWriter`. Returns the comparisons made. */
export function playRows(tournament: Tournament, rowCount: i32): i32 {
  const winner = tournament.nodes;
  const output = tournament.output;
  let depth = tournament.depth;
  let winnerCount = 0;
  for (; rowCount > 0 && winner.key != EXHAUSTED; rowCount--, winnerCount++) {
    const index = winner.run;
    const run = beside(tournament.runs, index);
    let head = changetype<Head>(run.head);
    const lcp = <u32>min(lcpOfWinner(tournament), head.length);
    const joins = lcp >= depth;
    if (joins) {
      joinTie(output, head.member);
    } else {
      depth = head.depth;
      addRow(output, head.member, lcp, depth);
    }

    head = run.advance();
    if (head.lcp >= <i64>depth) {
      // The run's next rows share as much with the winner. If no other run has such rows, theirs is
      // the final order, and their LCPs are final too.
      const hasRivals = joins || isContested(tournament, index, depth);
      for (; head.lcp >= <i64>depth; head = run.advance(), rowCount--) {
        if (hasRivals) joinDeeply(output, head.member, <u32>head.lcp);
        else addRow(output, head.member, <u32>head.lcp, UNTIED);
      }
    }
    tournament.play(enter(tournament, index, head), index, tournament.leafCount + index, 1);
  }
  tournament.depth = depth;
  const height = ctz(tournament.leafCount);
  return winnerCount * height;
}

/** Whether another run's head is tied with the winner. */
function isContested(tournament: Tournament, run: i32, depth: u32): bool {
  return lcpOf<u8>(runnerUp(tournament, run)) >= <i32>depth;
}

/** The key with which a head enters the tree. */
function enter(tournament: Tournament, run: i32, head: Head): u64 {
  const prefixes = tournament.prefixes;
  if (prefixes) assemble(prefixes, run, head.key);
  return head.key;
}

/** The winner's LCP with the last row written. Call it once for each winner. */
function lcpOfWinner(tournament: Tournament): i32 {
  const winner = tournament.nodes;
  const prefixes = tournament.prefixes;
  if (!prefixes) return <i32>lcpOf<u8>(winner.key);
  const length = sharedLength(prefixes, winner.run, tournament.runCount);
  prefixes.of(tournament.runCount).copyFrom(prefixes.of(winner.run), PREFIX_BYTES);
  return length;
}

/**
 * Plays a head from the node `child` up to the node `last`, and leaves the winner in node 0. Of two
 * equal prefixes the earlier run's wins, which is the one from the left.
 */
function climb(tournament: Tournament, key: u64, run: i32, child: i32, last: i32): void {
  const nodes = tournament.nodes;
  const losses = tournament.losses;
  // The merge's hottest loop. It has no branch, since who wins is a coin toss.
  for (; child > last; child >>= 1) {
    const node = beside(nodes, child >> 1);
    const waitingKey = node.key;
    const waitingRun = node.run;
    // The XOR of two values with either of them is the other: here, the loser's.
    const bothRuns = run ^ waitingRun;
    const bothKeys = key ^ waitingKey;
    const isFromRight = <u32>(child & 1);
    run = select<i32>(run, waitingRun, key + isFromRight <= waitingKey);
    node.run = bothRuns ^ run;
    key = min(key, waitingKey);
    node.key = keyAfterLoss<u8>(bothKeys ^ key, lossFor(bothKeys, losses));
  }
  nodes.key = key;
  nodes.run = run;
}

/**
 * The same without LCP comparison: each comparison starts from the prefixes' first symbols. A node's
 * key then decides nothing. It only keeps the loser's LCP with the winner, for `isContested`.
 */
function climbPlainly(tournament: Tournament, key: u64, run: i32, child: i32, last: i32): void {
  const prefixes = changetype<Prefixes>(tournament.prefixes);
  for (; child > last; child >>= 1) {
    const node = beside(tournament.nodes, child >> 1);
    const waitingRun = node.run;
    if (node.key == EXHAUSTED) continue;
    let staysAhead = false;
    if (key == EXHAUSTED) {
      key = node.key;
      node.key = EXHAUSTED;
    } else {
      const length = sharedLength(prefixes, run, waitingRun);
      const isEqual = length == PREFIX_BYTES;
      staysAhead = isEqual
        ? run < waitingRun
        : prefixes.of(run)[length] < prefixes.of(waitingRun)[length];
      node.key = isEqual ? EQUAL : keyOf<u8>(length, 0);
    }
    if (staysAhead) continue;
    node.run = run;
    run = waitingRun;
  }
  tournament.nodes.key = key;
  tournament.nodes.run = run;
}
