/**
 * The heap of the runs' heads, as a tournament tree of losers (Knuth, volume 3, 5.4.1). It orders
 * rows by their prefixes alone, in log2(runs) comparisons a row, and never reads the text.
 *
 * A prefix and the rows that continue it cannot be ordered so: they are a *tie*. It has each run's
 * rows together and in their own order, and only the first of them enters the tree.
 *
 * Each node keeps the run that lost there, with its key relative to the prefix that beat it. The last
 * winner beat all those on its own path, and its run's next key is relative to it too, so the keys on
 * that path can be compared as they are.
 */
import { KeyLayout, setKeyLayout } from '../../../core/kernels/record';
import { Stream } from '../../../core/kernels/streams';
import { beside, create, take } from '../../../core/kernels/memory';
import { TieWriter, addRow, joinDeeply, joinTie } from '../../ties/kernels/tie-writer';
import { EQUAL, EXHAUSTED, Loss, createLosses, keyAfterLoss, keyOf, lcpOf } from './lcp-comparison';
import { Head, PREFIX_BYTES, Prefixes, Run, UNTIED } from './prefix-assembly';
import { assemble, rewindRun, sharedLength, startRun } from './prefix-assembly';

/** Node 1 is the final, node 0 holds its winner, and run r enters at node `(leafCount + r) / 2`. */
@unmanaged
class Node {
  key: u64;
  run: i32;
  private padding: i32;
}

@unmanaged
class Tournament {
  nodes: Node;
  /** The number of runs, rounded up to a power of two so that all paths are equally long. */
  leafCount: i32;
  runs: Run;
  runCount: i32;
  losses: Loss;
  /** Null with LCP comparison. */
  prefixes: Prefixes | null;
  output: TieWriter;
  /** A winner that shares so many symbols with the last one joins its tie. */
  depth: u32;
}

export function createTournament(
  runCount: i32,
  streams: Stream,
  prefixLength: i32,
  comparesLcps: bool,
  output: TieWriter,
): Tournament {
  const tournament = create<Tournament>();
  const layout = create<KeyLayout>();
  setKeyLayout(layout, output.tiles.positionBits, prefixLength);
  tournament.leafCount = 1 << output.tiles.runBits;
  tournament.nodes = create<Node>(tournament.leafCount);
  tournament.runCount = runCount;
  tournament.runs = create<Run>(runCount);
  for (let run = 0; run < runCount; run++)
    startRun(beside(tournament.runs, run), run, streams.at(run), layout);
  tournament.losses = createLosses();
  if (!comparesLcps)
    tournament.prefixes = changetype<Prefixes>(take((runCount + 2) * PREFIX_BYTES, true));
  tournament.output = output;
  return tournament;
}

export function openRun(tournament: Tournament, run: i32, rowCount: i32): void {
  rewindRun(beside(tournament.runs, run), rowCount);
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

/** Fills the nodes up to one, and leaves their winner in node 0. */
function playBelow(tournament: Tournament, index: i32): void {
  const winner = tournament.nodes;
  const run = index - tournament.leafCount;
  if (run >= 0) {
    winner.run = run;
    winner.key = EXHAUSTED;
    if (run < tournament.runCount)
      winner.key = enter(tournament, run, beside(tournament.runs, run).advance());
    return;
  }
  playBelow(tournament, 2 * index);
  beside(winner, index).key = winner.key;
  beside(winner, index).run = winner.run;
  playBelow(tournament, 2 * index + 1);
  if (tournament.prefixes) climbPlainly(tournament, winner.key, winner.run, 2 * index + 1, index);
  else climb(tournament, winner.key, winner.run, 2 * index + 1, index);
}

/** Passes on about `rowCount` rows. Returns the comparisons made, or -1 if the slice has ended. */
export function playRows(tournament: Tournament, rowCount: i32): i32 {
  const winner = tournament.nodes;
  if (winner.key == EXHAUSTED) return -1;
  const output = tournament.output;
  let depth = tournament.depth;
  let winnerCount = 0;
  for (; rowCount > 0 && winner.key != EXHAUSTED; rowCount--, winnerCount++) {
    const index = winner.run;
    const run = beside(tournament.runs, index);
    let head = changetype<Head>(run.head);
    const lcp = <u32>min(lcpOfWinner(tournament), head.length);
    const joins = lcp >= depth;
    if (joins) joinTie(output, head.member);
    else addRow(output, head.member, lcp, (depth = head.depth));

    head = run.advance();
    if (head.lcp >= <i64>depth) {
      // The run's next rows are tied with it too. One run alone is in order already.
      const hasRivals = joins || isContested(tournament, index, depth);
      for (; head.lcp >= <i64>depth; head = run.advance(), rowCount--) {
        if (hasRivals) joinDeeply(output, head.member, <u32>head.lcp);
        else addRow(output, head.member, <u32>head.lcp, UNTIED);
      }
    }
    const leaf = tournament.leafCount + index;
    if (tournament.prefixes)
      climbPlainly(tournament, enter(tournament, index, head), index, leaf, 1);
    else climb(tournament, head.key, index, leaf, 1);
  }
  tournament.depth = depth;
  return winnerCount * ctz(tournament.leafCount);
}

/** Whether another run's head is tied with the winner. If any is, so is one that the winner beat. */
function isContested(tournament: Tournament, run: i32, depth: u32): bool {
  let least = EXHAUSTED;
  for (let index = (tournament.leafCount + run) >> 1; index > 0; index >>= 1) {
    least = min(least, beside(tournament.nodes, index).key);
  }
  return lcpOf(least) >= <i32>depth;
}

/** The key with which a head enters the tree. */
function enter(tournament: Tournament, run: i32, head: Head): u64 {
  const prefixes = tournament.prefixes;
  if (prefixes) assemble(prefixes, run, head.key);
  return head.key;
}

function lcpOfWinner(tournament: Tournament): i32 {
  const winner = tournament.nodes;
  const prefixes = tournament.prefixes;
  if (!prefixes) return lcpOf(winner.key);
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
    const bothRuns = run ^ waitingRun;
    run = select<i32>(run, waitingRun, key + <u32>(child & 1) <= waitingKey);
    node.run = bothRuns ^ run;
    const difference = key ^ waitingKey;
    key = min(key, waitingKey);
    node.key = keyAfterLoss(key ^ difference, difference, losses);
  }
  nodes.key = key;
  nodes.run = run;
}

/** The same without LCP comparison: each comparison starts from the prefixes' first symbols. */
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
      node.key = isEqual ? EQUAL : keyOf(length, 0);
    }
    if (staysAhead) continue;
    node.run = run;
    run = waitingRun;
  }
  tournament.nodes.key = key;
  tournament.nodes.run = run;
}
