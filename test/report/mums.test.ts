import fs from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test, vi } from 'vitest';
import { build, writeMumPlot } from '../../src/index.js';
import { reverseComplement } from '../finders/oracle.js';
import { opened, storeIndex } from '../finders/support.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editManifest } from '../support/stored-index.js';

const [BLUE, VERMILION] = ['#0072b2', '#d55e00'];

async function pageOf(folder, options = {}) {
  const output = join(scratchFolder(), 'plot.html');
  await writeMumPlot(await opened(folder), { output, ...options });
  const html = fs.readFileSync(output, 'utf8');
  const { document } = parseHTML(html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  return { html, all, texts: (selector) => all(selector).map((at) => at.textContent) };
}

/** Blocks whose matches end where they do. */
function blocks(...lengths) {
  const random = seededRandom(5);
  return lengths.map((length) => `N${randomText(random, length - 2)}N`);
}

/** The pixels that paths of `M`, `m` and `h` stroke, as "x y" from the bottom left. */
function pixelsOf(paths) {
  const pixels = [];
  for (const path of paths) {
    let [x, y] = [0, 0];
    const steps = path.getAttribute('d').matchAll(/(?:M\.5 ([\d.]+))?m(\d+) 0h(\d+)/g);
    for (const [, top, gap, width] of steps) {
      if (top) [x, y] = [0, 799.5 - top];
      x += Number(gap);
      for (let at = 0; at <= width; at++) pixels.push(`${x + at} ${y}`);
      x += Number(width);
    }
  }
  return pixels.sort();
}

test('a dot plot has each match on its diagonal, through the sequences of a file', async () => {
  const [first, second] = blocks(1000, 600);
  const collection = [first + second, reverseComplement(second), first];
  const folder = storeIndex(collection, { bothStrands: true, files: [0, 1, 1] });
  const { all, texts } = await pageOf(folder, { byFile: true });
  const line = (count, pixelOf) => Array.from({ length: count }, (_, at) => pixelOf(at)).sort();
  expect(pixelsOf(all(`path[stroke="${BLUE}"]`))).toEqual(line(500, (at) => `${at} ${300 + at}`));
  expect(pixelsOf(all(`path[stroke="${VERMILION}"]`))).toEqual(
    line(300, (at) => `${500 + at} ${299 - at}`),
  );
  expect(texts('dd')).toEqual(['2', '20 symbols or more, in each of 2 genomes', '998']);
  expect(texts('td').slice(6)).toEqual(['file1', '2', '1,600', '2', '1', '1,596']);
  expect(texts('text')).toEqual(expect.arrayContaining(['s1', 's2', 'file0', '1.4k']));
});

test('ribbons join neighbours, and twist at an inversion', async () => {
  const [a, b, c] = blocks(600, 400, 800);
  const collection = [a + b + c, a + reverseComplement(b) + c, c + reverseComplement(b)];
  const { all } = await pageOf(storeIndex(collection, { bothStrands: true }), { minSequences: 2 });
  const ribbonsBelow = (genome) =>
    Array.from(all('svg > g')[genome].querySelectorAll('[fill-opacity]'), (path) => {
      const corners = /M(.+) .+H(.+)L(.+) .+H(.+)z/.exec(path.getAttribute('d')).slice(1);
      return [...corners, path.getAttribute('fill')].join(' ');
    }).sort();
  expect(ribbonsBelow(0)).toEqual([
    `0 300 300 0 ${BLUE}`,
    `300 500 300 500 ${VERMILION}`,
    `500 900 900 500 ${BLUE}`,
  ]);
  expect(ribbonsBelow(1)).toEqual([`300 500 600 400 ${BLUE}`, `500 900 400 0 ${BLUE}`]);
});

test('a ribbon follows the many matches of a pixel, not a stray one that is longer', async () => {
  const [stray, ...many] = blocks(26, ...Array(8).fill(22));
  const pixels = (count, text) => text.padEnd(250 * count, 'N');
  const shared = many.join('');
  const collection = [pixels(900, shared + stray), pixels(3, '') + pixels(4, shared) + stray, 'N'];
  const folder = scratchFolder();
  const records = collection.map((seq) => ({ seq }));
  await build({ input: records, output: folder });
  const { all } = await pageOf(folder, { minSequences: 2 });
  const paths = all('[fill-opacity]').map((path) => path.getAttribute('d'));
  expect(paths).toEqual(['M0 6H1L4 150H3z']);
});

test.for([[['', '']], [['', '', '']], [['A', '']], [['A', 'A']], [['AC', 'GT', 'NN']]])(
  '%j has a page',
  async ([collection]) => {
    const { html, all } = await pageOf(storeIndex(collection), { minLength: 1 });
    expect(all('svg')).toHaveLength(1);
    expect(html).not.toMatch(/NaN|Infinity|undefined/);
  },
);

test.for([2, 3])('markup in the names of %i genomes stays text', async (count) => {
  const name = '</text></svg><img src=a>"&';
  const files = Array.from({ length: 2 * count }, (_, at) => at >> 1);
  const collection = files.map(() => 'GATTACA');
  const folder = storeIndex(collection, { files, names: files.map(() => name) });
  editManifest(folder, ({ sources }) => sources.forEach((source) => (source.name = name)));
  for (const byFile of [true, false]) {
    const { all, texts } = await pageOf(folder, { byFile, title: name });
    expect(all('img')).toEqual([]);
    expect(texts('h1, bdi').slice(0, 2)).toEqual([name, name]);
    expect(texts('svg text').filter((text) => text.includes(name))).not.toEqual([]);
  }
});

test('a mistake or an abort writes nothing, and harms nothing', async () => {
  const folder = storeIndex(['GATAGA', 'GATAGA']);
  const [index, output] = [await opened(folder), join(scratchFolder(), 'plot.html')];
  const fails = (options) => expect(writeMumPlot(index, { output, ...options })).rejects;
  await fails({ output: undefined }).toThrow(/path of a file/);
  await fails({ output: join(folder, 'text.bin') }).toThrow(/choose another name/);
  const stop = new AbortController();
  // While the clock stands, no pause is due, and progress is reported only at the very end.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(0);
  await fails({ signal: stop.signal, onProgress: () => stop.abort() }).toThrow(/aborted/);
  clock.mockRestore();
  expect(fs.existsSync(output)).toBe(false);
});
