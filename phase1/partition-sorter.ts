/**
 * Sorts one partition at a time, in memory. Its arrays, in bytes a symbol:
 *
 *   text            1   the partition, with a margin of the text around it
 *   sort text       1   the sorter's codes (2 if they may need it); then the packed text
 *   suffix array    4   before the sort, the text and order for the continuation's matches
 *   matches         4   each suffix's match with the continuation
 *   scratch         4   or what the sorter needs; then the LCPs, at its end
 *
 * Last, the identities take up to 8 from the start of the matches, over the LCPs. A partition that
 * is the whole text needs both at once, and so has a scratch of at least 8.
 */
import type { Alphabet } from '../core/text/alphabet.js';
import type { File } from '../core/files/files.js';
import type { Homopolymer } from '../core/text/homopolymer.js';
import { loadKernel, type Arena, type Kernel } from '../core/runtime/kernel.js';
import { LAYOUT_BYTES } from '../core/kernels/constants.js';
import { bitsFor } from '../core/rows.js';
import type { Partition, RunHeader } from '../core/records/run-file.js';
import { KIB } from '../core/sizes.js';
import { MAX_START_LENGTH } from '../core/records/slice.js';
import { DiskComparer } from './disk-comparer.js';
import type { SortInput, Sorter } from './sorters/sorter.js';

/** Symbols of text kept before a partition, for the BWT, and after it, for PRE and slices. */
const MARGIN_BEFORE = 64;
const MARGIN_AFTER = MAX_START_LENGTH + 64;
const PADDING = 64;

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
  /** It is the only one. */
  isWhole: boolean;
}

