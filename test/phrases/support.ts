// The definition of a phrase, followed word for word. It shares only the hash's factors with the product.
import { allStrings } from '../support/collections.js';

const FACTORS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d];

function hashWindow(window, salt) {
  let hash = salt;
  FACTORS.forEach((factor, index) => {
    const symbols = Buffer.from(window.slice(4 * index, 4 * index + 4), 'latin1');
    if (symbols.length > 0) {
      hash += Math.imul(
        symbols.readUIntLE(0, symbols.length) * 256 ** (4 - symbols.length),
        factor,
      );
    }
  });
  return (hash ^ 0x80000000) >>> 0;
}

function isTrigger(window, { phraseLength, salt = 0 }) {
  if (hashWindow(window, salt) >= Math.floor(2 ** 32 / phraseLength)) return false;
  for (let period = 1; 2 * period <= window.length; period++) {
    if (window.startsWith(window.slice(period))) return false;
  }
  return true;
}

/** The phrases of a collection of strings, in order. */
export function cutNaively(collection, cutting) {
  const { windowLength = 12 } = cutting;
  return collection.flatMap((text) => {
    const phrases = [];
    let start = 0;
    for (let offset = 1; offset + windowLength <= text.length; offset++) {
      if (!isTrigger(text.slice(offset, offset + windowLength), cutting)) continue;
      phrases.push(text.slice(start, offset + windowLength));
      start = offset;
    }
    return [...phrases, text.slice(start)];
  });
}

export function findTrigger(cutting) {
  return allStrings('ACGT', cutting.windowLength).find(
    (window) => window.length === cutting.windowLength && isTrigger(window, cutting),
  );
}
