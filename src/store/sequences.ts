/** Where sequences lie in the text, what they are called, and how their two strands relate. */
import { KIB } from '../../core/sizes.js';
import { Cache } from './records/cache.js';
import { ENTRY_FIELDS, damagedPart, readPointer, storedAs } from './collection-files.js';
import type { DamagedIndexError } from './damage.js';
import { START_BYTES } from './kernels/constants.js';
import { DATA_FILES, type Collection } from './manifest.js';
import { NameIndex } from './name-index.js';
import type { Records } from './records/records.js';
import { SequenceCursor } from './sequence-cursor.js';
import { Window } from './records/window.js';

const WINDOW_BYTES = 64 * KIB;

export type Strand = '+' | '-';

/** Where a string starts. */
export interface Place {
  /** As the index numbers them. With both strands it is always the forward one, which is even. */
  sequence: number;
  /** On the forward strand. */
  start: number;
  /** `-` if the forward strand has the string's reverse complement there. */
  strand: Strand;
}

export interface Occurrence {
  /** On a both-strands index, the forward sequence: an even number. */
  sequence: number;
  start: number;
  end: number;
  /** `-`: the sequence holds the pattern's reverse complement there. */
  strand: Strand;
}

/** Whatever is asked for by a sequence's number goes through the cache. `walk` needs none. */
export class Sequences {
  /** Reverse complements included. */
  readonly count: number;
  /** 2 if each input sequence is followed by its reverse complement, else 1. */
  readonly strands: number;
  readonly inputCount: number;
  /** A sequence's length with its terminator, if all are as long, as reads often are; else 0. */
  readonly stride: number;
  private tableCache?: Cache;
  private nameCache?: Cache;
  private nameIndex?: NameIndex;
  private lastNamed = -1;
  private lastName: Buffer = Buffer.alloc(0);

  constructor(
    private readonly folder: string,
    private readonly collection: Collection,
    private readonly records: { sequences: Records; names: Records },
    private readonly cacheSizes: { readonly sequences: number; readonly names: number },
  ) {
    const { sequenceCount, bothStrands, longestSequence, rowCount } = collection;
    this.count = sequenceCount;
    this.strands = bothStrands ? 2 : 1;
    this.inputCount = sequenceCount / this.strands;
    this.stride = sequenceCount * (longestSequence + 1) === rowCount ? longestSequence + 1 : 0;
  }

  /** Its position in the text. Sequence `count` starts at the text's end. */
  start(sequence: number): number {
    return this.stride > 0 ? sequence * this.stride : this.pointer(sequence, ENTRY_FIELDS.text);
  }

  /** Its symbols, not counting its terminator. */
  length(sequence: number): number {
    const start = this.start(sequence);
    const end = this.start(sequence + 1);
    if (start >= end || end > this.collection.rowCount) throw this.outside(sequence, 'text');
    return end - start - 1;
  }

  /** The sequence that holds a position of the text, by binary search; `count` for the text's end. */
  at(position: number): number {
    let [first, last] = [0, this.count];
    while (first < last) {
      const middle = Math.ceil((first + last) / 2);
      if (this.start(middle) <= position) first = middle;
      else last = middle - 1;
    }
    return first;
  }

  /** The symbols from a row's offset to its sequence's end. A row with fewer than `least` is wrong. */
  remaining(sequence: number, offset: number, least = 0): number {
    if (sequence < this.count) {
      const length = this.length(sequence) - offset;
      if (length >= least && length <= this.collection.longestSequence) return length;
    }
    const reason = `a row has ${least} symbols at offset ${offset} of sequence ${sequence}, and the sequence table does not`;
    throw damagedPart(this.folder, storedAs('rows', this.collection), reason);
  }

  /**
   * The first `mostBytes` of its name, in the input's own bytes. They are valid until another name is
   * asked for, and must not be changed. A sequence without a name is named by its number.
   */
  name(sequence: number, mostBytes = Infinity): Buffer {
    if (mostBytes !== Infinity) {
      this.lastNamed = -1;
      return this.readName(sequence, mostBytes);
    }
    if (sequence !== this.lastNamed) this.lastName = this.readName(sequence, Infinity);
    this.lastNamed = sequence;
    return this.lastName;
  }

