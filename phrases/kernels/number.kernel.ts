export { createNumbering, largestGroup, numberCuts, phraseCount } from './number';
export { listCopies, orderPhrases, placePhrases } from './number';
