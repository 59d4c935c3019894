/** The wrapper of `kernels/presence.kernel.ts`: the task of one part, and the gathering of all parts. */
import { File } from '../../core/files/files.js';
import { range } from '../../core/range.js';
import { loadKernel, type Arena } from '../../core/runtime/kernel.js';
import { KIB, MIB } from '../../core/sizes.js';
import type { Spill } from '../../core/spill/spill.js';
import { Genomes } from '../scan/genomes.js';
import { CLASS_COUNT, CLASS_SYMBOLS, MAX_KMER_LENGTH } from './kernels/constants.js';
import { PADDING_BYTES, RESULT_FIELDS } from './kernels/constants.js';
import { SearchedText, readPadded } from './searched-text.js';
import type { Batch, Desk, PresenceWork, Steps, Task } from './task.js';

/** Fewer symbols have too few matches to repay a lookup at every position of the text. */
const LEAST_QUERY_SYMBOLS = MIB;
const MAX_SET_WORDS = 8;
/** The disk that a batch's sets may take. */
const BATCH_SET_BYTES = 1024 * MIB;
const MAX_LOAD = 0.85;
/** A table takes k-mers only while it has room for a whole window of them. */
export const WINDOW_SYMBOLS = 64 * KIB;
const LEAST_SKIPPED_SYMBOLS = 4 * KIB;
const BUFFER_SET_BYTES = 16 * KIB;
const BUFFER_RESULTS = 4096;
export const GATHERING_BYTES = CLASS_COUNT * BUFFER_SET_BYTES + 256 * KIB;

type Inputs = Omit<Desk, 'arena'>;

interface Window {
  genome: number;
  position: number;
  count: number;
}

function setBitsFor({ store, rules }: Inputs): number {
  return new Genomes(store, rules.byFile).count + 1;
}

function setWordsFor(inputs: Inputs): number {
  return Math.ceil(setBitsFor(inputs) / 32);
}

function slotBytesFor(inputs: Inputs): number {
  return Math.ceil((setBitsFor(inputs) + 2 * inputs.rules.minLength) / 8);
}

/** Whether k-mers can tell the coverage, and sooner than matches. */
export function suitsPresence(inputs: Inputs): boolean {
  const { alphabet, foldsCase, minLength, maxOccurrences } = inputs.rules;
  return (
    alphabet === 'dna' &&
    foldsCase &&
    maxOccurrences === Infinity &&
    minLength >= 2 * CLASS_SYMBOLS &&
    minLength <= MAX_KMER_LENGTH &&
    setWordsFor(inputs) <= MAX_SET_WORDS &&
    inputs.queries.text.length >= (inputs.tuning.leastPresenceSymbols ?? LEAST_QUERY_SYMBOLS)
  );
}

export function presenceBatchSymbols(inputs: Inputs): number {
  return inputs.tuning.batchSymbols ?? Math.floor(BATCH_SET_BYTES / (4 * setWordsFor(inputs)));
}

/** The most k-mers of a table whose task fits in so many bytes. */
export function tableCapacity(byteCount: number, inputs: Inputs): number {
  const setBytes = 4 * setWordsFor(inputs);
  const slotCount = (byteCount - (6 + setBytes) * WINDOW_SYMBOLS) / slotBytesFor(inputs);
  return inputs.tuning.tableKmers ?? Math.floor(MAX_LOAD * slotCount);
}

function firstClassOf(part: number, partCount: number): number {
  return Math.ceil((CLASS_COUNT * part) / partCount);
}

/** Room for the k-mers at so many positions. */
function takeWindow(arena: Arena, count: number): Uint8Array {
  return arena.take(count + 2 * PADDING_BYTES).subarray(PADDING_BYTES);
}

/**
 * The windows of a genome that a table must see. Its keys stand for both strands, so reverse sequences
 * add nothing.
 */
function* genomeWindows(inputs: Inputs, genome: number, windowSymbols: number): Generator<Window> {
  const { sequences, text } = inputs.store;
  const genomes = new Genomes(inputs.store, inputs.rules.byFile);
  const { leastSkippedSymbols = LEAST_SKIPPED_SYMBOLS } = inputs.tuning;
  const skips = sequences.strands === 2 && text.length >= leastSkippedSymbols * sequences.count;
  const end = genomes.firstSequence(genome + 1);
  for (let sequence = genomes.firstSequence(genome); sequence < end;) {
    const to = sequences.start(skips ? sequence + 1 : end);
    for (let position = sequences.start(sequence); position < to; position += windowSymbols) {
      yield { genome, position, count: Math.min(windowSymbols, to - position) };
    }
    sequence = skips ? sequence + 2 : end;
  }
}

/** A window of each genome in turn: where genomes run alike, the slots are then still in the cache. */
function* textWindows(inputs: Inputs, windowSymbols: number): Generator<Window> {
  const { count } = new Genomes(inputs.store, inputs.rules.byFile);
  const turns = new Set(
    range(0, count).map((genome) => genomeWindows(inputs, genome, windowSymbols)),
  );
  while (turns.size > 0) {
    for (const windows of turns) {
      const next = windows.next();
      if (next.done) turns.delete(windows);
      else yield next.value;
    }
  }
}

/**
 * Fills the table from the queries, marks it from the text, and writes the queries' sets. The slots of
 * the queries' k-mers wait in `spill` meanwhile.
 */
