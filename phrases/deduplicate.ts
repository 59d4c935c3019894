/**
 * Step 2: makes the dictionary and the parse, in a memory that need not hold the dictionary.
 *
 * `numberPhrases` takes cuts of one hash and length for one phrase, and lays the dictionary out. It lists
 * where in the text each part of that has its copies. `PartGatherer` then fills each part, and compares
 * every copy. If two differ, the hashes have collided, and the text must be cut with another seed.
 */
import { BLOCK_BYTES, sumBlocks, type FileDigest } from '../core/files/checksum.js';
import { FileWriter } from '../core/files/file-writer.js';
import { withFile, type File } from '../core/files/files.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../core/runtime/kernel.js';
import { KIB, MIB } from '../core/sizes.js';
import { chunksOf, writeBuckets } from '../core/spill/bucket-file.js';
import { STREAM_OVERHEAD, Writers } from '../core/spill/streams.js';
import { COPY_BYTES, CUT_BYTES, TRIGGER_GROUPS } from './kernels/constants.js';
import { OCCURRENCE_BYTES } from './sizes.js';

/** The occurrences or phrases that go through a kernel at once. V8 optimises between calls. */
const CALL_COUNT = 1 << 13;

/** A phrase's hash, length and locus, and its share of the hash table. */
const NUMBERED_PHRASE_BYTES = 21;
const NUMBERING_BUFFER_BYTES = 4 * TRIGGER_GROUPS + MIB;

/** For the streams of all parts together. With 20,000 parts, each stream still holds a copy. */
const STREAMS_BYTES = 2 * MIB;

/** A copy lies within a checksum block of the dictionary, so it fits a buffer of this size. */
const TEXT_BUFFER_BYTES = 4 * BLOCK_BYTES;

/** What a `PartGatherer` takes beside its part. */
export const GATHERER_BYTES = TEXT_BUFFER_BYTES + CALL_COUNT * COPY_BYTES + KIB;

export interface NumberingTask {
  /** The files of cuts, in the order of the text, and how many they hold together. */
  cutsPaths: readonly string[];
  occurrenceCount: number;
  windowLength: number;
  /** The memory that may be used. */
  byteCount: number;
  /** The dictionary gets at least so many parts, of at most so many checksum blocks. */
  leastPartCount: number;
  mostPartBlocks: number;
  parsePath: string;
  copiesPath: string;
}

export interface Numbered {
  phraseCount: number;
  mostMembers: number;
  dictionaryRows: number;
  longestPhrase: number;
  partLength: number;
  parse: FileDigest;
}

/**
 * `onPhrase` gets the end of each phrase in the dictionary, after its terminator, in order. Returns
 * nothing if the distinct phrases do not fit.
 */
export function numberPhrases(
  task: NumberingTask,
  onPhrase: (end: number) => void,
): Numbered | undefined {
  const { occurrenceCount, byteCount } = task;
  const spareBytes = byteCount - fixedBytes(task);
  const capacity = Math.min(occurrenceCount, Math.floor(spareBytes / NUMBERED_PHRASE_BYTES));
  if (capacity < 1) return undefined;
  const numbering = new Numbering(task, capacity);
  if (!task.cutsPaths.every((path) => numbering.addCuts(path))) return undefined;
  const layout = numbering.layOut(onPhrase);
  const blockCount = Math.ceil(layout.dictionaryRows / BLOCK_BYTES);
  const rounds = Math.ceil(blockCount / task.mostPartBlocks / task.leastPartCount);
  const partLength = BLOCK_BYTES * Math.ceil(blockCount / (rounds * task.leastPartCount));
  const parse = numbering.write(Math.ceil(layout.dictionaryRows / partLength), partLength);
  return { ...layout, partLength, parse };
}

/** What numbering takes however few the distinct phrases are. */
function fixedBytes({ occurrenceCount }: NumberingTask): number {
  return OCCURRENCE_BYTES * occurrenceCount + NUMBERING_BUFFER_BYTES + STREAMS_BYTES;
}

class Numbering {
  private readonly arena: Arena;
  private readonly kernel: Kernel<'number'>;
  private readonly address: number;
  private readonly buffer: Uint8Array;
  private streams?: Writers;

  constructor(
    private readonly task: NumberingTask,
    capacity: number,
  ) {
    this.arena = new Arena(createRegion(fixedBytes(task) + NUMBERED_PHRASE_BYTES * capacity));
    const streams = { transfer: (at: number) => void this.streams!.serve(at >>> 0) };
    const imports = { ...this.arena.imports, streams };
    this.kernel = loadKernel('number', this.arena.region.memory, imports);
    this.address = this.kernel.createNumbering(task.occurrenceCount, capacity, task.windowLength);
    this.buffer = this.arena.take(CALL_COUNT * CUT_BYTES);
  }