  /** The first sequence that has a name. The first call reads the names: see `NameIndex`. */
  find(name: Buffer): number | undefined {
    return (this.nameIndex ??= new NameIndex(this)).find(name);
  }

  /** For a kernel: copies bytes of all the names, which stand in order with a line feed after each. */
  readNames(position: number, byteCount: number, target: Uint8Array): void {
    this.records.names.read(position, byteCount, target, 0);
  }

  /** The input file that it came from, as an index into the collection's `sources`. */
  sourceOf(sequence: number): number {
    const { sources } = this.collection;
    let [first, last] = [0, sources.length - 1];
    while (first < last) {
      const middle = (first + last + 1) >>> 1;
      if (sources[middle].firstSequence <= sequence) first = middle;
      else last = middle - 1;
    }
    return first;
  }

  /** Whether it is a reverse complement that the build added. */
  isReverse(sequence: number): boolean {
    return this.strands === 2 && (sequence & 1) === 1;
  }

  /** Its number in the input. */
  inputOf(sequence: number): number {
    return Math.floor(sequence / this.strands);
  }

  /** Where the first `length` symbols of a row's suffix lie. */
  onForwardStrand(sequence: number, offset: number, length: number): Place {
    const after = this.remaining(sequence, offset, length) - length;
    return this.isReverse(sequence)
      ? { sequence: sequence - 1, start: after, strand: '-' }
      : { sequence, start: offset, strand: '+' };
  }

  /** A cursor that stands before sequence `first`. */
  walk(first = 0): SequenceCursor {
    return new SequenceCursor(this.folder, this.collection, this.records, first);
  }

  /**
   * Fills a kernel's table with `count` values of `start`, each a u64 of `START_BYTES`, from sequence
   * `first` on. It checks that they rise and lie within the text.
   */
  readStarts(first: number, count: number, table: Uint8Array): void {
    const window = new Window(this.records.sequences, new Uint8Array(WINDOW_BYTES));
    const entries = new DataView(window.bytes.buffer);
    const starts = new DataView(table.buffer, table.byteOffset, table.length);
    for (let index = 0, previous = -1; index < count; index++) {
      const start = readPointer(entries, window.at(first + index, 1) + ENTRY_FIELDS.text);
      if (start <= previous || start > this.collection.rowCount) {
        throw this.outside(first + index, 'text');
      }
      starts.setUint32(index * START_BYTES, start >>> 0, true);
      starts.setUint32(index * START_BYTES + 4, Math.floor(start / 2 ** 32), true);
      previous = start;
    }
  }

  private pointer(sequence: number, field: number): number {
    const cache = (this.tableCache ??= new Cache(
      this.records.sequences,
      this.cacheSizes.sequences,
    ));
    return readPointer(cache.view, cache.at(sequence) + field);
  }

  private readName(sequence: number, mostBytes: number): Buffer {
    const { names } = this.records;
    const start = this.pointer(sequence, ENTRY_FIELDS.names);
    const end = this.pointer(sequence + 1, ENTRY_FIELDS.names);
    if (start >= end || end > names.count) throw this.outside(sequence, 'names');
    if (end - start === 1) return Buffer.from(String(sequence));
    const length = Math.min(end - start - 1, mostBytes);
    const cache = (this.nameCache ??= new Cache(names, this.cacheSizes.names));
    const firstPart = cache.restOfPage(start);
    if (length <= firstPart) {
      const at = cache.at(start);
      return cache.bytes.subarray(at, at + length);
    }
    const name = Buffer.allocUnsafe(length);
    if (length - firstPart > cache.restOfPage(0)) names.read(start, length, name, 0);
    else for (let at = 0; at < length; at++) name[at] = cache.bytes[cache.at(start + at)];
    return name;
  }

  private outside(sequence: number, file: keyof typeof ENTRY_FIELDS): DamagedIndexError {
    const reason = `sequence ${sequence} lies outside ${DATA_FILES[file]}`;
    return damagedPart(this.folder, 'sequences', reason);
  }
}
