/** The typed wrapper of `kernels/ingest.kernel.ts`. */
import { Arena, createRegion, loadKernel } from '../../../core/runtime/kernel.js';
import { KIB } from '../../../core/sizes.js';
import type { Extra } from '../../store/kernels/constants.js';
import { MAX_FIELD_BYTES } from '../sources/options.js';
import { CHUNK_BYTES, Gauge, KEPT_NAME_BYTES, PAIR_ROW_ENTRIES } from './kernels/constants.js';
import { MAX_JSON_DEPTH, NOTE_KINDS, NOTE_VALUES, Syntax } from './kernels/constants.js';
import type { Note, Status } from './kernels/constants.js';

/** More than the longest path of any system. */
const QUALIFIER_BYTES = 128 * KIB;

const ENTRY_BUFFER_BYTES = 128 * KIB;
const STRUCTURE_BYTES = 256;
const HISTOGRAM_BYTES = 256 * PAIR_ROW_ENTRIES * 8;

/** Room for a few bytes before a chunk, the zero after it, and vectors that run past an end. */
const MARGIN_BYTES = 64;

/** Less than a chunk may be waiting when a chunk comes, and both strands double that chunk. */
const OUTPUT_BYTES = 4 * CHUNK_BYTES + MARGIN_BYTES;

export interface KernelRules {
  maxSequenceLength: number;
  maxRecords: number;
  /** Each byte's complement, or 0. Given only for both strands. */
  complements?: Uint8Array;
}

export interface KernelOutput {
  text: Uint8Array;
  names: Uint8Array;
  sequences: Uint8Array;
  extras: Uint8Array;
}

export class IngestKernel {
  private readonly arena = new Arena(
    createRegion(4 * OUTPUT_BYTES + ENTRY_BUFFER_BYTES + HISTOGRAM_BYTES + QUALIFIER_BYTES),
  );
  private readonly exports = loadKernel('ingest', this.arena.region.memory);
  private readonly scanner = this.arena.take(STRUCTURE_BYTES).byteOffset;
  private readonly output = this.arena.take(STRUCTURE_BYTES).byteOffset;
  private readonly json = this.arena.take(STRUCTURE_BYTES).byteOffset;
  private readonly histogram = this.arena.take(HISTOGRAM_BYTES);
  private readonly totals = this.arena.take(256 * 8);
  private readonly chunk = this.arena.take(CHUNK_BYTES + 2 * MARGIN_BYTES).subarray(MARGIN_BYTES);
  private readonly text = this.arena.take(OUTPUT_BYTES);
  private readonly names = this.arena.take(OUTPUT_BYTES);
  private readonly entries = this.arena.take(ENTRY_BUFFER_BYTES);
  private readonly qualifier = this.arena.take(QUALIFIER_BYTES);
  private readonly extras = this.arena.take(OUTPUT_BYTES);
  private readonly fieldName = this.arena.take(MAX_FIELD_BYTES);
  private readonly notes: Float64Array;
  /** The field that is read, if the file is JSON Lines. */
  field?: string;

  /** Where the bytes for the `add` methods go. The chunk being parsed is elsewhere. */
  readonly piece: Buffer;

  constructor({ maxSequenceLength, maxRecords, complements }: KernelRules) {
    const { buffer, byteOffset } = this.arena.take(CHUNK_BYTES);
    this.piece = Buffer.from(buffer, byteOffset, CHUNK_BYTES);
    const table = this.arena.take(256);
    table.set(complements ?? []);
    const { output, text, names, entries, exports } = this;
    exports.setBuffers(
      output,
      text.byteOffset,
      names.byteOffset,
      entries.byteOffset,
      entries.length,
    );
    const notes = this.arena.take(NOTE_KINDS * NOTE_VALUES * 8).byteOffset;
    this.notes = new Float64Array(buffer, notes, NOTE_KINDS * NOTE_VALUES);
    const keptName = this.arena.take(KEPT_NAME_BYTES + MARGIN_BYTES).byteOffset;
    exports.setScanner(this.scanner, output, notes, this.chunk.byteOffset, keptName);
    const [writer, escape, closers] = [STRUCTURE_BYTES, STRUCTURE_BYTES, MAX_JSON_DEPTH].map(
      (byteCount) => this.arena.take(byteCount).byteOffset,
    );
    exports.setExtras(output, writer, this.extras.byteOffset);
    exports.setJson(this.json, escape, closers, this.fieldName.byteOffset);
    exports.setRules(output, maxSequenceLength, maxRecords, complements ? table.byteOffset : 0);
  }

