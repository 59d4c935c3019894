/**
 * The last rounds, in one task. Each has about half the requests of the one before, so they soon
 * cost less than starting and checkpointing tasks would. The steps are those of any round, on files
 * that no other task sees.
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
import { hasTies, orderBucket } from './tie-file.js';
import { tilesOfTask } from '../workspace/tiles.js';

/** The paths of what a group has left for the next round. */
interface Unsettled {
  ties: string;
  requests: string;
}

/**
 * Runs rounds until no group has a tie. Their orders all go to `path`, and their other files beside
 * it.
 */
export function settle(
  workspace: Workspace,
  groups: readonly Unsettled[],
  path: string,
): FileDigest {
  const scratch = new ScratchFiles(workspace, path);
  try {
    return writeBuckets(path, workspace.orderBuffer, (orders) => {
      let left = groups;
      for (let doneCount = 0; left.some(({ ties }) => hasTies(ties)); doneCount++) {
        left = runRound(workspace, left, doneCount, orders, scratch);
      }
    });
  } finally {
    scratch.discardAll();
  }
}

/** `doneCount` is how many rounds this task has run before. Returns what each group has left. */
function runRound(
  workspace: Workspace,
  groups: readonly Unsettled[],
  doneCount: number,
  orders: BucketWriter,
  scratch: ScratchFiles,
): Unsettled[] {
  const { rounds, slices } = workspace.setup;
  const round = rounds.count + doneCount + 1;

  // Answering holds a table entry for each group and tile. Taking the tiles in parts keeps that small.
  const partCount = Math.min(rounds.answerTaskCount, groups.length);
  const requestPaths = groups.map(({ requests }) => requests);
  const answerPaths = range(0, partCount).map((part) => {
    const tiles = tilesOfTask(rounds.tiling, part, partCount);
    return scratch.write((path) => answer(workspace, requestPaths, tiles, path));
  });

  const writeOrder = (slice: number, bytes: Uint8Array): void =>
    orders.append(orderBucket(slices.length, doneCount, slice), bytes);
  const left = groups.map((before, group) => {
    if (!hasTies(before.ties)) return before;
    const ties = scratch.write((tiesPath) =>
      split(workspace, before.ties, answerPaths, { group, round, tiesPath, writeOrder }),
    );
    scratch.discard([before.ties, before.requests]);
    const requests = scratch.write((path) =>
      ask(workspace, { group, round, tiesPath: ties }, path),
    );
    return { ties, requests };
  });
  scratch.discard(answerPaths);
  return left;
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
