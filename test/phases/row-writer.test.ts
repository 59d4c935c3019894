import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { xxhash64 } from 'hash-wasm';
import { describe, expect, test } from 'vitest';
import { BLOCK_BYTES, loadChecksums } from '../../core/files/checksum.js';
import { traffic } from '../../core/files/files.js';
import {
  LEAST_ROW_WRITER_BYTES,
  RowWriter,
  fitRowBuffers,
  rowWriterBytes,
} from '../../core/records/row-writer.js';
import { Arena } from '../../core/runtime/kernel.js';
import { intercept, systemError } from '../job/support.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

const WIDTHS = { sequence: 4, offset: 4, lcp: 4 };
const ROW_BYTES = 13;
const ROW_COUNT = 80_000;
const RING = { count: 3, byteCount: BLOCK_BYTES };

const random = seededRandom(5);
const ROWS = Buffer.from(Array.from({ length: ROW_COUNT * ROW_BYTES }, () => 1 + random(255)));

/** A writer with exactly the memory that it asks for, whose kernel copies from `ROWS`. */
async function setUp({ ring = RING, shared = false, keepCached = false } = {}) {
  await loadChecksums();
  const memory = new WebAssembly.Memory({ initial: 80, maximum: 80, shared });
  const kernel = {
    startRows() {},
    formatRows(_format, firstRow, count, target) {
      const rows = ROWS.subarray(firstRow * ROW_BYTES, (firstRow + count) * ROW_BYTES);
      new Uint8Array(memory.buffer).set(rows, target);
    },
    maxLcp: () => 0,
    lcpSum: () => 0,
  };
  const arena = new Arena({ memory, start: 192, byteCount: rowWriterBytes(ring) });
  const writer = new RowWriter(kernel, arena, ring);
  const folder = scratchFolder();
  const [rowsPath, edgesPath] = [join(folder, 'rows'), join(folder, 'edges')];
  const target = { rowsPath, edgesPath, widths: WIDTHS, rowCount: ROW_COUNT, keepCached };

  function write(rows) {
    fs.writeFileSync(rowsPath, '');
    return writer.write(target, rows.first, rows.batches ?? batchesOf(rows));
  }

  /** Writes a range, and checks its blocks, its edges, and that no other byte was touched. */
  async function expectWrites(rows = { first: 777, end: ROW_COUNT - 5 }) {
    const before = traffic.bytesWritten;
    const written = await write(rows);
    const [byteStart, byteEnd] = [rows.first * ROW_BYTES, rows.end * ROW_BYTES];
    const file = Buffer.alloc(ROWS.length);
    const edges = [];
    let sum = 0n;
    for (let block = 0; block * BLOCK_BYTES < byteEnd; block++) {
      const start = Math.max(byteStart, block * BLOCK_BYTES);
      const bytes = ROWS.subarray(start, Math.min(byteEnd, (block + 1) * BLOCK_BYTES));
      if (bytes.length < BLOCK_BYTES) {
        edges.push(bytes);
        continue;
      }
      bytes.copy(file, start);
      const number = Buffer.alloc(32);
      number.writeUInt32LE(block);
      sum += BigInt(`0x${await xxhash64(Buffer.concat([number, bytes]))}`);
    }
    expect(Buffer.concat([fs.readFileSync(rowsPath)], ROWS.length).equals(file)).toBe(true);
    expect(fs.readFileSync(edgesPath).equals(Buffer.concat(edges))).toBe(true);
    expect(written).toMatchObject({ byteStart, byteEnd });
    expect(BigInt(`0x${written.checksum}`)).toBe(BigInt.asUintN(64, sum));
    expect(traffic.bytesWritten - before).toBe(byteEnd - byteStart);
  }
  return { write, expectWrites };
}

function* batchesOf({ first, end }) {
  const random = seededRandom(first + end + 1);
  for (let row = first, count; row < end; row += count) {
    count = Math.min(end - row, random(2) ? 1024 : 1 + random(1024));
    yield { address: row, count };
  }
}

/**
 * A slow disk that takes direct writes on any system, reads their bytes only as they end, and ends
 * them out of order. `fault(number, write)` stands in for each.
 */
