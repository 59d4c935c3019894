// The definitions of the finders of k-mers, followed word for word on the input strings.
import { reverseComplement } from './oracle.js';

/** For each sequence and start: its k-mer's count, and whether this is the first occurrence. Or undefined. */
function occurrences(collection, k, { bothStrands = false, wildcards = '' }) {
  const counts = new Map();
  const found = collection.map((text) =>
    Array.from(text, (_, start) => {
      const word = text.slice(start, start + k);
      if (word.length < k || [...word].some((symbol) => wildcards.includes(symbol))) return;
      const isFirst = !counts.has(word);
      for (const one of bothStrands ? [word, reverseComplement(word)] : [word]) {
        counts.set(one, (counts.get(one) ?? 0) + 1);
      }
      return { word, isFirst };
    }),
  );
  return found.map((all) => all.map((one) => one && { ...one, count: counts.get(one.word) }));
}

function runsOf(valuesBySequence, { bothStrands }) {
  const runs = [];
  valuesBySequence.forEach((values, input) =>
    values.forEach((count, start) => {
      if (!count) return;
      if (values[start - 1] === count) runs.at(-1).end++;
      else runs.push({ sequence: bothStrands ? 2 * input : input, start, end: start + 1, count });
    }),
  );
  return runs;
}

export function naiveMappability(collection, k, rules = {}) {
  const counts = occurrences(collection, k, rules).map((all) => all.map((one) => one?.count));
  return runsOf(counts, rules);
}

/** For each sequence and symbol, whether it is covered. */
export function naiveCover(collection, { minLength, minCount = 2, keepFirst }, rules = {}) {
  return occurrences(collection, minLength, rules).map((all) => {
    const covered = all.map(() => false);
    all.forEach((one, start) => {
      if (!one || one.count < minCount || (keepFirst && one.isFirst)) return;
      covered.fill(true, start, start + minLength);
    });
    return covered;
  });
}

export function regionsOf(cover, rules = {}) {
  return runsOf(cover, rules).map(({ sequence, start, end }) => ({ sequence, start, end }));
}

/** For each start of a sequence, its k-mer; or undefined. */
function wordsOf(text, k, { wildcards = '' }) {
  return Array.from(text, (_, start) => {
    const word = text.slice(start, start + k);
    if (word.length === k && ![...wildcards].some((symbol) => word.includes(symbol))) return word;
  });
}

function strandsOf(text, { bothStrands, mirror = reverseComplement }) {
  return bothStrands ? [text, mirror(text)] : [text];
}

function tally(words) {
  const counts = new Map();
  for (const word of words) if (word) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

export function naiveKmers(collection, { k, minCount = 1, maxCount = Infinity }, rules = {}) {
  const words = collection.flatMap((text) => wordsOf(text, k, rules));
  const counts = tally(words.map((word) => word && strandsOf(word, rules).sort()[0]));
  return [...counts.keys()]
    .sort()
    .map((kmer) => ({ kmer, count: counts.get(kmer) }))
    .filter(({ count }) => count >= minCount && count <= maxCount);
}

export function histogramOf(kmers) {
  return [...tally(kmers.map(({ count }) => count))]
    .sort(([one], [other]) => one - other)
    .map(([count, kmers]) => ({ count, kmers }));
}

/** `files` has each sequence's file, and `wanted` and `barred` are lists of files. */
export function naiveUnique(collection, files, { k, wanted, barred }, rules = {}) {
  const setOf = (file) =>
    new Set(
      collection
        .filter((_, input) => files[input] === file)
        .flatMap((text) => strandsOf(text, rules))
        .flatMap((text) => wordsOf(text, k, rules)),
    );
  const [all, none] = [wanted.map(setOf), barred.map(setOf)];
  const cover = collection.map((text, input) => {
    const covered = Array(text.length).fill(false);
    wordsOf(text, k, rules).forEach((word, start) => {
      if (!word || !wanted.includes(files[input]) || none.some((set) => set.has(word))) return;
      if (all.every((set) => set.has(word))) covered.fill(true, start, start + k);
    });
    return covered;
  });
  return regionsOf(cover, rules);
}

/** Mappability with mismatches: each k-mer is compared with every other. */
export function naiveNeighbours(collection, { k, mismatches }, rules = {}) {
  const strands = collection.flatMap((text) => strandsOf(text, rules));
  const counts = [...tally(strands.flatMap((text) => wordsOf(text, k, rules)))];
  const countNear = (word) => {
    let sum = 0;
    for (const [other, count] of counts) {
      let left = mismatches;
      for (let at = 0; at < k && left >= 0; at++) if (word[at] !== other[at]) left--;
      if (left >= 0) sum += count;
    }
    return sum;
  };
  const found = collection.map((text) =>
    wordsOf(text, k, rules).map((word) => word && countNear(word)),
  );
  return runsOf(found, rules);
}
