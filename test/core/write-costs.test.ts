import { expect, test } from 'vitest';
import { WriteCosts } from '../../core/files/write-costs.js';

/** The share of 400 tasks of 16 MiB that write directly, if each way costs so many milliseconds a MiB. */
function directShare(costs, prices) {
  let directCount = 0;
  for (let task = 0; task < 400; task++) {
    const way = costs.cheaperWay;
    costs.add(way, 16 << 20, 16 * prices[way]);
    if (way === 'direct') directCount++;
  }
  return directCount / 400;
}

test('a disk that keeps up gets only direct writes', () => {
  expect(directShare(new WriteCosts(), { direct: 0.2, cached: 0.6 })).toBe(1);
});

test('the cheaper way gets nearly all, and a change is noticed', () => {
  const costs = new WriteCosts();
  expect(directShare(costs, { direct: 1, cached: 3.5 })).toBeGreaterThan(0.9);
  expect(directShare(costs, { direct: 6, cached: 1 })).toBeLessThan(0.25);
  expect(directShare(costs, { direct: 1, cached: 3.5 })).toBeGreaterThan(0.6);
});

test('direct writes are quick until they wait longer than a usual copy, however dear the cache is', () => {
  const costs = new WriteCosts();
  expect(costs.isDirectQuick).toBe(true);
  costs.add('direct', 16 << 20, 13);
  expect(costs.isDirectQuick).toBe(true);
  costs.add('direct', 16 << 20, 60);
  costs.add('cached', 16 << 20, 200);
  expect([costs.isDirectQuick, costs.cheaperWay]).toEqual([false, 'direct']);
});
