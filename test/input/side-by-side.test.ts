// Blocks and files that are decoded on several threads, against what the formats' own tools wrote.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ContentReader } from '../../src/input/content/content-reader.js';
import { ingest } from '../../src/input/ingest.js';
import { Monitor } from '../../core/monitor.js';
import { listFiles } from '../../src/input/sources/listing.js';
import { ALL_SYMBOLS, fibonacci } from '../support/collections.js';
import { testNeeding } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { bgzfBlock, failure, latin1, randomRecords, run, save, toFasta, wrap } from './support.js';

const MIB = 2 ** 20;

/** Gives the content of one archive after another, through the same decoders. */
function openReader(resources = {}) {
  const reader = new ContentReader({ threads: 3, memoryBytes: 1024 * MIB, ...resources });
  onTestFinished(() => reader.close());
  return async (archive) => {
    const [file] = listFiles([save(archive)]).files;
    const chunks = [];
    for await (const chunk of reader.read(file, new Monitor({}, undefined))) {
      chunks.push(Buffer.from(chunk));
    }
    return Buffer.concat(chunks);
  };
}

describe('bzip2', () => {
  const test = testNeeding(!spawnSync('bzip2', ['--help']).error, 'bzip2 (apt-get install bzip2)');
  const compress = (input, level = 1) =>
    spawnSync('bzip2', [`-${level}`], { input, maxBuffer: 64 * MIB }).stdout;

  test('of any bytes, runs and periods', async () => {
    const random = seededRandom(1);
    const runs = (count, longest) =>
      Array.from({ length: count }, () => 'AB\x04\xfb'[random(4)].repeat(1 + random(longest)));
    // Each symbol is half as frequent as the one before, which makes long codes.
    const skewed = Array.from({ length: 300_000 }, () => ALL_SYMBOLS[Math.clz32(random(2 ** 32))]);
    const texts = [
      ...[1, 2, 3, 4, 5, 255, 256, 259, 260, 4095, 4096, 4097].flatMap((length) => [
        'A'.repeat(length),
        randomText(random, length),
      ]),
      randomText(random, 950_000, `${ALL_SYMBOLS}\0`),
      randomText(random, 1_200_000),
      skewed.join(''),
      runs(100_000, 7).join(''),
      runs(10_000, 600).join(''),
      'N'.repeat(12_000_000),
      randomText(random, 5000).repeat(8),
      fibonacci(50_000),
    ];
    const read = openReader();
    for (const [at, text] of texts.entries()) {
      for (const level of text.length > 900_000 ? [1, 9] : [1]) {
        const content = await read(compress(latin1(text), level));
        expect(content.equals(latin1(text)), `text ${at}, level ${level}`).toBe(true);
      }
    }
  });

  test.for([1, 3])(
    'whose blocks hold the magic number of a block (%d threads)',
    async (threads) => {
      // A block lists the bytes that it has as a bitmap, which these make the magic number.
      const bits = (0x314159265359).toString(2).padStart(48, '0');
      const alphabet = [...bits].flatMap((bit, at) =>
        bit === '1' ? String.fromCharCode(64 + at) : [],
      );
      const random = seededRandom(2);
      // With no run, there is no count among the bytes either.
      const text = latin1(randomText(random, 450_000, alphabet).replace(/(.)\1+/g, '$1'));
      const archive = compress(text);
      const digits = Array.from(archive, (byte) => byte.toString(2).padStart(8, '0')).join('');
      expect(digits.split(bits).length - 1).toBe(2 * Math.ceil(text.length / 99_981));
      expect((await openReader({ threads, chunkBytes: 999 })(archive)).equals(text)).toBe(true);
    },
  );

  test('with any bit changed gives an error or the same content', async () => {
    const text = latin1(toFasta(randomRecords(3, 3, 100, 'AAAACGT')));
    const archive = compress(text);
    const read = openReader();
    let refusedCount = 0;
    // Without its first ten bytes, it is not taken for bzip2.
    for (let bit = 80; bit < 8 * archive.length; bit++) {
      const changed = Buffer.from(archive);
      changed[bit >> 3] ^= 1 << (bit & 7);
      const outcome = await read(changed).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.message).toMatch(/bzip2 archive is .*corrupt/);
      else expect(outcome).toEqual(text);
      refusedCount += Number(outcome instanceof Error);
    }
    expect(refusedCount).toBeGreaterThan(4 * archive.length);
  });
});

