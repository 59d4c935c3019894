// Search with mismatches by comparing every place. It shares nothing with the product.
const BASES = { A: 'A', C: 'C', G: 'G', T: 'TU', U: 'TU', R: 'AG', Y: 'CTU', N: 'ACGTU' };
const PAIRS = { A: 'T', C: 'G', G: 'C', T: 'A', U: 'A', N: 'N', R: 'Y', Y: 'R' };

const inCaseOf = (model, text) => (/[a-z]/.test(model) ? text.toLowerCase() : text);

/** In the letters of the collection, or where that has both T and U, in those of the pattern. */
function reverseComplement(pattern, collection) {
  const text = collection.join('');
  const isMixed = /T/i.test(text) && /U/i.test(text);
  const isRna = [isMixed ? pattern : text].some((one) => /U/i.test(one) && !/T/i.test(one));
  const pairOf = (upper) => {
    // A letter that the collection's alphabet lacks is no base of its other strand either.
    if (!isMixed && upper === (isRna ? 'T' : 'U')) return '?';
    return isRna && upper === 'A' ? 'U' : (PAIRS[upper] ?? '?');
  };
  return [...pattern].reverse().map((symbol) => inCaseOf(symbol, pairOf(symbol.toUpperCase())));
}

/** Hits in the order of `locate`, with sequences numbered as in the input. */
export function scanWithMismatches(collection, pattern, options, isDna = true) {
  const { mismatches: most, degenerate, strand, exactStart = 0, exactEnd = 0 } = options;
  const { length } = pattern;
  const matchesOf = (symbol) => {
    if (degenerate) return inCaseOf(symbol, BASES[symbol.toUpperCase()] ?? '');
    return !isDna || /[ACGTU]/i.test(symbol) ? symbol : '';
  };
  const strands = [['+', [...pattern].map(matchesOf), exactStart, exactEnd]];
  if (strand === 'both') {
    const mirrored = degenerate
      ? [...pattern].reverse().map((one) => inCaseOf(one, PAIRS[one.toUpperCase()] ?? '?'))
      : reverseComplement(pattern, collection);
    strands.push(['-', mirrored.map(matchesOf), exactEnd, exactStart]);
  }
  const hits = [];
  collection.forEach((text, sequence) => {
    for (let start = 0; start + length <= text.length; start++) {
      for (const [sign, allowed, left, right] of strands) {
        let mismatches = 0;
        for (let at = 0; at < length && mismatches <= most; at++) {
          if (allowed[at].includes(text[start + at])) continue;
          mismatches += at < left || at >= length - right ? Infinity : 1;
        }
        if (mismatches > most) continue;
        hits.push({ sequence, start, end: start + length, strand: sign, mismatches });
      }
    }
  });
  return hits.sort((one, other) => one.mismatches - other.mismatches);
}
