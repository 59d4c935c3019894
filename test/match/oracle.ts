// Matches by their definitions: every pair of places is compared, and every occurrence is counted.
const COMPLEMENTS = { A: 'T', C: 'G', G: 'C', T: 'A', a: 't', c: 'g', g: 'c', t: 'a' };

/** Symbols as they are compared. A wildcard becomes `blank`, which differs between the two sides. */
function spell(text, alphabet, blank) {
  if (alphabet === 'protein') return text.replace(/X/gi, blank);
  if (alphabet === 'text') return text;
  return text
    .replaceAll('U', 'T')
    .replaceAll('u', 't')
    .replace(/[^ACGT]/gi, blank);
}

const mirror = (text) =>
  Array.from(text, (base) => COMPLEMENTS[base] ?? base)
    .reverse()
    .join('');

function strandsOf(targets, { alphabet, strand }) {
  return targets.flatMap((target, input) => {
    const text = spell(target, alphabet, '\x01');
    const forward = { input, strand: '+', text };
    if (alphabet !== 'dna' || strand === 'forward') return [forward];
    return [forward, { input, strand: '-', text: mirror(text) }];
  });
}

function countOccurrences(string, strands) {
  let count = 0;
  for (const { text } of strands) {
    for (let at = text.indexOf(string); at >= 0; at = text.indexOf(string, at + 1)) count++;
  }
  return count;
}

/** In the order of `match`. `input` is the target's number in the input. */
export function naiveMatches(targets, queries, rules) {
  const { alphabet, minLength, maxOccurrences = Infinity } = rules;
  const strands = strandsOf(targets, rules);
  const counts = new Map();
  const matches = [];
  queries.forEach((given, query) => {
    const symbols = spell(given, alphabet, '\x02');
    for (const { input, strand, text } of strands) {
      for (let queryStart = 0; queryStart < symbols.length; queryStart++) {
        for (let at = 0; at < text.length; at++) {
          if (queryStart > 0 && at > 0 && symbols[queryStart - 1] === text[at - 1]) continue;
          let length = 0;
          while (at + length < text.length && symbols[queryStart + length] === text[at + length]) {
            length++;
          }
          if (length < minLength) continue;
          const queryEnd = queryStart + length;
          const string = symbols.slice(queryStart, queryEnd);
          if (!counts.has(string)) counts.set(string, countOccurrences(string, strands));
          const count = counts.get(string);
          if (count > maxOccurrences) continue;
          const start = strand === '+' ? at : text.length - at - length;
          matches.push({ query, queryStart, queryEnd, input, strand, start, count });
        }
      }
    }
  });
  return matches.sort(
    (one, other) =>
      one.query - other.query ||
      one.queryStart - other.queryStart ||
      other.queryEnd - one.queryEnd ||
      one.input - other.input ||
      Number(one.strand === '-') - Number(other.strand === '-') ||
      one.start - other.start,
  );
}

/** `[query, start, end, count]`. */
export function naiveSuperMaximal(matches) {
  const rows = matches.map((match) => [match.query, match.queryStart, match.queryEnd, match.count]);
  const distinct = [...new Map(rows.map((row) => [row.join(), row])).values()];
  const contains = (one, other) =>
    one !== other && one[0] === other[0] && one[1] <= other[1] && one[2] >= other[2];
  return distinct.filter((row) => !distinct.some((other) => contains(other, row)));
}

/** `[query, genome, covered]`. */
export function naiveCoverage(matches, genomeOf) {
  const covered = new Map();
  for (const { query, queryStart, queryEnd, input } of matches) {
    const key = `${query},${genomeOf(input)}`;
    if (!covered.has(key)) covered.set(key, new Set());
    for (let at = queryStart; at < queryEnd; at++) covered.get(key).add(at);
  }
  return Array.from(covered, ([key, symbols]) => [
    ...key.split(',').map(Number),
    symbols.size,
  ]).sort((one, other) => one[0] - other[0] || other[2] - one[2] || one[1] - other[1]);
}