describe('BGZF', () => {
  const TEXT = toFasta(randomRecords(4, 30, 150_000));
  const BLOCKS = [...wrap(TEXT, 65_280), ''].map(bgzfBlock);

  test.each([1, 3])('of many batches, then plain gzip and BGZF (%d threads)', async (threads) => {
    const archive = Buffer.concat([...BLOCKS, gzipSync('plain'), ...BLOCKS.slice(-2)]);
    const content = await openReader({ threads })(archive);
    expect(String(content) === `${TEXT}plain${wrap(TEXT, 65_280).at(-1)}`).toBe(true);
  });

  test('whose block hides data behind zeros, or understates its content, is refused', async () => {
    const hiding = Buffer.concat([BLOCKS[0], Buffer.alloc(4), bgzfBlock('lost')]);
    hiding.writeUInt16LE(hiding.length - 1, 16);
    const understating = Buffer.from(BLOCKS[0]);
    understating.writeUInt32LE(5, understating.length - 4);
    for (const block of [hiding, understating]) {
      const archive = Buffer.concat([...BLOCKS.slice(0, 20), block, BLOCKS.at(-1)]);
      await expect(openReader()(archive)).rejects.toThrow(/gzip archive is truncated or corrupt/);
    }
  });
});

describe('small archives', () => {
  const RESOURCES = { threads: 3, memoryBytes: 1024 * MIB };
  const EXAMPLE = 'fixtures/example.fasta';
  const [BZIP2, XZ, ZSTD] = ['bz2', 'xz', 'zst'].map((end) => `fixtures/archives/example.${end}`);
  const gzipped = (seed) => save(gzipSync(toFasta(randomRecords(seed, 3, 200_000))), 'a.fa.gz');

  test('give what they give one by one, in their order, with all their bytes counted', async () => {
    const large = save(gzipSync(`>large\n${'A'.repeat(17 * MIB)}\n`), 'large.gz');
    const files = [
      gzipped(1),
      XZ,
      XZ,
      ZSTD,
      ZSTD,
      EXAMPLE,
      BZIP2,
      gzipped(2),
      BZIP2,
      large,
      XZ,
      XZ,
    ];
    let last;
    const onProgress = (progress) => (last = progress);
    const { collection } = await run(files, { ...RESOURCES, onProgress });
    expect(collection).toEqual((await run(files, { ...RESOURCES, threads: 1 })).collection);
    expect(collection.sequenceCount).toBe(3 + 3 + 1 + 9 * 5);
    const total = files.reduce((sum, file) => sum + readFileSync(file).length, 0);
    expect(last).toMatchObject({ done: total, total });
  });

  test('report their first fault, and none in what is not wanted', async () => {
    const cut = save(readFileSync(XZ).subarray(0, 400), 'cut.xz');
    const files = [gzipped(1), cut, save(gzipSync('>a\nA\0\n'), 'zero.gz')];
    expect(await failure(files, RESOURCES)).toMatch(/cut.xz: the xz archive is truncated/);
    expect(await failure(files.toReversed(), RESOURCES)).toMatch(/zero.gz, line 2/);
    expect((await run(files, { ...RESOURCES, maxSequences: 3 })).records).toHaveLength(3);
  });

  test('can be aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onText: () => controller.abort('stopped') };
    const reading = ingest([gzipped(1), XZ, BZIP2], undefined, { ...RESOURCES, ...options });
    await expect(reading).rejects.toBe('stopped');
  });
});
