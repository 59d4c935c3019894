import { expect, test } from 'vitest';
import { Arena, createRegion, loadKernel } from '../../core/runtime/kernel.js';
import { allStrings } from '../support/collections.js';

const arena = new Arena(createRegion(4096));
const [text, marks, work] = [256, 1024, 1024].map((size) => arena.take(size));
const kernel = loadKernel('icfl', arena.region.memory, { steps: { nextStep() {} } });

function factorsOf(word) {
  text.set(Buffer.from(word));
  kernel.markFactors(text.byteOffset, word.length, marks.byteOffset, work.byteOffset);
  return Array.from(word, (letter, at) => (marks[4 * at] ? ` ${letter}` : letter))
    .join('')
    .split(' ');
}

/** The definition, word for word. */
function naiveFactors(word) {
  const lengths = (some) => Array.from(some, (_, length) => length);
  const isInverseLyndon = (some) => lengths(some).every((at) => at === 0 || some > some.slice(at));
  const end = lengths(word).find((length) => !isInverseLyndon(word.slice(0, length + 1)));
  if (end === undefined) return [word];
  const prefix = word.slice(0, end);
  const border = lengths(prefix).find(
    (length) => prefix.endsWith(prefix.slice(0, length)) && prefix[length] < word[end],
  );
  const piece = prefix.slice(0, end - border);
  const [next, ...others] = naiveFactors(word.slice(piece.length));
  return next.length > border ? [piece, next, ...others] : [piece + next, ...others];
}

test('factors the published examples', () => {
  expect(factorsOf('aaabcaabcadcaabca')).toEqual(['aaa', 'b', 'caabca', 'dcaabca']);
  expect(factorsOf('gcatcaccgctctacagaac')).toEqual(['gca', 'tcaccgc', 'tctacagaac']);
});

test('factors every short string as the definition does', () => {
  const words = [...allStrings('ab', 12), ...allStrings('abc', 8)].filter(Boolean);
  expect(words.map(factorsOf).join(';')).toBe(words.map(naiveFactors).join(';'));
});
