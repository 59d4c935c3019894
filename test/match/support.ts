import { coverageObjects, matchObjects, superMaximalObjects } from '../../src/match/match.js';
import { runSearch } from '../../src/match/search.js';
import { reverseComplement } from '../finders/oracle.js';
import { collect } from '../finders/support.js';
import { mutate } from '../support/collections.js';
import { randomText } from '../support/random.js';

const tuned = (find, toRow) => async (folder, queries, options, tuning) => {
  const records = queries.map((seq) => ({ seq }));
  const all = { memory: '256M', ...options };
  return (await collect(runSearch({ folder }, records, all, find, tuning))).map(toRow);
};

export const matchRows = tuned(matchObjects, (match) => [
  match.query,
  match.queryStart,
  match.queryEnd,
  match.sequence,
  match.strand,
  match.start,
  match.end,
]);

export const superMaximalRows = tuned(superMaximalObjects, (match) => [
  match.query,
  match.queryStart,
  match.queryEnd,
  match.count,
]);

export const coverageRows = tuned(coverageObjects, ({ query, genome, covered }) => [
  query,
  genome,
  covered,
]);

/** Draws sequences that share mutated pieces and tandem arrays; of DNA, on either strand. */
export function relatedSequences(random, symbols, isDna, longest = 120) {
  const pieces = Array.from({ length: 3 }, () => randomText(random, 1 + random(70), symbols));
  const units = [1, 2, 5, 14].map((most) => randomText(random, 1 + random(most), symbols));
  units.push(units[0].repeat(9) + units[2]);
  function stretch() {
    const piece = pieces[random(pieces.length)].slice(random(2) * random(20));
    const array = ''.padEnd(random(longest), units[random(units.length)]).slice(random(5));
    const kinds = [
      piece,
      array,
      mutate(random, piece, 20, symbols),
      mutate(random, array, 40, symbols),
    ];
    const text = kinds[random(5)] ?? randomText(random, random(10), symbols);
    return isDna && random(3) === 0 ? reverseComplement(text) : text;
  }
  return () => Array.from({ length: random(4) }, stretch).join('');
}

/** Mostly thresholds at which a few dozen symbols cross every window, batch and buffer. */
export function randomTuning(random) {
  const leastPresenceSymbols = random(3) ? 0 : Infinity;
  if (random(6) === 0) return { leastPresenceSymbols };
  return {
    batchSymbols: random(2) ? 40 + random(100) : undefined,
    windowSymbols: 8 + random(150),
    farSymbols: 1 + random(40),
    lookahead: random(2) * random(20),
    seedLength: random(2) ? 1 + random(8) : undefined,
    leastSpared: 1 + random(6),
    bufferRecords: 4 + random(30),
    runRecords: 150 + random(50),
    pageShift: 2 + random(4),
    pageSlots: 2 ** random(3),
    leastPresenceSymbols,
    tableKmers: 100 + random(100),
    leastSkippedSymbols: random(2) ? 0 : Infinity,
    shareCount: 1 + random(3),
  };
}
