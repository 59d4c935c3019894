/**
 * Rounds that run within one task. The steps are those of any round, on files that no other task
 * sees, and all their orders go to one file.
 */
import { writeBuckets, type BucketWriter } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { draftPath } from '../../core/files/durable.js';
import { removeFile } from '../../core/files/folders.js';
import { range } from '../../core/range.js';
import type { Workspace } from '../workspace/workspace.js';
import { answer } from './answer.js';
import { ask } from './ask.js';
import { split } from './split.js';
import { hasTies, orderBucket, type TieOutput } from './tie-file.js';
import { tilesOfTask } from '../workspace/tiles.js';

/** The paths of what a group has left for the next round. */
interface Unsettled {
  group: number;
  ties: string;
  requests: string;
}

/**
 * The last rounds of all groups. Each has about half the requests of the one before, so they soon cost
 * less than starting and checkpointing tasks would.
 */
export function settle(
  workspace: Workspace,
  groups: readonly Unsettled[],
  path: string,
): FileDigest {
  const firstRound = workspace.setup.rounds.count + 1;
  return writeOrders(workspace, path, firstRound, (rounds) => rounds.finish(groups));
}

/** All rounds of one group, which answers its own requests. `compare` is its tournament. */
export function settleGroup(
  workspace: Workspace,
  group: number,
  path: string,
  compare: (output: TieOutput) => FileDigest,
): FileDigest {
  return writeOrders(workspace, path, 0, (rounds) => {
    const compared = rounds.order(group, compare);
    const left = rounds.ask(group, compared);
    rounds.round++;
    rounds.finish([left]);
  });
}

/** The other files lie beside `path` while this runs. */
function writeOrders(
  workspace: Workspace,
  path: string,
  firstRound: number,
  run: (rounds: Rounds) => void,
): FileDigest {
  const scratch = new ScratchFiles(workspace, path);
  try {
    return writeBuckets(path, workspace.orderBuffer, (orders) =>
      run(new Rounds(workspace, orders, scratch, firstRound)),
    );
  } finally {
    scratch.discardAll();
  }
}

class Rounds {
  round: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly orders: BucketWriter,
    private readonly scratch: ScratchFiles,
    private readonly firstRound: number,
  ) {
    this.round = firstRound;
  }

  /** Has `orderRows` write a group's order of this round. Returns the path of the ties that remain. */
  order(group: number, orderRows: (output: TieOutput) => FileDigest): string {
    const { round, orders, firstRound } = this;
    const sliceCount = this.workspace.setup.slices.length;
    const writeOrder = (slice: number, bytes: Uint8Array): void =>
      orders.append(orderBucket(sliceCount, round - firstRound, slice), bytes);
    return this.scratch.write((tiesPath) => orderRows({ group, round, tiesPath, writeOrder }));
  }

  ask(group: number, ties: string): Unsettled {
    const tieFile = { group, round: this.round, tiesPath: ties };
    const requests = this.scratch.write((path) => ask(this.workspace, tieFile, path));
    return { group, ties, requests };
  }

  /** Runs rounds until no group has a tie. */
  finish(groups: readonly Unsettled[]): void {
    for (let left = groups; left.some(({ ties }) => hasTies(ties)); this.round++) {
      left = this.answerAndSplit(left);
    }
  }

  private answerAndSplit(groups: readonly Unsettled[]): Unsettled[] {
    const { workspace, scratch } = this;
    const { answerTaskCount, tiling } = workspace.setup.rounds;
    // Answering holds a table entry for each group and tile. Taking the tiles in parts keeps that small.
    const partCount = Math.min(answerTaskCount, groups.length);
    const requestPaths = groups.map(({ requests }) => requests);
    const paths = range(0, partCount).map((part) => {
      const tiles = tilesOfTask(tiling, part, partCount);
      return scratch.write((path) => answer(workspace, requestPaths, tiles, path));
    });

    const left = groups.map((before, asker) => {
      if (!hasTies(before.ties)) return before;
      const ties = this.order(before.group, (output) =>
        split(workspace, before.ties, { paths, asker }, output),
      );
      scratch.discard([before.ties, before.requests]);
      return this.ask(before.group, ties);
    });
    scratch.discard(paths);
    return left;
  }
}

/** The files that this task writes for itself. It notes their peak size in the workspace. */
class ScratchFiles {
  /** By path. */
  private readonly sizes = new Map<string, number>();

  constructor(
    private readonly workspace: Workspace,
    private readonly besidePath: string,
  ) {}

  /** Has `fill` write a new file, and returns its path. */
  write(fill: (path: string) => FileDigest): string {
    const { sizes, workspace } = this;
    const path = draftPath(this.besidePath);
    // It is listed first, so that it is deleted even if writing it fails.
    sizes.set(path, 0);
    sizes.set(path, fill(path).bytes);
    const byteCount = [...sizes.values()].reduce((sum, size) => sum + size);
    workspace.scratchBytes = Math.max(workspace.scratchBytes, byteCount);
    return path;
  }

  /** Leaves alone the files that other tasks wrote: this task needs them if it is run again. */
  discard(paths: readonly string[]): void {
    for (const path of paths) {
      if (this.sizes.delete(path)) removeFile(path);
    }
  }

  discardAll(): void {
    this.discard([...this.sizes.keys()]);
  }
}