function arraySizes({ capacity, alphabet, sorter, isWhole }: SortSetup): number[] {
  const length = capacity + MARGIN_BEFORE + MARGIN_AFTER + 2 * PADDING;
  const codeBytes = alphabet.symbols.length < 256 ? 1 : 2;
  const scratchBytes = Math.max(sorter.scratchBytes(capacity + 1), (isWhole ? 8 : 4) * length);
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
  private readonly codes: Uint8Array;
  private readonly localCodes: Uint8Array;
  private readonly layout: number;
  private compareOnDisk = (left: number, right: number): number => left - right;

  static bytesNeeded(setup: SortSetup): number {
    return arraySizes(setup).reduce((sum, size) => sum + size, 134 * KIB);
  }

  constructor(arena: Arena, setup: SortSetup) {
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
    [this.textArea, this.sortArea, this.suffixArea, this.matches, this.scratch] = arraySizes(
      setup,
    ).map((size) => arena.take(size));
    this.codes = arena.copy(alphabet.codes);
    this.localCodes = arena.take(512);
    this.layout = arena.take(LAYOUT_BYTES).byteOffset;
  }

  sort(file: File, partition: Partition): SortedPartition {
    const { length } = partition;
    const text = this.load(file, partition);
    const order = text[length - 1] === 0 ? undefined : this.matchContinuation(file, partition);
    const suffixArray = this.sortAsWhole(text, length, order);
    return { text, suffixArray, homopolymerAt: this.homopolymers(file, partition, text) };
  }

  /** Finds the LCPs of the rows in `ranges`. They hold until `listIdentities`, or for a whole text. */
  findLcps(sorted: SortedPartition, ranges: [number, number][]): void {
    const { kernel, scratch, matches } = this;
    const { text } = sorted;
    const { length, byteOffset: suffixArray } = sorted.suffixArray;
    const following = text[length];
    text[length] = 0;
    const wantedCount = ranges.reduce((sum, [first, end]) => sum + end - first, 0);
    kernel.startLcps(
      text.byteOffset,
      length,
      suffixArray,
      matches.byteOffset,
      scratch.byteOffset + 4 * (Math.floor(scratch.length / 4) - length),
      wantedCount,
    );
    if (!ranges.every(([first, end]) => kernel.compareNeighbours(first, end)))
      kernel.permutedLcps();
    text[length] = following;
  }

  /** Readies the kernel to encode keys. */
  packText({ suffixArray: { length } }: SortedPartition): void {
    const { kernel, sortArea } = this;
    const groupCount = Math.floor((MARGIN_BEFORE + length + MARGIN_AFTER) / 8);
    const [source, packed] = [this.textArea.byteOffset, sortArea.byteOffset];
    kernel.packText(source, groupCount, this.codes.byteOffset, packed);
    const packedEnd = packed + groupCount * this.alphabet.symbolBits;
    kernel.startKeys(packedEnd, MARGIN_BEFORE);
  }

  /** Readies the kernel to encode identities, after `findLcps`. Returns the widths of their fields. */
  listIdentities(withSequences: boolean): Pick<RunHeader, 'offsetBits' | 'sequenceBits'> {
    const { kernel, layout } = this;
    kernel.measureSequences();
    const offsetBits = withSequences ? bitsFor(kernel.largestOffset.value) : 1;
    const sequenceBits = withSequences ? bitsFor(kernel.largestSequence.value) : 0;
    kernel.setLayout(layout, this.alphabet.codeBits, offsetBits, sequenceBits, 0, 0);
    kernel.listIdentities(this.codes.byteOffset, withSequences, layout, this.matches.byteOffset);
    return { offsetBits, sequenceBits };
  }

  private load(file: File, { start, length }: Partition): Uint8Array {
    const area = this.textArea.subarray(0, MARGIN_BEFORE + length + MARGIN_AFTER);
    const missing = Math.max(0, MARGIN_BEFORE - start);
    area.fill(0, 0, missing).fill(0, MARGIN_BEFORE + length);
    file.read(area, start - MARGIN_BEFORE + missing, missing, MARGIN_BEFORE - missing + length);
    file.readUpTo(area, start + length, MARGIN_BEFORE + length);
    this.textArea[area.length] = 0;
    return area.subarray(MARGIN_BEFORE);
  }

  /** Fills `matches`. Returns, by position, whether a suffix is larger than the continuation. */
  private matchContinuation(file: File, { start, length }: Partition): Uint8Array {
    const { kernel, suffixArea: text } = this;
    const order = text.subarray(2 * length + PADDING);
    this.compareOnDisk = (left, right) =>
      this.diskComparer.compare(file, start + left, start + right);
    for (const reach of [Math.min(SHORT_REACH, length), length]) {
      const loadedCount = file.readUpTo(text, start, 0, length + reach);
      text[loadedCount] = 0;
      const [ahead, own] = [loadedCount - length, this.scratch.byteOffset];
      kernel.startContinuation(text.byteOffset, length, ahead, order.byteOffset, own);
      if (kernel.matchAhead(this.matches.byteOffset)) break;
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
      if (!recalled && end - position > SHORT_HOMOPOLYMER)
        known.push({ from: position, end, rises });
      return { length: end - position, rises };
    };
  }

  /** Sorts the partition's suffixes in the order that they have in the whole text. */
  private sortAsWhole(text: Uint8Array, length: number, order?: Uint8Array): Int32Array {
    const { kernel, sortArea, suffixArea, scratch } = this;
    const codes = this.localCodes.byteOffset;
    const alphabetSize = kernel.chooseCodes(text.byteOffset, length, text[length - 1], codes);
    const codeBytes = alphabetSize <= 256 ? 1 : 2;
    const address = sortArea.byteOffset + PADDING;
    kernel.translate(text.byteOffset, length, codes, address, codeBytes);
    if (order)
      kernel.splitLastSymbol(text.byteOffset, length, order.byteOffset, address, codeBytes);
    const end = PADDING + length * codeBytes;
    sortArea.fill(0, 0, PADDING).fill(0, end, end + 2 * PADDING);

    const sortLength = order ? length + 1 : length;
    const Codes = codeBytes === 1 ? Uint8Array : Uint16Array;
    const suffixArray = new Int32Array(suffixArea.buffer, suffixArea.byteOffset, sortLength);
    const sortText = new Codes(sortArea.buffer as ArrayBuffer, address, sortLength);
    this.sortSuffixes({ text: sortText, alphabetSize, suffixArray, scratch });
    if (!order) return suffixArray;

    // The terminator that stood in for the continuation is the last among the terminators.
    suffixArray.copyWithin(1, 0, suffixArray.indexOf(length));
    return suffixArray.subarray(1);
  }
}
