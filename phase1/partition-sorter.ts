/**
 * Sorts one partition at a time, in memory. Its arrays, in bytes a symbol:
 *
 *   text            1   the partition, with a margin of the text around it
 *   sort text       1   the sorter's codes (2 if they may need it); then the packed text
 *   suffix array    4   before the sort, the text and order for the continuation's matches
 *   matches         4   each suffix's match with the continuation; then the identities
 *   scratch         4   or what the sorter needs; then the LCPs
 */
import type { Alphabet } from '../core/text/alphabet.js';
import type { File } from '../core/files/files.js';
import type { Homopolymer } from '../core/text/homopolymer.js';
import { loadKernel, type Arena, type Kernel } from '../core/runtime/kernel.js';
import { BATCH_ROWS, LAYOUT_BYTES } from '../core/kernels/constants.js';
import { bitsFor } from '../core/rows.js';
import type { KeyLayout, Partition, RunHeader } from '../core/records/run-file.js';
import { KIB } from '../core/sizes.js';
import { MAX_START_LENGTH } from '../core/records/slice.js';
import { DiskComparer } from './disk-comparer.js';
import { STRUCT_BYTES } from './kernels/constants.js';
import type { SortInput, Sorter } from './sorters/base/sorter.js';

/** Symbols of text kept before a partition, for the BWT, and after it, for PRE and slices. */
const MARGIN_BEFORE = 64;
const MARGIN_AFTER = MAX_START_LENGTH + 64;
/** Zeros around the sorter's text, for loads that run over its ends. */
const PADDING = 64;
/** For the `DiskComparer`, the tables of codes, the kernel's structs and a batch's LCPs. */
const FIXED_BYTES = 138 * KIB;

/** How much of the continuation is tried first. Only long repeats need more. */
const SHORT_REACH = 1024;
/** The end of a longer homopolymer is remembered, for the positions from there on. */
const SHORT_HOMOPOLYMER = 1 << 14;

export interface SortedPartition {
  /** The partition and the margin after it. A zero follows. */
  text: Uint8Array;
  /** Positions in the partition. */
  suffixArray: Int32Array;
  homopolymerAt(position: number): Homopolymer;
}

/** What the memory for sorting depends on. */
export interface SortSetup {
  alphabet: Alphabet;
  sorter: Sorter;
  /** The longest partition. */
  capacity: number;
}

function arraySizes({ capacity, alphabet, sorter }: SortSetup): number[] {
  const length = capacity + MARGIN_BEFORE + MARGIN_AFTER + 2 * PADDING;
  const codeBytes = alphabet.symbols.length < 256 ? 1 : 2;
  const scratchBytes = Math.max(sorter.scratchBytes(capacity + 1), 4 * length);
  return [length, codeBytes * length, 4 * length, 4 * length, scratchBytes];
}

export class PartitionSorter {
  readonly kernel: Kernel<'run'>;
  private readonly alphabet: Alphabet;
  private readonly sortSuffixes: (input: SortInput) => void;
  private readonly diskComparer: DiskComparer;
  private readonly textArea: Uint8Array;
  private readonly sortArea: Uint8Array;
  private readonly suffixArea: Uint8Array;
  private readonly matches: Uint8Array;
  private readonly scratch: Uint8Array;
  /** The addresses of tables: each byte's code, each code's byte, and each byte's code in a sort. */
  private readonly codes: number;
  private readonly symbols: number;
  private readonly sortCodes: number;
  /** For what has to be gathered of a batch: its LCPs, or its BWT symbols. */
  private readonly spare: number;
  /** The addresses of the kernel's structs of these names. */
  private readonly continuation: number;
  private readonly partition: number;
  private readonly lcps: number;
  private readonly identities: number;
  private readonly identityLayout: number;
  private readonly keys: number;
  private readonly keyLayout: number;
  /** Takes positions in the current partition. */
  private compareOnDisk = (left: number, right: number): number => left - right;

  static bytesNeeded(setup: SortSetup): number {
    return arraySizes(setup).reduce((sum, size) => sum + size, FIXED_BYTES);
  }

