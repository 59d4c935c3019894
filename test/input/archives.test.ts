import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import {
  bgzfBlock,
  failure,
  parse,
  randomRecords,
  refusal,
  run,
  save,
  toFasta,
  wrap,
} from './support.js';

const MIB = 2 ** 20;
const EXAMPLE = readFileSync('fixtures/example.fasta');
const RECORDS = String(EXAMPLE)
  .split('>')
  .slice(1)
  .map((record) => record.split('\n'))
  .map(([header, ...lines]) => ({ id: header.split(' ')[0], seq: lines.join('') }));

const fixture = (name) => readFileSync(`fixtures/archives/${name}`);
const hex = (digits) => Buffer.from(digits, 'hex');

const BGZF_BLOCKS = [...wrap(String(EXAMPLE), 1000), ''].map(bgzfBlock);

const EMPTY_GZIP = gzipSync('');
const EMPTY_XZ = hex('fd377a585a000004e6d6b446000000001cdf44211fb6f37d010000000004595a');

describe.each([
  ['gzip', 'gzip', gzipSync(EXAMPLE), EMPTY_GZIP],
  ['BGZF', 'gzip', Buffer.concat(BGZF_BLOCKS), bgzfBlock('')],
  ['bzip2', 'bzip2', fixture('example.bz2'), hex('425a683917724538509000000000')],
  ['xz', 'xz', fixture('example.xz'), EMPTY_XZ],
  ['zstd', 'zstd', fixture('example.zst'), hex('28b52ffd240001000099e9d851')],
])('%s', (_, compression, archive, empty) => {
  const damaged = new RegExp(`^input: bad: (the|this) ${compression} archive is .*corrupt`);

  test('is known by its content, in whatever pieces it comes', async () => {
    expect((await run(save(archive, 'plain.txt'))).records).toEqual(RECORDS);
    expect(await parse(archive, { chunkBytes: 7 })).toEqual(RECORDS);
  });

  test('is read to the end of its last member', async () => {
    const members = Array.from({ length: 400 }, () => archive);
    const records = await parse(Buffer.concat([empty, ...members, empty, archive]));
    expect(records).toEqual(Array.from({ length: 401 }, () => RECORDS).flat());
  });

  test('stops at --max-sequences', async () => {
    const many = Buffer.concat(Array.from({ length: 400 }, () => archive));
    expect(await parse(many, { maxSequences: 2 })).toEqual(RECORDS.slice(0, 2));
  });

  test.each([5, 11, 400, -4, -1])('is refused when cut at byte %d', async (end) => {
    expect(await refusal(archive.subarray(0, end))).toMatch(damaged);
  });

  test('is refused when its second member is cut', async () => {
    expect(await refusal(Buffer.concat([archive, archive.subarray(0, 2)]))).toMatch(damaged);
  });

  test.each([100, 600, -3])('is refused when byte %d is wrong', async (at) => {
    const corrupt = Buffer.from(archive);
    corrupt[(at + archive.length) % archive.length] ^= 0x10;
    expect(await refusal(corrupt)).toMatch(damaged);
  });

  test.each([
    ['text', Buffer.from('>more\nACGT\n')],
    ['a hole and another member', Buffer.concat([Buffer.alloc(5), archive])],
  ])('is refused when %s follows it', async (_, tail) => {
    expect(await refusal(Buffer.concat([archive, tail]))).toMatch(damaged);
  });

  // As with their own tools: xz pads by fours, and zstd not at all.
  test.each([
    [1, 1 << 18],
    [3, 1],
    [100, 7],
    [600_000, 1 << 18],
  ])('with %d zeros after it, in chunks of %d', async (count, chunkBytes) => {
    const padded = Buffer.concat([archive, Buffer.alloc(count)]);
    const isValid = compression === 'xz' ? count % 4 === 0 : compression !== 'zstd';
    if (isValid) expect(await parse(padded, { chunkBytes })).toEqual(RECORDS);
    else expect(await refusal(padded, { chunkBytes })).toMatch(damaged);

    const twice = Buffer.concat([padded, padded]);
    if (isValid && compression === 'xz') {
      expect(await parse(twice, { chunkBytes })).toEqual([...RECORDS, ...RECORDS]);
    } else {
      expect(await refusal(twice, { chunkBytes })).toMatch(damaged);
    }
  });

  test('is refused when zeros stand for its end', async () => {
    const unfinished = Buffer.concat([archive.subarray(0, 400), Buffer.alloc(4096)]);
    expect(await refusal(unfinished)).toMatch(damaged);
  });

  test('is refused when empty', async () => {
    expect(await refusal(empty)).toMatch(/^input: bad: no sequences/);
  });
});

test('a plain file named like an archive is plain', async () => {
  expect((await run(save(EXAMPLE, 'x.fa.gz'))).records).toEqual(RECORDS);
});

test('gzip of many buffers', async () => {
  const records = randomRecords(1, 40, 100_000);
  expect(await parse(gzipSync(toFasta(records), { level: 1 }))).toEqual(records);
});

test.each([0, 1, 512])(
  'BGZF cut between two blocks, and %d zeros, gets a warning',
  async (count) => {
    const cut = Buffer.concat([...BGZF_BLOCKS.slice(0, 2), Buffer.alloc(count)]);
    expect((await run(save(cut))).warnings).toEqual([
      expect.stringMatching(/lacks its empty last block/),
    ]);
  },
);

test('bzip2 of several blocks is whole, and refused when it ends with a block', async () => {
  const archive = fixture('blocks.bz2');
  expect(await parse(archive)).toEqual([{ id: '', seq: 'AC'.repeat(125_000) }]);
  expect(await refusal(archive.subarray(0, -10))).toMatch(/unexpected end of file/);
});

test('zstd may open with a skippable frame', async () => {
  const skippable = hex('502a4d180400000001020304');
  expect(await parse(Buffer.concat([skippable, fixture('example.zst')]))).toEqual(RECORDS);
});

test('the nonsense that a corrupt archive yields is blamed on the archive', async () => {
  const stored = gzipSync(toFasta(randomRecords(2, 20, 100_000)), { level: 0 });
  stored[200] = 0xff;
  expect(await refusal(stored)).toMatch(/gzip archive is truncated or corrupt/);
});

test('an archive in an archive is named', async () => {
  expect(await refusal(gzipSync(fixture('example.xz')))).toMatch(/holds another xz archive/);
});

test.each([
  ['sha256.xz', /SHA-256.*xz -dc/],
  ['window-2g.zst', /window above 128 MiB.*zstd -dc/],
])('%s, which the decoder cannot read, gets a remedy', async (name, message) => {
  expect(await refusal(fixture(name))).toMatch(message);
});

test.each(['xz', 'zst'])(
  'a large window in .%s is refused with a budget that holds it',
  async (suffix) => {
    const path = `fixtures/archives/window-64m.${suffix}`;
    const message = await failure(path, { memoryBytes: 128 * MIB });
    const needed = Number(/^limit: .* needs --memory (\d+)M/.exec(message)[1]);
    expect(needed).toBeGreaterThan(128);
    expect((await ingest(path, undefined, { memoryBytes: needed * MIB })).rowCount).toBe(
      60_000_001,
    );
  },
);
