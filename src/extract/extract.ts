/** Gives back what an index stores: all its sequences, the named ones, or the regions of a BED file. */
import { Budget, resolveMemory, type Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import { KIB } from '../../core/sizes.js';
import { Monitor } from '../../core/monitor.js';
import { complementTable, uracilTable } from '../../core/text/nucleotides.js';
import { countSymbols, guessAlphabet } from '../store/alphabet.js';
import type { IndexReader } from '../store/index-reader.js';
import type { Manifest } from '../store/manifest.js';
import { Store } from '../store/store.js';
import { MAX_LINE_BYTES, readBed } from './bed-file.js';
import { Remarks } from './remarks.js';
import { Selection, chooseBatchSize, type Stretch } from './selection.js';
import type { ByteRange } from '../store/sequence-cursor.js';
import { createWriter } from '../print/json-writer.js';
import { Table } from '../print/table.js';
import { copiesOf, type SequenceWriter } from '../print/sequence-writer.js';
import type { LayoutOptions, OutputChunks } from '../print/sequence-writer.js';

/** What is read of the text for a short stretch at a random place. */
const RANDOM_READ_BYTES = 2 * KIB;

export interface ExtractOptions extends LayoutOptions, Pick<Resources, 'memory'>, Control {
  /**
   * Only these sequences, in this order. A sequence without a name goes by its number. One that no
   * sequence has may be `NAME:FROM-TO`, from 1 and with both ends.
   */
  names?: readonly string[];
  /** Only the regions of this BED file, in its order. `-` is standard input. */
  bed?: string;
  /** Joins the blocks of each region of BED12, and leaves out what lies between them. */
  split?: boolean;
  /** Gives a line `name length` for each sequence, and no symbols. */
  sizes?: boolean;
}

/** What `extractChunks` has written. */
export interface ExtractCounts {
  records: number;
  symbols: number;
}

/** The stored sequences as FASTA, or as lines or JSON Lines if the input was that, in chunks. */
export function extract(
  index: IndexReader,
  options: ExtractOptions = {},
): AsyncGenerator<Buffer, void> {
  return copiesOf(extractChunks(index, options, { records: 0, symbols: 0 }));
}

/** Each chunk is valid until the next is asked for. Tests lower `batchSize`. */
export async function* extractChunks(
  index: IndexReader,
  options: ExtractOptions,
  counts: ExtractCounts,
  batchSize = chooseBatchSize(options),
): AsyncGenerator<Buffer, void> {
  checkOptions(options);
  options.signal?.throwIfAborted();
  const store = new Store(index.folder);
  try {
    store.share(new Budget({ memory: options.memory }));
    if (options.sizes) return yield* listSizes(store, options, counts);
    const extraction = new Extraction(store, options, counts);
    for await (const chunks of extraction.batches(batchSize)) {
      for (const chunk of chunks) {
        yield chunk;
        extraction.monitor.done += chunk.length;
        await extraction.monitor.pause();
      }
    }
  } finally {
    store.close();
  }
}

/** Other tools match names by their bytes, so those are not escaped. */
async function* listSizes(
  store: Store,
  control: Control,
  counts: ExtractCounts,
): AsyncGenerator<Buffer, void> {
  const monitor = new Monitor(control, store.text.length, 'write', 'rows');
  const table = new Table([]);
  for (const cursor = store.sequences.walk(); cursor.nextForward();) {
    const { bytes, start, end } = cursor.name();
    counts.records++;
    counts.symbols += cursor.length;
    if (!table.raw(bytes.subarray(start, end)).integer(cursor.length).endRow()) continue;
    yield table.take();
    monitor.done = cursor.end;
    await monitor.pause();
  }
  yield table.take();
  monitor.done = store.text.length;
  monitor.report();
}

function checkOptions({ names, bed, split, sizes, asInput, lineWidth }: ExtractOptions): void {
  if (sizes && (names || bed !== undefined || asInput || lineWidth)) {
    throw new EgsaError(
      'usage',
      '--sizes lists all sequences: it takes no names, --bed, --as-input or --line-width',
    );
  }
  if (split && bed === undefined) throw new EgsaError('usage', '--split joins the blocks of --bed');
  if (names && bed !== undefined) {
    throw new EgsaError('usage', 'give either names or --bed, not both');
  }
  const isName = (name: unknown): boolean =>
    typeof name === 'string' && Buffer.byteLength(name) <= MAX_LINE_BYTES;
  if (names !== undefined && !(Array.isArray(names) && names.every(isName))) {
    throw new EgsaError('usage', 'names must be an array of strings, each of 1 MiB at most');
  }
}

class Extraction {
  readonly monitor: Monitor;
  private readonly writer: SequenceWriter;
  private readonly remarks = new Remarks();
  private readonly range: ByteRange = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  private readonly complements: Uint8Array | undefined;

  constructor(
    private readonly store: Store,
    private readonly options: ExtractOptions,
    private readonly counts: ExtractCounts,
  ) {
    const { manifest } = store;
    const isWhole = !options.names && options.bed === undefined;
    this.complements = complementsOf(manifest);
    this.writer = createWriter(store, {
      ...options,
      table: this.complements,
      leastReadBytes: isWhole ? undefined : RANDOM_READ_BYTES,
    });
    const { text, names, extras } = manifest.files;
    const storedBytes = text.bytes + (this.writer.isFasta ? names.bytes : 0);
    const totalBytes =
      storedBytes / (manifest.bothStrands ? 2 : 1) + ((this.writer.extras && extras?.bytes) ?? 0);
    this.monitor = new Monitor(options, isWhole ? totalBytes : undefined, 'write');
  }

  async *batches(batchSize: number): AsyncGenerator<OutputChunks, void> {
    const { names, bed } = this.options;
    if (names || bed !== undefined) await this.writer.extras?.survey(this.monitor);
    if (names) yield* this.named(names, Math.min(batchSize, 2 * names.length + 1));
    else if (bed !== undefined) yield* this.regions(bed, batchSize);
    else yield this.all();
    yield this.writer.finish();
    for (const warning of this.remarks.lines()) this.monitor.warn(warning);
    this.monitor.total &&= this.monitor.done;
    this.monitor.report();
  }

  private *all(): OutputChunks {
    const cursor = this.store.sequences.walk();
    const name = (): ByteRange => cursor.name();
    const { writer, counts } = this;
    while (cursor.nextForward()) {
      yield* writer.open(name, cursor);
      yield* writer.copy(cursor.start, cursor.end);
      writer.close();
      counts.records++;
      counts.symbols += cursor.length;
    }
  }

  private async *named(names: readonly string[], batchSize: number): AsyncGenerator<OutputChunks> {
    const selection = new Selection(this.store, batchSize, this.remarks);
    for (const [at, given] of names.entries()) {
      const isFull = selection.addName(Buffer.from(given).toString('latin1'));
      if (isFull || at === names.length - 1) {
        yield this.records(await selection.sequences(this.monitor));
      }
    }
  }

  private async *regions(path: string, batchSize: number): AsyncGenerator<OutputChunks> {
    const { store, monitor, options, remarks } = this;
    const { TextFile } = await import('../input/reading.js');
    const file = new TextFile(path, '--bed');
    const { label } = file;
    const selection = new Selection(store, batchSize, remarks);
    const memoryBytes = resolveMemory(options.memory);
    const content = file.read({ ...options, memoryBytes });
    for await (const regions of readBed(content, { label, split: options.split, remarks })) {
      for (const region of regions) {
        if (region.strand === '-' && !this.complements) {
          throw new EgsaError(
            'input',
            `${label}, line ${region.line}: the strand is -, and ${store.folder} is not DNA or RNA`,
          );
        }
        if (selection.addRegion(region))
          yield this.records(await selection.regions(monitor, label));
      }
      await monitor.pause();
    }
    yield this.records(await selection.regions(monitor, label));
    const warnings = remarks.lines();
    if (this.counts.records === 0 && warnings.length > 0) {
      const message = [`no region of ${label} lies in ${store.folder}`, ...warnings].join('\n');
      throw new EgsaError('input', message);
    }
    if (this.counts.records === 0) monitor.warn(`${label} has no regions`);
  }

  /** Valid until the next call. For a short header, a loop is quicker than a new buffer. */
  private bytesOf(header: string): ByteRange {
    const { range } = this;
    if (header.length > range.bytes.length) range.bytes = Buffer.allocUnsafe(2 * header.length);
    for (let at = 0; at < header.length; at++) range.bytes[at] = header.charCodeAt(at);
    range.end = header.length;
    return range;
  }

  private *records(stretches: Iterable<Stretch>): OutputChunks {
    const { writer, counts } = this;
    for (const { header, origin, bounds, isReverse } of stretches) {
      yield* writer.open(() => this.bytesOf(header), origin);
      for (let done = 0; done < bounds.length; done += 2) {
        const at = isReverse ? bounds.length - 2 - done : done;
        yield* writer.copy(bounds[at], bounds[at + 1], isReverse ? 'reversed' : 'plain');
        counts.symbols += bounds[at + 1] - bounds[at];
      }
      writer.close();
      counts.records++;
    }
  }
}

/** Each byte's complement as `build` takes it, or itself if it has none. Undefined unless for DNA or RNA. */
function complementsOf(manifest: Manifest): Uint8Array | undefined {
  const { symbolCounts } = manifest;
  const table = complementTable();
  const hasOthers = symbolCounts.some((count, byte) => byte > 0 && count > 0 && table[byte] === 0);
  if (hasOthers && guessAlphabet(manifest).kind !== 'dna') return undefined;
  const isRna = countSymbols(symbolCounts, /U/i) > 0 && countSymbols(symbolCounts, /T/i) === 0;
  const uracil = uracilTable();
  return table.map((complement, byte) => (isRna ? uracil[complement] : complement) || byte);
}
