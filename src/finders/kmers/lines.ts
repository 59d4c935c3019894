/** Runs as the text of a BED or bedGraph file. */
import { EgsaError } from '../../../core/errors.js';
import { KIB, formatSize } from '../../../core/sizes.js';
import { describeHeaderLike, looksLikeHeader } from '../../print/bed-names.js';
import { asBuffer } from '../../extract/file-window.js';
import { copyRange } from '../../store/sequence-cursor.js';
import { LINE_BYTES, RUN_FIELDS, type LastColumn } from './kernels/constants.js';
import type { RunFinder } from './runs.js';

const CHUNK_BYTES = 64 * KIB;
const MAX_NAME_BYTES = 64 * KIB;

/** Each chunk is whole lines, and is valid until the next is asked for. */
export async function* linesOf(
  finder: RunFinder,
  lastColumn: LastColumn,
  onWarning?: (message: string) => void,
): AsyncGenerator<Buffer, void> {
  const { order, kernel, cursor } = finder;
  const nameBuffer = asBuffer(order.arena.take(MAX_NAME_BYTES));
  const output = asBuffer(order.arena.take(CHUNK_BYTES + MAX_NAME_BYTES + LINE_BYTES));
  let length = 0;
  for await (const batch of finder.runs()) {
    for (const runs of batch) {
      const name = cursor.name();
      const nameBytes = name.end - name.start;
      if (nameBytes > MAX_NAME_BYTES) {
        const most = formatSize(MAX_NAME_BYTES);
        throw new EgsaError(
          'limit',
          `the name of sequence ${cursor.sequence} is over ${most}, too long for BED`,
        );
      }
      copyRange(name, nameBuffer, 0);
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
  }
  if (length > 0) yield output.subarray(0, length);
}