  constructor(arena: Arena, setup: SortSetup & KeyLayout) {
    const { alphabet, sorter } = setup;
    this.alphabet = alphabet;
    const { memory } = arena.region;
    this.kernel = loadKernel('run', memory, {
      continuation: {
        compareOnDisk: (left: number, right: number) => this.compareOnDisk(left, right),
      },
    });
    this.kernel.setSymbolBits(alphabet.symbolBits);
    this.sortSuffixes = sorter.load(memory);
    this.diskComparer = new DiskComparer(this.kernel, arena);
    const areas = arraySizes(setup).map((size) => arena.take(size));
    [this.textArea, this.sortArea, this.suffixArea, this.matches, this.scratch] = areas;

    const take = (byteCount: number): number => arena.take(byteCount).byteOffset;
    this.codes = arena.copy(alphabet.codes).byteOffset;
    this.symbols = arena.copy(alphabet.symbols).byteOffset;
    this.sortCodes = take(2 * 256);
    this.spare = take(4 * BATCH_ROWS);
    this.continuation = take(STRUCT_BYTES);
    this.partition = take(STRUCT_BYTES);
    this.lcps = take(STRUCT_BYTES);
    this.identities = take(STRUCT_BYTES);
    this.identityLayout = take(LAYOUT_BYTES);
    this.keys = take(STRUCT_BYTES);
    this.keyLayout = take(LAYOUT_BYTES);
    this.kernel.setKeyLayout(this.keyLayout, setup.positionBits, setup.prefixLength);
  }

  sort(file: File, partition: Partition): SortedPartition {
    const { length } = partition;
    const text = this.load(file, partition);
    const order = text[length - 1] === 0 ? undefined : this.matchContinuation(file, partition);
    const suffixArray = this.sortAsWhole(text, length, order);
    this.kernel.setPartition(this.partition, text.byteOffset, length, suffixArray.byteOffset);
    return { text, suffixArray, homopolymerAt: this.homopolymers(file, partition, text) };
  }

  /** Finds the LCPs of the rows in `ranges`. */
  findLcps({ text, suffixArray: { length } }: SortedPartition, ranges: [number, number][]): void {
    const { kernel, lcps, matches, scratch } = this;
    const wantedCount = ranges.reduce((sum, [first, end]) => sum + end - first, 0);
    kernel.startLcps(lcps, this.partition, matches.byteOffset, scratch.byteOffset, wantedCount);

    const following = text[length];
    text[length] = 0;
    const wasCheap = ranges.every(([first, end]) => kernel.compareNeighbours(lcps, first, end));
    if (!wasCheap) kernel.permutedLcps(lcps);
    text[length] = following;
  }

  /** Prepares `encodeKeys`. */
  packText({ suffixArray: { length } }: SortedPartition): void {
    const { kernel } = this;
    const groupCount = Math.floor((MARGIN_BEFORE + length + MARGIN_AFTER) / 8);
    const packed = this.sortArea.byteOffset;
    kernel.packText(this.textArea.byteOffset, groupCount, this.codes, packed);
    const packedEnd = packed + groupCount * this.alphabet.symbolBits;
    kernel.startKeys(this.keys, this.lcps, packedEnd, MARGIN_BEFORE);
  }

  /** Prepares `encodeIdentities` and `gatherRows`, after `findLcps`. Returns the widths of an identity's fields. */
  findSequences(withSequences: boolean): Pick<RunHeader, 'offsetBits' | 'sequenceBits'> {
    const { kernel, identities, identityLayout: layout, partition, codes, matches } = this;
    kernel.startIdentities(identities, partition, codes, layout, withSequences, matches.byteOffset);
    const offsetBits = bitsFor(kernel.largestOffset(identities));
    const sequenceBits = bitsFor(kernel.largestSequence(identities));
    kernel.setLayout(layout, this.alphabet.codeBits, offsetBits, sequenceBits, 0, 0);
    kernel.tabulateIdentities(identities, withSequences);
    return { offsetBits, sequenceBits };
  }

  /** Puts the keys of a batch of rows at the address `target`, and returns their size. */
  encodeKeys(firstRow: number, count: number, startsSection: boolean, target: number): number {
    const { kernel, keys, keyLayout, spare } = this;
    return kernel.encodeKeys(keys, keyLayout, firstRow, count, startsSection, target, spare);
  }

  /** The same for their identities. */
  encodeIdentities(firstRow: number, count: number, target: number): number {
    return this.kernel.encodeIdentities(this.identities, firstRow, count, target, this.spare);
  }

