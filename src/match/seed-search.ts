/** The wrapper of `kernels/matches.kernel.ts`: one batch against one stretch of the text. */
import { loadKernel } from '../../core/runtime/kernel.js';
import { KIB, MIB } from '../../core/sizes.js';
import { Genomes } from '../scan/genomes.js';
import { FILTER_BITS_PER_SEED, Keep, MAX_BATCH_SYMBOLS } from './kernels/constants.js';
import { MAX_KMER_LENGTH, RESULT_FIELDS, RUN_BYTES } from './kernels/constants.js';
import { SEEDS_PER_BUCKET, SIEVE_BYTES, Source } from './kernels/constants.js';
import type { MatchTuning } from './options.js';
import { SearchedText, readPadded } from './searched-text.js';
import { symbolTables } from './symbols.js';
import type { Desk, SeedWork, Steps, Task } from './task.js';

/** It stays in the second-level cache from its read to its search. */
const WINDOW_SYMBOLS = 128 * KIB;
const FAR_SYMBOLS = 16 * KIB;
const LOOKAHEAD = 256;
const MAX_STEP = 256;
const LEAST_SPARED = 64;
const BUFFER_RESULTS = 4096;
/** The buffers above, and the tables whose size has a bound. */
const FIXED_BYTES = MIB;

/** The most positions of a batch whose search fits in so many bytes. */
export function batchCapacity(byteCount: number, keep: Keep, tuning: MatchTuning): number {
  const tableBytes = 4 + 4 / SEEDS_PER_BUCKET + FILTER_BITS_PER_SEED / 8;
  const sieveBytes = keep === Keep.All ? 0 : SIEVE_BYTES;
  const symbolBytes = 1 + tableBytes + RUN_BYTES / LEAST_SPARED + sieveBytes;
  const capacity = Math.floor((byteCount - FIXED_BYTES) / symbolBytes);
  return Math.min(capacity, tuning.batchSymbols ?? MAX_BATCH_SYMBOLS);
}

/** A longer seed meets fewer chance copies, and a shorter one allows a longer step between samples. */
function chooseSeedLength(minLength: number): number {
  return Math.min(minLength, MAX_KMER_LENGTH, Math.floor(minLength / 2) + 6);
}

export function* searchSeeds(
  { store, queries, arena, rules, tuning }: Desk,
  task: Task<SeedWork>,
  write: (bytes: Uint8Array) => void,
): Steps {
  const { minLength, maxOccurrences } = rules;
  const { windowSymbols = WINDOW_SYMBOLS, farSymbols = FAR_SYMBOLS } = tuning;
  const { bufferRecords = BUFFER_RESULTS, lookahead = LOOKAHEAD } = tuning;
  const k = Math.min(minLength, tuning.seedLength ?? chooseSeedLength(minLength));
  const step = Math.min(minLength - k + 1, MAX_STEP);

  const text = new SearchedText(store, rules);
  const genomes = new Genomes(store, rules.byFile);
  const tables = symbolTables(store.manifest, rules);
  const queryTable = arena.copy(tables.queries).byteOffset;
  const textTable = tables.text && arena.copy(tables.text).byteOffset;
  const complements = arena.copy(tables.complements).byteOffset;
  const results = arena.take(8 * RESULT_FIELDS * bufferRecords);
  const { memory } = arena.region;

  const mirror = ({ byteOffset, length }: Uint8Array): void =>
    kernel.reverseComplement(byteOffset, length, complements);
  function readSymbols(source: Source, position: number, count: number, target: number): void {
    const symbols = new Uint8Array(memory.buffer, target, count);
    if (source === Source.Queries) readPadded(queries.text, position, symbols);
    else text.read(position, symbols, mirror);
    const table = source === Source.Queries ? queryTable : textTable;
    if (table) kernel.translate(target, count, table);
  }
  const kernel = loadKernel('matches', memory, {
    ...arena.imports,
    host: {
      readSymbols,
      takeResults: (count) => write(results.subarray(0, 8 * RESULT_FIELDS * count)),
      genomeEnd: (position) => text.genomeEnd(genomes, position),
    },
  });

  const count = task.to - task.from;
  const buffer = [results.byteOffset, bufferRecords] as const;
  const sieve = kernel.createSieve(task.keep, maxOccurrences, task.from, count, ...buffer);
  const search = kernel.createSearch(minLength, k, step, k + lookahead, windowSymbols, farSymbols);
  const seedCount = kernel.loadBatch(search, sieve, count, tuning.leastSpared ?? LEAST_SPARED);
  for (const pass of [kernel.countSeeds, kernel.fileSeeds]) {
    for (let first = 0; first < seedCount; first += windowSymbols) {
      pass(search, first, Math.min(seedCount, first + windowSymbols));
      yield 0;
    }
  }

  // Samples are the multiples of `step`, so that every share agrees on which is a match's first.
  const [from, to] = [task.share, task.share + 1].map(
    (share) => step * Math.ceil((text.length * share) / task.shareCount / step),
  );
  for (let sample = from; sample < to;) {
    const windowEnd = Math.min(to, sample + windowSymbols);
    kernel.loadWindow(search, sample, windowEnd - sample);
    while (sample < windowEnd) {
      sample = kernel.searchSamples(search, sample, windowEnd);
      yield (sample - from) / (to - from);
    }
  }
  kernel.closeSieve(sieve, count);
}