function slowDisk(fault = (_number, write) => write()) {
  const disk = { started: 0, inFlight: 0, mostInFlight: 0, openFiles: 0 };
  const random = seededRandom(9);
  intercept((name, args, proceed) => {
    if (name === 'open') {
      disk.openFiles++;
      return proceed(args[0], args[1] === 'direct' ? 'r+' : args[1]);
    }
    if (name === 'close') {
      expect(disk.inFlight).toBe(0);
      disk.openFiles--;
    }
    if (name !== 'writeInBackground') return proceed(...args);
    const [fd, bytes, position] = args;
    for (const value of [bytes.byteOffset, bytes.length, position]) expect(value % 4096).toBe(0);
    const number = ++disk.started;
    disk.mostInFlight = Math.max(disk.mostInFlight, ++disk.inFlight);
    const write = (count = bytes.length) => proceed(fd, bytes.subarray(0, count), position);
    return sleep(1 + random(6))
      .then(() => fault(number, write))
      .finally(() => disk.inFlight--);
  });
  return disk;
}

test.each([
  { ring: { count: 1, byteCount: BLOCK_BYTES } },
  { ring: { count: 2, byteCount: 3 * BLOCK_BYTES } },
  { ring: { count: 3, byteCount: 16 * BLOCK_BYTES } },
  { shared: true },
  { keepCached: true },
])('ranges that start and end anywhere are written: %j', async (options) => {
  const { expectWrites } = await setUp(options);
  // Row 65,536 starts a block.
  const borders = [0, 1, 5041, 5042, 10_083, 65_535, 65_536, ROW_COUNT];
  for (const first of borders) {
    for (const end of borders.filter((end) => end >= first)) await expectWrites({ first, end });
  }
});

test('all buffers may be in flight, and none is filled before its write has ended', async () => {
  const { expectWrites } = await setUp();
  const disk = slowDisk();
  await expectWrites();
  expect(disk).toEqual({ started: 14, inFlight: 0, mostInFlight: RING.count, openFiles: 0 });
});

test('rows that are to stay cached are written plainly', async () => {
  const { expectWrites } = await setUp({ keepCached: true });
  const disk = slowDisk();
  await expectWrites();
  expect(disk.started).toBe(0);
});

test('a writer fits the memory that it is given', () => {
  for (let bytes = LEAST_ROW_WRITER_BYTES; bytes < 30 << 20; bytes += 50_001) {
    for (const buffers of [fitRowBuffers(bytes), fitRowBuffers(bytes, true)]) {
      expect(rowWriterBytes(buffers)).toBeLessThanOrEqual(bytes);
      expect(buffers.byteCount % BLOCK_BYTES).toBe(0);
    }
  }
});

test('a short range gets small buffers, however much memory there is', () => {
  expect(fitRowBuffers(1 << 30, true).byteCount).toBe(1 << 20);
  expect(fitRowBuffers(1 << 30, false).byteCount).toBe(4 << 20);
});

describe('plain writes take over', () => {
  test.each(['EINVAL', 'ENOTSUP'])('if opening gives %s', async (code) => {
    const { expectWrites } = await setUp();
    intercept((name, args, proceed) => {
      if (name === 'open' && args[1] === 'direct') throw systemError(code);
      expect(name).not.toBe('writeInBackground');
      return proceed(...args);
    });
    await expectWrites();
  });

  test.each([
    ['is refused', () => Promise.reject(systemError('EINVAL'))],
    ['is short', (write) => write(1000)],
    ['takes nothing', async () => 0],
  ])('if a write %s', async (_what, fault) => {
    const { expectWrites } = await setUp();
    const disk = slowDisk((number, write) => (number === 4 ? fault(write) : write()));
    await expectWrites();
    expect(disk.started).toBeLessThan(4 + RING.count);
    expect(disk.openFiles).toBe(0);
  });
});

describe('a failure leaves no write in flight and no file open', () => {
  test.each([1, 7, 14, 15])('a full disk at write %d', async (failing) => {
    const { write } = await setUp();
    const disk = slowDisk((number, write) =>
      number === failing ? Promise.reject(systemError('ENOSPC')) : write(),
    );
    await expect(write({ first: 0, end: ROW_COUNT })).rejects.toThrow(/rows: the disk is full$/);
    expect(disk).toMatchObject({ inFlight: 0, openFiles: 0 });
  });

  test('an error in making the rows', async () => {
    const { write } = await setUp();
    const disk = slowDisk();
    function* batches() {
      // Two blocks and a little: the ring has not come round, so no write has been waited for.
      yield* batchesOf({ first: 0, end: 12_000 });
      expect(disk.inFlight).toBe(2);
      throw new Error('no more rows');
    }
    await expect(write({ first: 0, batches: batches() })).rejects.toThrow('no more rows');
    expect(disk).toMatchObject({ inFlight: 0, openFiles: 0 });
  });
});