export function* searchPart(
  desk: Desk,
  task: Task<PresenceWork>,
  spill: Spill,
  write: (bytes: Uint8Array) => void,
): Steps {
  const { store, queries, arena, rules, tuning } = desk;
  const { tableKmers, share, shareCount } = task;
  const [k, setWords] = [rules.minLength, setWordsFor(desk)];
  const windowSymbols = Math.min(tuning.windowSymbols ?? WINDOW_SYMBOLS, tableKmers);
  const text = new SearchedText(store, rules);
  const window = takeWindow(arena, windowSymbols);
  const listed = arena.take(4 * windowSymbols);
  const sets = arena.take(4 * setWords * windowSymbols);
  const imports = { ...arena.imports, 'presence.kernel': { readSets: () => 0 } };
  const kernel = loadKernel('presence', arena.region.memory, imports);
  const classes = [
    firstClassOf(share, shareCount),
    firstClassOf(share + 1, shareCount) - 1,
  ] as const;
  const slotCount = Math.ceil(tableKmers / MAX_LOAD) + 1;
  const slots = [setBitsFor(desk), slotBytesFor(desk), slotCount] as const;
  const table = kernel.createTable(k, rules.isBothStrands, ...classes, ...slots);

  const doneAt = (position: number): number => (position - task.from) / (task.to - task.from);

  for (let from = task.from, to = from; from < task.to; from = to) {
    kernel.clearTable(table);
    let listedBytes = 0;
    while (to < task.to && kernel.usedSlots(table) + windowSymbols <= tableKmers) {
      const count = Math.min(windowSymbols, task.to - to);
      readPadded(queries.text, to, window.subarray(0, count + k - 1));
      const byteCount = 4 * kernel.addKmers(table, window.byteOffset, count, listed.byteOffset);
      spill.write(0, listed.subarray(0, byteCount), listedBytes);
      listedBytes += byteCount;
      to += count;
      yield doneAt(from);
    }
    let markedCount = 0;
    for (const { genome, position, count } of textWindows(desk, windowSymbols)) {
      text.readStored(position, window.subarray(0, count + k - 1));
      kernel.markKmers(table, window.byteOffset, count, genome);
      markedCount += count;
      yield doneAt(from + ((to - from) * markedCount) / store.text.length);
    }
    for (let position = 0; position < listedBytes; position += listed.length) {
      const count = spill.read(0, listed.subarray(0, listedBytes - position), position) / 4;
      kernel.copySets(table, listed.byteOffset, count, sets.byteOffset);
      write(sets.subarray(0, 4 * setWords * count));
      yield doneAt(to);
    }
  }
}

/**
 * The stretches of a batch that each genome covers, from the files of its parts, as arrays of results.
 * They come query by query, and a genome's in order. Each array is valid until the next.
 */
export function* gatherParts(desk: Desk, batch: Batch, paths: string[]): Generator<Float64Array> {
  const { queries, arena, rules, tuning } = desk;
  const { windowSymbols = WINDOW_SYMBOLS, bufferRecords } = tuning;
  const [k, setWords, partCount] = [rules.minLength, setWordsFor(desk), paths.length];
  const setBytes = 4 * setWords;
  const bufferBytes = setBytes * (bufferRecords ?? Math.floor(BUFFER_SET_BYTES / setBytes));
  const mostResults = bufferRecords ?? BUFFER_RESULTS;
  const { memory } = arena.region;
  arena.clear();
  const window = takeWindow(arena, windowSymbols);
  const partOfClass = arena.take(CLASS_COUNT);
  paths.forEach((_, part) => partOfClass.fill(part, firstClassOf(part, partCount)));
  const results = arena.take(8 * RESULT_FIELDS * (mostResults + 32 * setWords)).byteOffset;

  const parts: { file: File; size: number; position: number }[] = [];
  function readSets(number: number, target: number): number {
    const part = parts[number];
    // A file that has ended too soon fails the read.
    const byteCount = Math.max(setBytes, Math.min(bufferBytes, part.size - part.position));
    part.file.read(new Uint8Array(memory.buffer, target, byteCount), part.position);
    part.position += byteCount;
    return byteCount;
  }
  const imports = { ...arena.imports, 'presence.kernel': { readSets } };
  const kernel = loadKernel('presence', memory, imports);
  const sizes = [partCount, bufferBytes, windowSymbols] as const;
  const gathering = kernel.createGathering(k, setWords, partOfClass.byteOffset, ...sizes, results);
  const take = (): Float64Array =>
    new Float64Array(memory.buffer, results, RESULT_FIELDS * kernel.takeStretches(gathering));
  try {
    for (const path of paths) {
      const file = File.open(path);
      parts.push({ file, size: file.size, position: 0 });
    }
    for (let position = batch.from; position < batch.to; position += windowSymbols) {
      const count = Math.min(windowSymbols, batch.to - position);
      readPadded(queries.text, position, window.subarray(0, count + k - 1));
      kernel.classify(gathering, window.byteOffset, count);
      for (let offset = 0; offset < count;) {
        offset = kernel.gather(gathering, position, offset, count, mostResults);
        yield take();
      }
    }
    kernel.endStretches(gathering, batch.to);
    yield take();
  } finally {
    for (const { file } of parts) file.close();
  }
}
