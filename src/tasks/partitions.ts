/** Where the partitions lie. Nothing is stored for them: each task looks up its own. */
import { withFile, type File } from '../../core/files/files.js';
import type { Partition } from '../../core/records/run-file.js';
import { CUT_SLACK } from '../plan/plan.js';
import { SEQUENCE_ENTRY_BYTES, type Collection } from '../store/manifest.js';

interface Partitioning {
  collection: Collection;
  partitionSize: number;
}

type Cut = Omit<Partition, 'length'>;

function sequenceStart(table: File, sequence: number): number {
  const entry = Buffer.alloc(8);
  table.read(entry, sequence * SEQUENCE_ENTRY_BYTES);
  return Number(entry.readBigUInt64LE());
}

function findCut(table: File, { collection, partitionSize }: Partitioning, index: number): Cut {
  const position = Math.min(index * partitionSize, collection.rowCount);
  // The table's closing entry counts as a sequence that starts at the end of the text.
  let sequence = 0;
  for (let last = collection.sequenceCount; sequence < last;) {
    const middle = Math.ceil((sequence + last) / 2);
    if (sequenceStart(table, middle) <= position) sequence = middle;
    else last = middle - 1;
  }
  const firstOffset = position - sequenceStart(table, sequence);
  if (firstOffset > 0) {
    const next = sequenceStart(table, sequence + 1);
    if (next - position <= partitionSize * CUT_SLACK && next < collection.rowCount) {
      return { start: next, firstSequence: sequence + 1, firstOffset: 0 };
    }
  }
  return { start: position, firstSequence: sequence, firstOffset };
}

/** The partitions from `first` up to `end`. */
export function findPartitions(
  tablePath: string,
  plan: Partitioning,
  first: number,
  end: number,
): Partition[] {
  const cuts = withFile(tablePath, 'r', (table) =>
    Array.from({ length: end - first + 1 }, (_, index) => findCut(table, plan, first + index)),
  );
  return cuts
    .slice(0, -1)
    .map((cut, index) => ({ length: cuts[index + 1].start - cut.start, ...cut }));
}