  /** Puts a batch of finished rows at the address `target`, if the partition is the whole text. */
  gatherRows(firstRow: number, count: number, target: number): void {
    const { kernel, identities, lcps, symbols, spare } = this;
    kernel.gatherRows(identities, lcps, firstRow, count, target, symbols, spare);
  }

  /** Reads the partition with its margins, which are zeros beyond the ends of the text. */
  private load(file: File, { start, length }: Partition): Uint8Array {
    const area = this.textArea.subarray(0, MARGIN_BEFORE + length + MARGIN_AFTER);
    const missing = Math.max(0, MARGIN_BEFORE - start);
    area.fill(0, 0, missing);
    area.fill(0, MARGIN_BEFORE + length);
    file.read(area, start - MARGIN_BEFORE + missing, missing, MARGIN_BEFORE - missing + length);
    file.readUpTo(area, start + length, MARGIN_BEFORE + length);
    this.textArea[area.length] = 0;
    return area.subarray(MARGIN_BEFORE);
  }

  /** Fills `matches`. Returns, by position, whether a suffix is larger than the continuation. */
  private matchContinuation(file: File, { start, length }: Partition): Uint8Array {
    const { kernel, continuation, suffixArea: text } = this;
    const order = text.subarray(2 * length + PADDING);
    this.compareOnDisk = (left, right) =>
      this.diskComparer.compare(file, start + left, start + right);
    for (const reach of [Math.min(SHORT_REACH, length), length]) {
      const loadedCount = file.readUpTo(text, start, 0, length + reach);
      text[loadedCount] = 0;
      kernel.startContinuation(
        continuation,
        text.byteOffset,
        length,
        loadedCount,
        order.byteOffset,
        this.scratch.byteOffset,
      );
      if (kernel.matchAhead(continuation, this.matches.byteOffset)) break;
    }
    return order;
  }

  /** A homopolymer is a match of the text with itself, one symbol further on. */
  private homopolymers(
    file: File,
    { start }: Partition,
    text: Uint8Array,
  ): SortedPartition['homopolymerAt'] {
    const address = text.byteOffset;
    const measure = (from: number): { from: number; end: number; rises: boolean } => {
      const end = from + 1 + this.kernel.matchLength(address + from, address + from + 1);
      if (end < text.length) return { from, end, rises: text[end] > text[from] };
      const beyond = this.diskComparer.compare(file, start + end - 1, start + end);
      return { from, end: end + Math.floor(beyond / 2), rises: beyond % 2 === 0 };
    };
    const known: ReturnType<typeof measure>[] = [];
    return (position) => {
      const recalled = known.find(({ from, end }) => from <= position && position < end);
      const { end, rises } = recalled ?? measure(position);
      if (!recalled && end - position > SHORT_HOMOPOLYMER) {
        known.push({ from: position, end, rises });
      }
      return { length: end - position, rises };
    };
  }

  /**
   * Sorts the partition's suffixes in the order that they have in the whole text. `order` comes from
   * `matchContinuation`, if the partition ends inside a sequence.
   */
  private sortAsWhole(text: Uint8Array, length: number, order?: Uint8Array): Int32Array {
    const { kernel, sortArea, suffixArea, scratch } = this;
    const codes = this.sortCodes;
    const alphabetSize = kernel.chooseCodes(text.byteOffset, length, text[length - 1], codes);
    const codeBytes = alphabetSize <= 256 ? 1 : 2;
    const address = sortArea.byteOffset + PADDING;
    kernel.translate(text.byteOffset, length, codes, address, codeBytes);
    if (order) {
      kernel.splitLastSymbol(text.byteOffset, length, order.byteOffset, address, codeBytes);
    }
    const end = PADDING + length * codeBytes;
    sortArea.fill(0, 0, PADDING).fill(0, end, end + 2 * PADDING);

    const sortLength = order ? length + 1 : length;
    const Codes = codeBytes === 1 ? Uint8Array : Uint16Array;
    const suffixArray = new Int32Array(suffixArea.buffer, suffixArea.byteOffset, sortLength);
    const sortText = new Codes(sortArea.buffer as ArrayBuffer, address, sortLength);
    this.sortSuffixes({ text: sortText, alphabetSize, suffixArray, scratch });
    if (!order) return suffixArray;

    // Drop the terminator that stood in for the continuation. Only other terminators sort before it.
    suffixArray.copyWithin(1, 0, suffixArray.indexOf(length));
    return suffixArray.subarray(1);
  }
}
