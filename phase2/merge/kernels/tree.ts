/**
 * The heap of the runs' heads, as a tournament tree of losers (Knuth, volume 3, 5.4.1). A row takes
 * log2(runs) comparisons. tournament.ts plays it by the rows' prefixes, and suffixes.ts by whole suffixes.
 *
 * Each node keeps the run that lost there, with its key relative to the row that beat it. The last
 * winner beat all those on its own path, and its run's next key is relative to it too, so the keys on
 * that path can be compared as they are.
 */
import { KeyLayout, setKeyLayout } from '../../../core/kernels/record';
import { Stream } from '../../../core/kernels/streams';
import { beside, create } from '../../../core/kernels/memory';
import { Tiles } from '../../ties/kernels/tiles';
import { EXHAUSTED, Loss } from './lcp-comparison';
import { Run, rewindRun, startRun } from './prefix-assembly';

/** Node 1 is the final, node 0 holds its winner, and run r enters at node `(leafCount + r) / 2`. */
@unmanaged
export class Node {
  key: u64;
  run: i32;
  private padding: i32;
}

@unmanaged
export class Tree {
  nodes: Node;
  /** The number of runs, rounded up to a power of two so that all paths are equally long. */
  leafCount: i32;
  runs: Run;
  runCount: i32;
  losses: Loss;
}

/** `streams` has each run's keys. */
export function plantTree(
  tree: Tree,
  runCount: i32,
  streams: Stream,
  prefixLength: i32,
  tiles: Tiles,
): void {
  const layout = create<KeyLayout>();
  setKeyLayout(layout, tiles.positionBits, prefixLength);
  tree.leafCount = 1 << tiles.runBits;
  tree.nodes = create<Node>(tree.leafCount);
  tree.runCount = runCount;
  tree.runs = create<Run>(runCount);
  for (let run = 0; run < runCount; run++) {
    startRun(beside(tree.runs, run), streams.at(run), layout);
  }
}

export function openRun(tree: Tree, run: i32, rowCount: i32): void {
  rewindRun(beside(tree.runs, run), rowCount);
}

export function hasRows(tree: Tree): bool {
  const winner = tree.nodes;
  return winner.key != EXHAUSTED;
}

/**
 * Plays the subtree of the node `index`, which may be a leaf, and leaves its winner in node 0.
 * `T` is a `Tree` that has a run's `firstKey`, and can `play` a key from a node up to another.
 */
export function playBelow<T extends Tree>(tree: T, index: i32): void {
  const winner = tree.nodes;
  const run = index - tree.leafCount;
  if (run >= 0) {
    winner.run = run;
    winner.key = run < tree.runCount ? tree.firstKey(run) : EXHAUSTED;
    return;
  }
  // The winner of the left subtree waits in the node, and that of the right one then plays it.
  playBelow(tree, 2 * index);
  const node = beside(tree.nodes, index);
  node.key = winner.key;
  node.run = winner.run;
  playBelow(tree, 2 * index + 1);
  tree.play(winner.key, winner.run, 2 * index + 1, index);
}

/** The least key of the runs other than the winner's `run`. It is among those that the winner beat. */
export function runnerUp(tree: Tree, run: i32): u64 {
  let least = EXHAUSTED;
  for (let index = (tree.leafCount + run) >> 1; index > 0; index >>= 1) {
    least = min(least, beside(tree.nodes, index).key);
  }
  return least;
}
