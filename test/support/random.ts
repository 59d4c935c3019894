/** A seeded source of whole numbers below a bound. */
export function seededRandom(seed) {
  let state = seed >>> 0;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export function randomText(random, length, alphabet = 'ACGT') {
  return Array.from({ length }, () => alphabet[random(alphabet.length)]).join('');
}
