// Search by scanning every sequence. It shares nothing with the product.
import { mutate } from '../support/collections.js';
import { editManifest, writeIndex } from '../support/stored-index.js';

const PAIRS = { A: 'T', C: 'G', G: 'C', T: 'A', U: 'A', N: 'N', R: 'Y', Y: 'R' };

/** The reverse complement of each sequence. In a collection with U and no T, that of A is U. */
export function otherStrands(collection) {
  const isRna = /U/i.test(collection.join('')) && !/T/i.test(collection.join(''));
  const complement = (symbol) => {
    const upper = isRna && /a/i.test(symbol) ? 'U' : PAIRS[symbol.toUpperCase()];
    return /[a-z]/.test(symbol) ? upper.toLowerCase() : upper;
  };
  return collection.map((sequence) => [...sequence].reverse().map(complement).join(''));
}

/** A pattern's reverse complement, in a collection with both T and U: in the pattern's own letters. */
function mixedReverse(collection, pattern) {
  const isMixed = [/T/i, /U/i].every((base) => base.test(collection.join('')));
  return isMixed && /^[ACGTUNRY]+$/i.test(pattern) ? otherStrands([pattern])[0] : isMixed && '?';
}

/** Every place with the pattern, once, as "sequence start end strand". */
export function scan(collection, pattern, bothStrands = false) {
  const reverse = bothStrands ? otherStrands(collection) : [];
  const mirrored = bothStrands && mixedReverse(collection, pattern);
  return collection.flatMap((text, number) => {
    const found = [];
    for (let start = 0, end = pattern.length; end <= text.length; start++, end++) {
      const add = (strand) =>
        found.push(`${bothStrands ? 2 * number : number} ${start} ${end} ${strand}`);
      if (text.startsWith(pattern, start)) add('+');
      else if (mirrored) {
        if (text.startsWith(mirrored, start)) add('-');
      } else if (reverse[number]?.startsWith(pattern, text.length - end)) add('-');
    }
    return found;
  });
}

export function writeBothStrands(collection) {
  const reverse = otherStrands(collection);
  const folder = writeIndex(
    collection.flatMap((text, number) => [text, reverse[number]]),
    { names: collection.flatMap((_, number) => [`s${number}`, `s${number}`]) },
  );
  editManifest(folder, (manifest) => (manifest.bothStrands = true));
  return folder;
}

/** Stretches of the text, some across a sequence's end, some with a changed symbol. */
export function samplePatterns(random, collection, alphabet, count) {
  const text = collection.join('') + alphabet;
  return Array.from({ length: count }, () => {
    const start = random(text.length);
    const piece = text.slice(start, start + 1 + random([4, 40, 400][random(3)]));
    return random(3) ? piece : mutate(random, piece, piece.length, `${alphabet}B`);
  });
}