  addCuts(path: string): boolean {
    const { kernel, address, buffer } = this;
    return withFile(path, 'r', (file) => {
      for (let position = 0, count; (count = file.readUpTo(buffer, position)); position += count) {
        if (!kernel.numberCuts(address, buffer.byteOffset, count / CUT_BYTES)) return false;
      }
      return true;
    });
  }

  layOut(onPhrase: (end: number) => void): Omit<Numbered, 'partLength' | 'parse'> {
    const { kernel, address } = this;
    const phraseCount = kernel.phraseCount(address);
    const ends = new Float64Array(this.buffer.buffer, this.buffer.byteOffset, CALL_COUNT);
    let [dictionaryRows, longestPhrase] = [0, 0];
    kernel.orderPhrases(address);
    for (let first = 0; first < phraseCount; first += CALL_COUNT) {
      const count = Math.min(CALL_COUNT, phraseCount - first);
      kernel.placePhrases(address, first, first + count, ends.byteOffset);
      for (const end of ends.subarray(0, count)) {
        longestPhrase = Math.max(longestPhrase, end - dictionaryRows - 1);
        dictionaryRows = end;
        onPhrase(end);
      }
    }
    return {
      phraseCount,
      mostMembers: kernel.largestGroup(address),
      dictionaryRows,
      longestPhrase,
    };
  }

  /** Writes the parse, and the copies in a bucket for each part. */
  write(partCount: number, partLength: number): FileDigest {
    const { kernel, address, arena } = this;
    const { occurrenceCount, parsePath, copiesPath } = this.task;
    const parse = new FileWriter(parsePath, arena.take(2 * BLOCK_BYTES));
    try {
      writeBuckets(copiesPath, arena.take(2 * BLOCK_BYTES), (copies) => {
        const bufferBytes = Math.floor(STREAMS_BYTES / partCount) - STREAM_OVERHEAD;
        const streams = new Writers(arena, partCount, bufferBytes, copies.append.bind(copies));
        this.streams = streams;
        for (let first = 0; first < occurrenceCount; first += CALL_COUNT) {
          const end = Math.min(occurrenceCount, first + CALL_COUNT);
          const at = kernel.listCopies(
            address,
            first,
            end,
            streams.address,
            partLength,
            BLOCK_BYTES,
          );
          const byteCount = OCCURRENCE_BYTES * (end - first);
          parse.append(new Uint8Array(arena.region.memory.buffer, at >>> 0, byteCount));
        }
        streams.flush();
      });
      return parse.finish();
    } finally {
      parse.close();
    }
  }
}

export interface GatheringSetup extends Pick<Numbered, 'dictionaryRows' | 'partLength'> {
  textPath: string;
  copiesPath: string;
  /** It must exist. */
  dictionaryPath: string;
}

export class PartGatherer {
  private readonly kernel: Kernel<'gather'>;
  private readonly part: Uint8Array;
  private readonly symbols: Uint8Array;
  private readonly copies: Uint8Array;
  private text?: File;

  constructor(private readonly setup: GatheringSetup) {
    const arena = new Arena(createRegion(setup.partLength + GATHERER_BYTES));
    const readText = (position: number, count: number): void =>
      this.text!.read(this.symbols, position, 0, count);
    this.kernel = loadKernel('gather', arena.region.memory, { gather: { readText } });
    this.part = arena.take(setup.partLength);
    this.symbols = arena.take(TEXT_BUFFER_BYTES);
    this.copies = arena.take(CALL_COUNT * COPY_BYTES);
  }

  /** Writes a part, and returns the sum of its checksum blocks. Nothing if two of its copies differ. */
  gather(index: number): bigint | undefined {
    const { textPath, copiesPath, dictionaryPath, dictionaryRows, partLength } = this.setup;
    const position = index * partLength;
    const part = this.part.subarray(0, dictionaryRows - position).fill(0);
    const isProved = withFile(textPath, 'r', (text) => {
      this.text = text;
      return withFile(copiesPath, 'r', (file) => this.fill(file, index));
    });
    if (!isProved) return undefined;
    withFile(dictionaryPath, 'r+', (dictionary) => dictionary.write(part, position));
    return sumBlocks(part, position);
  }

  private fill(file: File, bucket: number): boolean {
    const { kernel, copies, part, symbols } = this;
    const chunks = chunksOf(file, bucket);
    for (let at = 0; at < chunks.length; at += 2) {
      const end = chunks[at] + chunks[at + 1];
      for (let position = chunks[at]; position < end; position += copies.length) {
        const byteCount = Math.min(copies.length, end - position);
        file.read(copies, position, 0, byteCount);
        const areEqual = kernel.gatherCopies(
          copies.byteOffset,
          byteCount / COPY_BYTES,
          part.byteOffset,
          symbols.byteOffset,
          symbols.length,
        );
        if (!areEqual) return false;
      }
    }
    return true;
  }
}
