/**
 * The files of induction (`kernels/induction.ts`). A slice that is a *source* of others leaves a
 * file of queues, with a bucket for each code. An induced slice reads the bucket of its first symbol
 * from each of its sources in turn.
 */
import type { FileDigest } from '../../core/files/checksum.js';
import { BATCH_ROWS } from '../../core/kernels/constants.js';
import type { Batch } from '../../core/records/row-writer.js';
import { BucketWriter, chunksOf } from '../../core/spill/bucket-file.js';
import type { Writers } from '../../core/spill/streams.js';
import { QUEUE_MARGIN } from '../workspace/memory.js';
import type { MergeSetup } from '../workspace/setup.js';
import type { Workspace } from '../workspace/workspace.js';

/** Writes the queues that one slice's rows feed. */
export class QueueWriter {
  private readonly file: BucketWriter;
  /** The code of each queue. */
  private readonly codes: number[];
  /** One for each queue, and a last one for the rows that induce nothing, which is thrown away. */
  private readonly streams: Writers;
  /** The address of the kernel's `Queues`. */
  private readonly queues: number;
  private spillCount = 0;

  constructor(
    private readonly workspace: Workspace,
    slice: number,
    path: string,
  ) {
    const { kernel, arena, setup, runBits } = workspace;
    const codes = codesInducedFrom(setup, slice);
    const queueOfCode = setup.alphabet.symbols.map((_, code) =>
      codes.includes(code) ? codes.indexOf(code) : codes.length,
    );
    const spill = (queue: number, bytes: Uint8Array): void => this.spill(queue, bytes);
    const { spillBytes } = setup.thresholds;
    this.codes = codes;
    this.streams = workspace.writers(codes.length + 1, spill, spillBytes, QUEUE_MARGIN);
    const byCode = arena.copy(queueOfCode).byteOffset;
    this.queues = kernel.createQueues(this.streams.address, codes.length, byCode, runBits);
    this.file = new BucketWriter(path, workspace.fileBuffer());
  }

  /** The rows must have their LCPs and BWT symbols. */
  induceFrom({ address, count }: Batch): void {
    const { kernel, setup } = this.workspace;
    const withLcps = !setup.bwtOnly;
    kernel.induceFrom(this.queues, address, count, withLcps);
  }

  /** Writes what is buffered. The file still has to be closed. */
  finish(): FileDigest {
    const { kernel, counters } = this.workspace;
    counters.queueSpills += this.spillCount;
    kernel.endQueues(this.queues);
    this.streams.flush();
    return this.file.finish();
  }

  close(): void {
    this.file.close();
  }

  private spill(queue: number, bytes: Uint8Array): void {
    if (queue === this.codes.length) return;
    this.file.append(this.codes[queue], bytes);
    this.spillCount++;
  }
}

/** The rows of an induced slice, in order, with their runs and LCPs. Each batch is put at `address`. */
export function* inducedRows(
  workspace: Workspace,
  slice: number,
  queuePaths: readonly string[],
  address: number,
): Generator<Batch> {
  const { kernel, setup, runBits } = workspace;
  const code = firstCodeOf(setup, slice);
  const files = workspace.open(queuePaths);
  const entries = workspace.readers(1, files);
  const replay = kernel.createReplay(entries.address, runBits);
  for (const source of queuePaths.keys()) {
    const chunks = files.use(source, (file) => chunksOf(file, code));
    entries.open(0, source, chunks);
    let count: number;
    do {
      count = kernel.replayQueue(replay, address);
      if (count > 0) yield { address, count };
    } while (count === BATCH_ROWS);
  }
}

/** The first symbols of the slices that have `source` among their sources. */
function codesInducedFrom(setup: MergeSetup, source: number): number[] {
  const codes = new Set<number>();
  for (const [slice, { sources }] of setup.slices.entries()) {
    if (!sources) continue;
    const [first, end] = sources;
    if (first <= source && source < end) codes.add(firstCodeOf(setup, slice));
  }
  return [...codes];
}

function firstCodeOf({ alphabet, slices }: MergeSetup, slice: number): number {
  return alphabet.codes[slices[slice].start.charCodeAt(0)];
}
