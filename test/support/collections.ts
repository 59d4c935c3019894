import { randomText } from './random.js';

/** Every string over `alphabet` of up to `maxLength` symbols. */
export function allStrings(alphabet, maxLength) {
  if (maxLength === 0) return [''];
  const shorter = allStrings(alphabet, maxLength - 1);
  return ['', ...[...alphabet].flatMap((symbol) => shorter.map((rest) => symbol + rest))];
}

export function fibonacci(length) {
  let [shorter, longer] = ['A', 'AC'];
  while (longer.length < length) [shorter, longer] = [longer, longer + shorter];
  return longer.slice(0, length);
}

export function mutate(random, text, oneIn, alphabet = 'ACGT') {
  return [...text]
    .map((symbol) => (random(oneIn) ? symbol : randomText(random, 1, alphabet)))
    .join('');
}

export const ALL_SYMBOLS = String.fromCharCode(...Array.from({ length: 255 }, (_, at) => at + 1));

export const ALPHABETS = ['A', 'AC', 'ACG', 'ACGT', 'ACGNRSTWY', 'ACDEFGHIKLMNPQRSTVWY'];

/** A few sequences made of random stretches, runs, tandem arrays and copies of earlier stretches. */
export function repetitiveCollection(random, alphabet, longest) {
  let pool = randomText(random, 20, alphabet);
  const stretch = () => {
    const length = random(longest / 3);
    const unit = randomText(random, 1 + random(random(2) ? 2 : 20), alphabet);
    const copy = pool.slice(random(pool.length)).slice(0, 2 * length);
    const kinds = [
      randomText(random, length, alphabet),
      ''.padEnd(length, unit),
      copy,
      mutate(random, copy, 30, alphabet),
    ];
    pool += kinds[random(4)];
    return kinds[random(4)];
  };
  const sequences = [];
  for (let count = 1 + random(6); count > 0; count--) {
    const fresh = Array.from({ length: random(5) }, stretch).join('');
    sequences.push(random(4) ? fresh : (sequences[random(sequences.length)] ?? fresh));
  }
  return sequences;
}

export function thueMorse(length) {
  let text = 'A';
  while (text.length < length) text += text.replace(/./g, (symbol) => (symbol === 'A' ? 'C' : 'A'));
  return text.slice(0, length);
}

/** Runs of A with the lengths 1, 2, 3 and so on, each followed by a C. */
export function risingRuns(length) {
  let text = '';
  for (let count = 1; text.length < length; count++) text += `${'A'.repeat(count)}C`;
  return text.slice(0, length);
}