  read(gauge: Gauge): number {
    return this.exports.read(this.scanner, this.output, gauge);
  }

  /** `qualifier` goes before each name that the parser reads, or before each line's number. */
  startSource(isLines: boolean, keepCase = false, qualifier = ''): void {
    const bytes = Buffer.from(qualifier);
    this.qualifier.set(bytes);
    this.exports.startSource(
      this.output,
      isLines,
      keepCase,
      this.qualifier.byteOffset,
      bytes.length,
    );
  }

  /** For a source that is to be parsed. `field` is that of JSON Lines. */
  startFile(syntax: Syntax, field?: string): void {
    this.notes.fill(0);
    this.exports.startFile(this.scanner, syntax);
    this.field = syntax === Syntax.Json ? field : undefined;
    if (this.field === undefined) return;
    const bytes = Buffer.from(this.field);
    this.fieldName.set(bytes);
    this.exports.startJson(this.scanner, this.json, bytes.length);
  }

  /** The lines of this file that are of one kind. */
  noted(kind: Note): { count: number; firstLine: number } {
    const [count, firstLine] = this.notes.subarray(kind * NOTE_VALUES);
    return { count, firstLine };
  }

  /** `byteBefore` is the last byte of the chunk before. */
  startChunk(bytes: Uint8Array, byteBefore: number): void {
    this.chunk.set(bytes);
    this.exports.startChunk(this.scanner, bytes.length, byteBefore);
  }

  parse(): Status {
    const { exports, scanner } = this;
    return this.field === undefined
      ? exports.parse(scanner)
      : exports.parseJson(scanner, this.json);
  }

  endFile(): Status {
    const { exports, scanner } = this;
    return this.field === undefined
      ? exports.endFile(scanner)
      : exports.endJson(scanner, this.json);
  }

  addName(byteCount: number): void {
    this.exports.addName(this.output, this.piece.byteOffset, byteCount);
  }

  addSymbols(byteCount: number): void {
    this.exports.addSymbols(this.output, this.piece.byteOffset, byteCount);
  }

  addReverseComplement(byteCount: number): Status {
    return this.exports.addReverseComplement(this.output, this.piece.byteOffset, byteCount);
  }

  /** Starts an entry of the extras at an offset of the open sequence. Entries must come in order. */
  openExtra(kind: Extra, offset: number, length = 0): void {
    this.exports.openExtra(this.output, kind, offset, length);
  }

  addToExtra(byteCount: number): void {
    this.exports.addToExtra(this.output, this.piece.byteOffset, byteCount);
  }

  /** Ends an entry of a kind that has bytes. */
  endExtra(): void {
    this.exports.endExtra(this.output);
  }

  /** Ends a sequence of the input. */
  endRecord(): Status {
    return this.exports.endRecord(this.output);
  }

  /** Ends a reverse complement that was added in pieces. */
  endMirror(): void {
    this.exports.terminate(this.output);
  }

  /** Counts and hands over what has been collected. The views last until more is added. */
  takeOutput(): KernelOutput {
    const text = this.text.subarray(0, this.read(Gauge.TextBytes));
    const names = this.names.subarray(0, this.read(Gauge.NameBytes));
    const sequences = this.entries.subarray(0, this.read(Gauge.EntryBytes));
    const extras = this.extras.subarray(0, this.read(Gauge.ExtraBytes));
    this.exports.countSymbols(this.histogram.byteOffset, text.byteOffset, text.length);
    this.exports.rewind(this.output);
    return { text, names, sequences, extras };
  }

  /** Occurrences of each byte in the text that has been taken, less an earlier result. */
  symbolCounts(before?: readonly number[]): number[] {
    const totals = new Float64Array(this.totals.buffer, this.totals.byteOffset, 256).fill(0);
    this.exports.sumCounts(this.histogram.byteOffset, totals.byteOffset);
    return Array.from(totals, (sum, byte) => sum - (before?.[byte] ?? 0));
  }
}
