/** Splits a group's ties by the answers of a round. */
import { findChunks, writeBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { draftPath } from '../../core/files/durable.js';
import { EgsaError } from '../../core/errors.js';
import { removeFile } from '../../core/files/folders.js';
import { KIB } from '../../core/sizes.js';
import type { Readers } from '../../core/spill/streams.js';
import { LARGE_TIE, RUN_BYTES, SLICE_ENDED, SORT_BYTES } from '../kernels/constants.js';
import { CALL_ROWS, type Workspace } from '../workspace.js';
import { hasTies, readTies, writeTies, type TieOutput } from './tie-file.js';
import { countTiles, tilesOfTask } from './tiles.js';

/** The file of ties comes before those of the answering tasks. Returns the digest of the deeper ties. */
export function split(
  workspace: Workspace,
  [tiesPath, ...answerPaths]: readonly string[],
  output: TieOutput,
): FileDigest {
  const { kernel, setup } = workspace;
  const { tieCapacity } = setup.thresholds;
  const { tiling } = setup.rounds;
  return writeTies(workspace, output, (tieWriter) => {
    if (!hasTies(tiesPath)) return () => {};
    const keptBytes = tieCapacity * (8 + SORT_BYTES) + setup.runCount * RUN_BYTES + 512 * KIB;
    const spillFile = workspace.open([draftPath(output.tiesPath)]);
    const lists = workspace.readers(setup.runCount, spillFile, 0.4, keptBytes);
    const answers = workspace.readers(
      countTiles(tiling),
      workspace.open(answerPaths),
      1,
      keptBytes,
    );
    for (const task of answerPaths.keys()) {
      const [first, end] = tilesOfTask(tiling, task, answerPaths.length);
      const base = output.group * (end - first) - first;
      const chunksOf = workspace.findChunks(answers.files, task, base + first, base + end);
      for (let tile = first; tile < end; tile++) answers.open(tile, task, chunksOf(base + tile));
    }
    const reader = readTies(workspace, tiesPath, answers.address);
    const splitter = kernel.createSplitter(reader, tieWriter, tieCapacity);
    const splitLarge = largeTieSplitter(workspace, splitter, lists);
    return () => {
      for (let status; (status = kernel.splitTies(splitter, CALL_ROWS)) !== SLICE_ENDED;) {
        if (status === LARGE_TIE) splitLarge();
        answers.warm(3 * CALL_ROWS);
      }
    };
  });
}

/** Returns how to split the splitter's current tie through the file of `streams`. */
function largeTieSplitter(workspace: Workspace, splitter: number, streams: Readers): () => void {
  const { kernel } = workspace;
  const { files, count: runCount } = streams;
  const [path] = files.paths;
  const lists = kernel.createLists(splitter, streams.address, runCount);
  const fileBuffer = workspace.fileBuffer();
  let append: (bytes: Uint8Array) => void;
  const spill = workspace.writers(1, (_, bytes) => append(bytes));
  return () => {
    try {
      let listCount = 0;
      const { bytes } = writeBuckets(path, fileBuffer, (file) => {
        append = (piece) => file.append(listCount, piece);
        for (let hasMore = 1; hasMore; listCount++) {
          if (listCount === runCount) throw new EgsaError('job', 'a tie and its answers disagree');
          hasMore = kernel.spillList(lists, listCount, spill.address);
          spill.flush();
        }
      });
      const chunksOf = files.use(0, (file) => findChunks(file, 0, listCount));
      for (let list = 0; list < listCount; list++) streams.open(list, 0, chunksOf(list));
      kernel.startMerge(lists);
      while (kernel.mergeLists(lists, CALL_ROWS));
      workspace.scratchBytes = Math.max(workspace.scratchBytes, bytes);
    } finally {
      files.close();
      removeFile(path);
    }
  };
}
