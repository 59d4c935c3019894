import { expect, test } from 'vitest';
import { formatSize, parseSize } from '../core/sizes.js';

test.each([
  ['256M', 268435456],
  ['2g', 2147483648],
  ['1.5GiB', 1610612736],
  ['64kb', 65536],
  [1, 1],
])('the size %s is %d', (size, expected) => {
  expect(parseSize(size, '--memory')).toBe(expected);
});

test.each(['', 'lots', '-1M', '1X', '1e3', NaN])('the size "%s" is refused by name', (size) => {
  expect(() => parseSize(size, '--memory')).toThrow(/--memory must be a size/);
});

test('sizes print in the largest unit that fits', () => {
  expect([1023, 1024, 1.5 * 2 ** 30].map(formatSize)).toEqual(['1023 B', '1.0 KiB', '1.5 GiB']);
});
