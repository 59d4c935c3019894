/** Completes the file of rows: puts the tasks' edges in place, and adds up what they found. */
import {
  BLOCK_BYTES,
  formatChecksum,
  sumBlocks,
  type FileDigest,
} from '../../../core/files/checksum.js';
import { withFile } from '../../../core/files/files.js';
import { betweenEdges, type WrittenRows } from '../../../core/records/row-writer.js';

export interface JoinedRows {
  digest: FileDigest;
  maxLcp: number;
  lcpSum: number;
}

/** The rows that one task wrote, and the file of their edges. */
export interface RowsPart extends WrittenRows {
  edgesPath: string;
}

/** `parts` has all the rows, in order. Syncing the file is left to the caller. */
export function joinRows(rowsPath: string, parts: readonly RowsPart[]): JoinedRows {
  const bytes = parts[parts.length - 1].byteEnd;
  const block = new Uint8Array(BLOCK_BYTES);
  const edgeBuffer = new Uint8Array(2 * BLOCK_BYTES);
  let sum = 0n;
  withFile(rowsPath, 'r+', (file) => {
    // The edges, in order, make up the blocks that no task has to itself.
    const place = (edge: Uint8Array, position: number): void => {
      const at = position % BLOCK_BYTES;
      block.set(edge, at);
      const isFull = at + edge.length === BLOCK_BYTES || position + edge.length === bytes;
      if (edge.length === 0 || !isFull) return;
      const whole = block.subarray(0, at + edge.length);
      file.write(whole, position - at);
      sum += sumBlocks(whole, position - at);
    };
    for (const { byteStart, byteEnd, checksum, edgesPath } of parts) {
      const [start, end] = betweenEdges(byteStart, byteEnd);
      const edges = edgeBuffer.subarray(0, start - byteStart + byteEnd - end);
      withFile(edgesPath, 'r', (edgeFile) => edgeFile.read(edges, 0));
      place(edges.subarray(0, start - byteStart), byteStart);
      place(edges.subarray(start - byteStart), end);
      sum += BigInt(`0x${checksum}`);
    }
    if (file.size > bytes) file.truncate(bytes);
  });
  return {
    digest: { bytes, checksum: formatChecksum(sum) },
    maxLcp: Math.max(...parts.map(({ maxLcp }) => maxLcp)),
    lcpSum: parts.reduce((total, { lcpSum }) => total + lcpSum, 0),
  };
}
