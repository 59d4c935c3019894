import fs from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { openIndex } from '../../src/index.js';
import { mutate } from '../support/collections.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editManifest, writeIndex } from '../support/stored-index.js';
import { reverseComplement } from './oracle.js';

export async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

/** The text of chunks, each of which may be valid only until the next. */
export async function textOf(chunks) {
  const copies = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies).toString();
}

export const sorted = (results) => results.map((result) => JSON.stringify(result)).sort();

export async function opened(folder) {
  const index = await openIndex(folder);
  onTestFinished(() => index.close());
  return index;
}

/** An index from the oracle's rows. `files` gives each input sequence's file, in order. */
export function storeIndex(
  collection,
  { bothStrands = false, files, format = 'fasta', mirror = reverseComplement, ...options } = {},
) {
  const strands = bothStrands ? 2 : 1;
  const stored = collection.flatMap((text) => (bothStrands ? [text, mirror(text)] : [text]));
  const names = stored.map((_, sequence) => `s${Math.floor(sequence / strands)}`);
  const folder = writeIndex(stored, { names, ...options });
  files ??= collection.map(() => 0);
  editManifest(folder, (manifest) => {
    manifest.bothStrands = bothStrands;
    manifest.sources = [...new Set(files)].map((file) => ({
      name: `file${file}`,
      format,
      firstSequence: strands * files.indexOf(file),
      sequenceCount: strands * files.filter((other) => other === file).length,
    }));
  });
  return folder;
}

/** Windows on a small genome with wildcards, runs, copies and palindromes, from either strand. */
export function randomCollection(random, { mostSequences = 6, longest = 40 } = {}) {
  const alphabet = ['AT', 'AC', 'ACGT', 'ACGTN', 'AATTN', 'ACGTACGTNRY'][random(6)];
  let genome = randomText(random, 1 + random(12), alphabet);
  while (genome.length < 1.5 * longest) {
    const copy = genome.slice(random(genome.length)).slice(0, random(20));
    const run = ''.padEnd(random(16), randomText(random, 1 + random(2), alphabet));
    genome += [copy, reverseComplement(copy), run, randomText(random, random(20), alphabet)][
      random(4)
    ];
  }
  const fixedLength = random(3) === 0 ? 1 + random(longest) : undefined;
  const collection = [];
  for (let count = 1 + random(mostSequences); count > 0; count--) {
    const length = fixedLength ?? random(longest);
    const start = random(genome.length - length);
    const window = genome.slice(start, start + length);
    const kinds = [window, window, window, mutate(random, window, 15, alphabet), collection.at(-1)];
    const text = kinds[random(5)] ?? window;
    collection.push(random(4) ? text : reverseComplement(text));
  }
  return collection;
}

/** Mutated copies of one genome, some of them exact, empty, rotated or of the other strand. */
export function randomStrains(random) {
  const genome = randomCollection(random, { longest: 30 }).join('').slice(0, 70);
  return Array.from({ length: 2 + random(6) }, () => {
    const copy = random(5) ? mutate(random, genome, 25, 'ACGTACGTN') : genome;
    const cut = random(3) ? 0 : random(copy.length + 1);
    const text = random(20) ? copy.slice(cut) + copy.slice(0, cut) : '';
    return random(5) ? text : reverseComplement(text);
  });
}

/** Mostly thresholds at which a few dozen rows refill, spill, collide and take several passes. */
export function randomTuning(random) {
  if (random(4) === 0) return {};
  return {
    bufferRows: 1 + random(40),
    cacheBytes: 1 + random(100),
    pageShift: random(3),
    pageSlots: 2 ** random(3),
    visitSlots: 2 ** random(3),
    directoryBits: random(10),
    windowShift: random(5),
    leastChunkRows: 1,
    mostStretchRows: random(4) ? undefined : 0,
    heapSize: 1 + random(5),
  };
}

/** The same for the text order, and for the other buckets of k-mers. */
export function randomOrderTuning(random) {
  if (random(6) === 0) return {};
  return {
    bufferRows: 1 + random(random(2) ? 6 : 60),
    windowShift: random(7),
    chunkBytes: 1 + random(30),
    readBytes: 9 + random(60),
    passBuckets: random(2) ? 1000 : 1 + random(10),
    passSequences: random(2) ? 1000 : 1 + random(4),
    pieceValues: 1 + random(40),
  };
}

/** An index of a few files of DNA or RNA, with the options of a finder and the `rules` of its oracle. */
export async function randomKmerCase(seed) {
  const random = seededRandom(seed * 104729 + 1);
  const dna = random(3) ? randomCollection(random, { mostSequences: 8 }) : randomStrains(random);
  const [bothStrands, matchWildcards, isRna] = [random(2) === 0, random(4) === 0, random(3) === 0];
  const written = (text) => (isRna ? text.replaceAll('T', 'U') : text);
  const mirror = (text) => written(reverseComplement(text.replaceAll('U', 'T')));
  const collection = dna.map(written);
  let file = 0;
  const files = collection.map((_, input) => (file += input > 0 && random(3) ? 1 : 0));
  const width = () => 1 + random(8);
  const widths = { sequence: width(), offset: width(), lcp: width() };
  return {
    random,
    collection,
    files,
    index: await opened(storeIndex(collection, { bothStrands, files, widths, mirror })),
    options: { memory: '128M', alphabet: 'dna', matchWildcards },
    rules: { bothStrands, mirror, wildcards: matchWildcards ? '' : 'NRY' },
  };
}

/** Runs a finder to its end, and then aborts it in each of its phases. No temporary file may stay. */
export async function expectPhases(run, phases) {
  let now = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
  const tmpDir = scratchFolder();
  const seen = [];
  await collect(run({ tmpDir, onProgress: (progress) => seen.push(progress) }));
  const changes = seen.filter(({ phase }, at) => phase !== seen[at - 1]?.phase);
  expect(changes.map(({ phase }) => phase)).toEqual(phases);
  expect(seen.at(-1)).toMatchObject({ done: seen.at(-1).total, secondsLeft: 0 });
  for (const phase of phases) {
    const controller = new AbortController();
    let reportCount = 0;
    const onProgress = (progress) => {
      if (progress.phase === phase) controller.abort(new Error('enough'));
      if (controller.signal.aborted) reportCount++;
    };
    const results = run({ tmpDir, onProgress, signal: controller.signal });
    await expect(collect(results)).rejects.toThrow('enough');
    expect(reportCount).toBe(1);
  }
  expect(fs.readdirSync(tmpDir)).toEqual([]);
}
