import { onTestFinished } from 'vitest';
import { openIndex } from '../../src/index.js';
import { mutate } from '../support/collections.js';
import { randomText } from '../support/random.js';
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
  { bothStrands = false, files, format = 'fasta', ...options } = {},
) {
  const strands = bothStrands ? 2 : 1;
  const stored = collection.flatMap((text) =>
    bothStrands ? [text, reverseComplement(text)] : [text],
  );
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
