/** The last step of a round: splits a group's ties by their answers. */
import { findChunks, writeBuckets, type BucketWriter } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { draftPath } from '../../core/files/durable.js';
import { EgsaError } from '../../core/errors.js';
import { removeFile } from '../../core/files/folders.js';
import { KIB } from '../../core/sizes.js';
import type { Readers, Writers } from '../../core/spill/streams.js';
import { LARGE_TIE, RUN_BYTES, SLICE_ENDED } from '../workspace/kernels/constants.js';
import { MEMBER_BYTES } from '../workspace/memory.js';
import { CALL_ROWS, type Workspace } from '../workspace/workspace.js';
import { hasTies, readTies, writeTies, type TieOutput } from './tie-file.js';
import { answerBucket, countTiles, tilesOfTask } from '../workspace/tiles.js';

/** For the buffers of the old ties and of a spilled one, and the kernel's small tables. */
const SMALL_PARTS_BYTES = 512 * KIB;
/** Of the memory for streams, a large tie's lists get at most so much. The answers get the rest. */
const LISTS_SHARE = 0.4;
/** The usual size of an answer on disk. It only tells how much to prefetch. */
const TYPICAL_ANSWER_BYTES = 3;

/** Where a group's answers are. */
interface AnswerFiles {
  /** A file for each answering task. */
  paths: readonly string[];
  /** The group's place among those whose requests they answered. */
  asker: number;
}

/** Returns the digest of the deeper ties. */
export function split(
  workspace: Workspace,
  tiesPath: string,
  answerFiles: AnswerFiles,
  output: TieOutput,
): FileDigest {
  const { kernel, setup } = workspace;
  const { runCount } = setup;
  const { tieCapacity } = setup.thresholds;
  return writeTies(workspace, output, (tieWriter) => {
    if (!hasTies(tiesPath)) return () => {};
    const keptBytes = tieCapacity * MEMBER_BYTES + runCount * RUN_BYTES + SMALL_PARTS_BYTES;
    const spillFile = workspace.open([draftPath(output.tiesPath)]);
    const lists = workspace.readers(runCount, spillFile, LISTS_SHARE, keptBytes);
    const answers = openAnswers(workspace, answerFiles, keptBytes);
    const reader = readTies(workspace, tiesPath, answers.address);
    const splitter = kernel.createSplitter(reader, tieWriter, tieCapacity);
    const largeTies = new LargeTies(workspace, splitter, lists);

    return function splitSlice() {
      for (;;) {
        const status = kernel.splitTies(splitter, CALL_ROWS);
        if (status === SLICE_ENDED) return;
        if (status === LARGE_TIE) largeTies.splitCurrent();
        workspace.warm(answers, TYPICAL_ANSWER_BYTES * CALL_ROWS);
      }
    };
  });
}

/** A stream for each tile, of its answers to one group. They leave `keptBytes` of memory free. */
function openAnswers(
  workspace: Workspace,
  { paths, asker }: AnswerFiles,
  keptBytes: number,
): Readers {
  const { tiling } = workspace.setup.rounds;
  const files = workspace.open(paths);
  const answers = workspace.readers(countTiles(tiling), files, 1, keptBytes);
  for (const task of paths.keys()) {
    const tiles = tilesOfTask(tiling, task, paths.length);
    const [first, end] = tiles;
    const bucketOf = (tile: number): number => answerBucket(tiles, asker, tile);
    const chunksOf = workspace.findChunks(files, task, bucketOf(first), bucketOf(end));
    for (let tile = first; tile < end; tile++) answers.open(tile, task, chunksOf(bucketOf(tile)));
  }
  return answers;
}

/** Splits the ties that do not fit in memory, by a merge sort on disk (`kernels/large-ties.ts`). */
class LargeTies {
  /** The address of the kernel's `Lists`. */
  private readonly lists: number;
  private readonly fileBuffer: Uint8Array;
  /** One stream, through which each list in turn goes to `writeList`. */
  private readonly spill: Writers;
  private writeList: (bytes: Uint8Array) => void = () => {};

  /** `listReaders` has a stream for each run, and one file: that to which a tie is spilled. */
  constructor(
    private readonly workspace: Workspace,
    splitter: number,
    private readonly listReaders: Readers,
  ) {
    this.lists = workspace.kernel.createLists(splitter, listReaders.address, listReaders.count);
    this.fileBuffer = workspace.fileBuffer();
    this.spill = workspace.writers(1, (_, bytes) => this.writeList(bytes));
  }

  /** Splits the tie at which the splitter has stopped. */
  splitCurrent(): void {
    const { workspace, listReaders } = this;
    const [path] = listReaders.files.paths;
    try {
      let listCount = 0;
      const { bytes } = writeBuckets(path, this.fileBuffer, (file) => {
        listCount = this.spillLists(file);
      });
      this.mergeLists(listCount);
      workspace.scratchBytes = Math.max(workspace.scratchBytes, bytes);
    } finally {
      listReaders.files.close();
      removeFile(path);
    }
  }

  /** Writes each sorted list of the tie to a bucket, and returns how many there are. */
  private spillLists(file: BucketWriter): number {
    const { spill, lists } = this;
    for (let list = 0; list < this.listReaders.count; list++) {
      this.writeList = (bytes) => file.append(list, bytes);
      const hasMore = this.workspace.kernel.spillList(lists, list, spill.address);
      spill.flush();
      if (!hasMore) return list + 1;
    }
    // A run's members are in order, so only wrong answers can make more lists than there are runs.
    throw new EgsaError('job', 'a tie and its answers disagree');
  }

  private mergeLists(listCount: number): void {
    const { listReaders, lists } = this;
    const { kernel } = this.workspace;
    const chunksOf = listReaders.files.use(0, (file) => findChunks(file, 0, listCount));
    for (let list = 0; list < listCount; list++) listReaders.open(list, 0, chunksOf(list));
    kernel.startMerge(lists);
    let hasMore = true;
    while (hasMore) hasMore = Boolean(kernel.mergeLists(lists, CALL_ROWS));
  }
}
