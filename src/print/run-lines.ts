/** Runs as the text of a BED or bedGraph file. They can be as many as the positions, so a kernel writes them. */
import { EgsaError } from '../../core/errors.js';
import type { Paced } from '../../core/paced.js';
import type { Control } from '../../core/progress.js';
import { loadKernel, type Arena } from '../../core/runtime/kernel.js';
import { KIB, formatSize } from '../../core/sizes.js';
import { copyRange, type SequenceCursor } from '../store/sequence-cursor.js';
import { describeHeaderLike, looksLikeHeader } from './bed-names.js';
import { CHUNK_BYTES, takeBuffer } from './chunks.js';
import { LINE_BYTES, RUN_FIELDS, type LastColumn } from './kernels/constants.js';

const MAX_NAME_BYTES = 64 * KIB;

/**
 * Each of the `lists` is in the arena's memory, and has runs of the sequence at which `cursor` then stands.
 * Each chunk is whole lines, and is valid until the next is asked for.
 */
export function* runLines(
  lists: Paced<Float64Array>,
  cursor: SequenceCursor,
  arena: Arena,
  { lastColumn, onWarning }: { lastColumn: LastColumn } & Pick<Control, 'onWarning'>,
): Paced<Buffer> {
  const kernel = loadKernel('lines', arena.region.memory);
  const nameBuffer = takeBuffer(arena, MAX_NAME_BYTES);
  const output = takeBuffer(arena, CHUNK_BYTES + MAX_NAME_BYTES + LINE_BYTES);
  let length = 0;
  for (const runs of lists) {
    if (!runs) {
      yield;
      continue;
    }
    const nameBytes = copyName(cursor, nameBuffer);
    if (onWarning && looksLikeHeader(nameBuffer, nameBytes)) {
      onWarning(describeHeaderLike(nameBuffer.toString('utf8', 0, nameBytes)));
      onWarning = undefined;
    }
    const columns = [cursor.start, nameBuffer.byteOffset, nameBytes, lastColumn] as const;
    for (let at = 0; at < runs.length;) {
      const room = Math.floor((output.length - length) / (nameBytes + LINE_BYTES));
      const count = Math.min(room, (runs.length - at) / RUN_FIELDS);
      const target = output.byteOffset + length;
      length += kernel.putLines(runs.byteOffset + 8 * at, count, ...columns, target) - target;
      at += RUN_FIELDS * count;
      if (length < CHUNK_BYTES) continue;
      yield output.subarray(0, length);
      length = 0;
    }
  }
  if (length > 0) yield output.subarray(0, length);
}

/** Returns its length. */
function copyName(cursor: SequenceCursor, target: Buffer): number {
  const name = cursor.name();
  if (name.end - name.start <= MAX_NAME_BYTES) return copyRange(name, target, 0);
  const most = formatSize(MAX_NAME_BYTES);
  const message = `the name of sequence ${cursor.sequence} is over ${most}, too long for BED`;
  throw new EgsaError('limit', message);
}
