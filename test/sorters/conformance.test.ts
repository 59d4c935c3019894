// What every sorter must pass. A new name in the table of sorters is tested without a change here.
import { beforeAll, describe, expect, test } from 'vitest';
import { SORTER_NAMES } from '../../phase1/sorters/index.js';
import { allStrings, fibonacci } from '../support/collections.js';
import { randomText, seededRandom } from '../support/random.js';
import {
  codesOf,
  describeCodes,
  guardedSorter,
  isSuffixArray,
  naiveSuffixArray,
} from './support.js';

/** Long enough that quadratic time would pass the time-out, and deep recursion the stack. */
const LONG = 1_000_000;

const repeatTo = (unit, length) => unit.repeat(Math.ceil(length / unit.length)).slice(0, length);

/** Words in rising order, each of them a factor of the inverse Lyndon factorization. */
function risingWords(length) {
  const word = (index) =>
    `z${index
      .toString(8)
      .padStart(6, '0')
      .replace(/\d/g, (digit) => 'abcdefgh'[digit])}`;
  return Array.from({ length: length / 7 }, (_, index) => word(index)).join('');
}

const LONG_KINDS = {
  'a run': (length) => 'a'.repeat(length),
  'a Fibonacci string': fibonacci,
  'a tandem array': (length) => repeatTo(randomText(seededRandom(1), 171, 'abcd'), length),
  'runs that end in larger symbols': (length) =>
    ['b', 'zc', 'd'].map((end) => 'a'.repeat(length / 3) + end).join(''),
  'rising words, twice': (length) => risingWords(length / 2).repeat(2),
};

const REPETITIVE = {
  ...LONG_KINDS,
  'a period of two': (length) => repeatTo('ba', length),
  'equal short sequences': (length) => repeatTo('bab$', length),
  'empty sequences': (length) => '$'.repeat(length),
  'growing runs': (length) =>
    Array.from({ length: Math.sqrt(2 * length) - 2 }, (_, run) => `${'b'.repeat(run)}a`).join(''),
  'the Thue-Morse string': (length) =>
    Array.from({ length }, (_, at) => 'ab'[at.toString(2).replaceAll('0', '').length % 2]).join(''),
  'pairs that seldom repeat': (length) => {
    const random = seededRandom(2);
    const pair = () =>
      randomText(random, 1, 'nopqrstuvwxyz') + randomText(random, 1, 'abcdefghijklm');
    return Array.from({ length: length / 4 }, pair)
      .join('')
      .repeat(2);
  },
};

/** Random codes with copies of earlier stretches in them. */
function randomCodes(random, length, alphabetSize) {
  const terminatorGap = [4, 50, 1e9][random(3)];
  const copyGap = [3, 40, 1e9][random(3)];
  const codes = [];
  while (codes.length < length) {
    if (codes.length > 0 && random(copyGap) === 0) {
      const source = random(codes.length);
      for (let at = 0, count = random(200); at < count; at++) codes.push(codes[source + at]);
    }
    codes.push(random(terminatorGap) === 0 ? 0 : 1 + random(alphabetSize - 1));
  }
  return [...codes.slice(0, length), 0];
}

test('the check for long texts accepts the suffix array and no other order', () => {
  const codes = codesOf('aba$ab$aba');
  const right = Int32Array.from(naiveSuffixArray(codes));
  expect(isSuffixArray(codes, right)).toBe(true);
  for (let row = 1; row < right.length; row++) {
    const repeated = right.with(row, right[row - 1]);
    expect(isSuffixArray(codes, repeated)).toBe(false);
    expect(isSuffixArray(codes, repeated.with(row - 1, right[row]))).toBe(false);
  }
});

describe.each(SORTER_NAMES)('%s', (name) => {
  let sort;
  beforeAll(async () => {
    sort = await guardedSorter(name, LONG + 100);
  });

  function expectSorted(codes, alphabetSize) {
    const [actual, expected] = [sort(codes, alphabetSize), naiveSuffixArray(codes)];
    if (expected.every((position, row) => position === actual[row])) return;
    expect([...actual], describeCodes(codes)).toEqual(expected);
  }

  test.each([
    ['ab', 11],
    ['abc', 7],
    ['ab$', 7],
  ])('sorts every string over %s up to length %i', (alphabet, maxLength) => {
    for (const letters of allStrings(alphabet, maxLength)) expectSorted(codesOf(letters));
  });

  test.each([2, 3, 4, 5, 8, 16, 27, 128, 256, 257])('sorts random texts of %i codes', (size) => {
    const random = seededRandom(size);
    for (let round = 0; round < 40; round++) {
      expectSorted(randomCodes(random, random(round % 8 ? 300 : 3000), size), size);
    }
  });

  test.each([256, 257])('sorts all of %i codes, rising, falling and repeated', (size) => {
    const rising = Array.from({ length: size - 1 }, (_, index) => index + 1);
    const falling = rising.toReversed();
    expectSorted([...rising, 0]);
    expectSorted([...falling, 0]);
    expectSorted([...rising, ...rising, ...falling, 0, ...falling, ...rising, 0]);
    expectSorted([...Array(700).fill(size - 1), 0]);
  });

  test('sorts the examples of the inverse Lyndon factorization', () => {
    const published = [16, 0, 12, 1, 5, 13, 2, 6, 9, 14, 3, 7, 15, 11, 4, 8, 10];
    expect([...sort(codesOf('aaabcaabcadcaabca'))]).toEqual([17, ...published]);
    expectSorted(codesOf('gcatcaccgctctacagaac'));
  });

  test.each(Object.keys(REPETITIVE))('sorts %s', (kind) => {
    for (const length of [63, 64, 65, 500]) expectSorted(codesOf(REPETITIVE[kind](length)));
    const codes = codesOf(REPETITIVE[kind](kind in LONG_KINDS ? LONG : LONG / 16));
    expect(isSuffixArray(codes, sort(codes))).toBe(true);
  });
});
