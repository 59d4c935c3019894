/** Completes the file of rows: puts the slices' edges in place, and adds up what they found. */
import {
  BLOCK_BYTES,
  formatChecksum,
  sumBlocks,
  type FileDigest,
} from '../../core/files/checksum.js';
import { withFile } from '../../core/files/files.js';
import { betweenEdges, type WrittenRows } from '../../core/records/row-writer.js';
import type { Job } from './job.js';

export interface JoinedRows {
  digest: FileDigest;
  maxLcp: number;
  meanLcp: number;
}

/** `parts` has each slice's rows, in order. Syncing the file is left to the caller. */
export function joinRows(job: Job, parts: readonly WrittenRows[]): JoinedRows {
  const bytes = parts[parts.length - 1].byteEnd;
  const block = new Uint8Array(BLOCK_BYTES);
  const edgeBuffer = new Uint8Array(2 * BLOCK_BYTES);
  let sum = 0n;
  withFile(job.rowsPath, 'r+', (file) => {
    // The edges, in order, make up the blocks that no slice has to itself.
    const place = (edge: Uint8Array, position: number): void => {
      const at = position % BLOCK_BYTES;
      block.set(edge, at);
      const isFull = at + edge.length === BLOCK_BYTES || position + edge.length === bytes;
      if (edge.length === 0 || !isFull) return;
      const whole = block.subarray(0, at + edge.length);
      file.write(whole, position - at);
      sum += sumBlocks(whole, position - at);
    };
    parts.forEach(({ byteStart, byteEnd, checksum }, slice) => {
      const [start, end] = betweenEdges(byteStart, byteEnd);
      const edges = edgeBuffer.subarray(0, start - byteStart + byteEnd - end);
      withFile(job.edgesPath(slice), 'r', (edgeFile) => edgeFile.read(edges, 0));
      place(edges.subarray(0, start - byteStart), byteStart);
      place(edges.subarray(start - byteStart), end);
      sum += BigInt(`0x${checksum}`);
    });
    if (file.size > bytes) file.truncate(bytes);
  });
  return {
    digest: { bytes, checksum: formatChecksum(sum) },
    maxLcp: Math.max(...parts.map(({ maxLcp }) => maxLcp)),
    meanLcp: parts.reduce((total, { lcpSum }) => total + lcpSum, 0) / job.plan.collection.rowCount,
  };
}
