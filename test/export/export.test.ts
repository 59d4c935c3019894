import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { system } from '../../core/files/files.js';
import { exportTuned } from '../../src/export/export.js';
import { exportIndex } from '../../src/index.js';
import { egsa } from '../support/cli.js';
import { ALPHABETS, repetitiveCollection } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex, fullTest } from '../support/stored-index.js';
import { expectedFiles, filesIn, inHex } from './support.js';

skipDiskSyncs();
afterEach(() => vi.restoreAllMocks());

const FORMATS = ['egsa', 'egap', 'bcr', 'gsufsort'];
const EXAMPLE = ['GATAGA', 'TAGAGA'];

async function exported(index, options, tuning = {}) {
  const folder = scratchFolder();
  const files = await exportTuned(index, { output: join(folder, 'out'), ...options }, tuning);
  for (const { path, bytes } of files) expect(fs.statSync(path).size).toBe(bytes);
  return filesIn(folder, 'out');
}

/** A failed export leaves what was there, and nothing more. */
async function expectRefusal(index, options, message) {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'out.bwt'), 'old');
  const done = exportIndex(index, { output: join(folder, 'out'), ...options });
  await expect(done).rejects.toThrow(message);
  expect(filesIn(folder)).toEqual(inHex({ 'out.bwt': 'old' }));
}

test('the example, value by value', async () => {
  const index = writeIndex(EXAMPLE);
  const widths = { sequence: 1, offset: 1, lcp: 1 };
  expect(await exported(index, { format: 'egap', widths })).toEqual(
    inHex({
      '.bwt': 'AAGGTGTGAAA\0A\0',
      '.1.lcp': [0, 0, 0, 1, 1, 3, 3, 1, 0, 2, 2, 2, 0, 4],
      '.1.da': [0, 1, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1],
      '.1.sa': [6, 13, 5, 12, 3, 10, 8, 1, 4, 11, 9, 0, 2, 7],
      '.docs': [2, 0, 0, 0, 0, 0, 0, 0],
    }),
  );
  expect(await exported(index, { format: 'bcr', terminator: '$' })).toMatchObject(
    inHex({ '.ebwt': 'AAGGTGTGAAA$A$' }),
  );
});

describe.each(FORMATS)('%s', (format) => {
  test('follows its definition, from any widths to any widths', async () => {
    const random = seededRandom(1);
    const anyWidths = () => ({
      sequence: 1 + random(8),
      offset: 2 + random(7),
      lcp: 1 + random(8),
    });
    for (let round = 0; round < 30; round++) {
      const collection = repetitiveCollection(random, ALPHABETS[round % 6], 90);
      const options = {
        format,
        widths: round % 3 ? anyWidths() : undefined,
        terminator: [undefined, 0, 0x24][random(3)],
        inlineBwt: format === 'egsa' && round % 2 === 0,
      };
      const index = writeIndex(collection, { widths: anyWidths() });
      const files = await exported(index, options, { startCapacity: 1 + random(6) });
      expect(files).toEqual(inHex(expectedFiles(collection, options)));
    }
  });
});

test('rows and sequences that span blocks and passes', async () => {
  const random = seededRandom(2);
  const collection = Array.from({ length: 70_000 }, () => randomText(random, Number(!random(9))));
  const index = writeIndex(collection);
  for (const format of ['egap', 'gsufsort']) {
    const progress = [];
    const options = { format, onProgress: ({ done, total }) => progress.push(done / total) };
    const files = await exported(index, options, { startCapacity: 66_000 });
    const expected = inHex(expectedFiles(collection, options));
    expect(Object.keys(expected).filter((name) => files[name] !== expected[name])).toEqual([]);
    expect([progress.length, progress.at(-1)]).toEqual([format === 'egap' ? 4 : 2, 1]);
  }
});

describe('no value is truncated', () => {
  const narrow = { sequence: 1, offset: 1, lcp: 1 };

  test.each([
    ['bcr', undefined, ['A'.repeat(256)], ['A'.repeat(257)], /LCP, 256, .* --widths 4,1,2$/],
    ['egsa', narrow, ['A'.repeat(255)], ['A'.repeat(256)], /offset, 256, .* --widths 1,2,1$/],
    ['egap', narrow, Array(128).fill('A'), ['', ...Array(128).fill('A')], /position, 256/],
    ['egsa', narrow, Array(256).fill(''), Array(257).fill(''), /sequence, 256/],
    ['gsufsort', narrow, Array(255).fill(''), Array(256).fill(''), /sequence, 256/],
  ])(
    '%s takes the largest that fits, and no more (%#)',
    async (format, widths, fits, over, message) => {
      const options = { format, widths };
      expect(await exported(writeIndex(fits), options)).toEqual(
        inHex(expectedFiles(fits, options)),
      );
      await expectRefusal(writeIndex(over), options, message);
    },
  );

  test('auto widens only what needs it', async () => {
    const files = await exported(writeIndex(Array(200).fill('A')), {
      format: 'egap',
      widths: 'auto',
    });
    expect(Object.keys(files).sort()).toEqual(['.1.da', '.1.lcp', '.2.sa', '.bwt', '.docs']);
  });

  test('even if the manifest understates it', async () => {
    const index = writeIndex(['A'.repeat(300)]);
    editManifest(index, (manifest) => (manifest.maxLcp = 9));
    await expectRefusal(index, { format: 'bcr' }, /manifest.json is damaged/);
  });
});

describe('nothing is written', () => {
  test.each([
    [{ format: 'toString' }, /--format must be egsa, egap, bcr or gsufsort/],
    [{ format: 'egap', inlineBwt: true }, /--inline-bwt is for --format egsa/],
    [{ format: 'egap', terminator: 'A' }, /is a symbol of the sequences/],
    [{ format: 'egap', terminator: 256 }, /--terminator must be/],
    [{ format: 'egap', terminator: 'é' }, /--terminator must be/],
    [{ format: 'egap', widths: { sequence: 9, offset: 4, lcp: 4 } }, /from 1 to 8/],
    [{ format: 'egap', memory: '1M' }, /at least 128M/],
    [{ format: 'egap', output: 'folder/' }, /start of file names/],
    [{ format: 'egap', output: 'no/such/folder' }, /cannot write to no\/such: no such/],
  ])('with %j', (options, message) => expectRefusal(writeIndex(EXAMPLE), options, message));

  fullTest.each([
    ['rows', /index.gesa is damaged/],
    ['sequences', /sequences.bin is damaged/],
  ])('from damaged %s', async (file, message) => {
    const index = writeIndex(EXAMPLE);
    editFile(index, file, (bytes) => (bytes[17] ^= 1));
    await expectRefusal(index, { format: 'egap' }, message);
  });

  test('after an abort', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    const options = { format: 'egap', signal: controller.signal, onProgress };
    await expectRefusal(writeIndex(EXAMPLE), options, 'enough');
  });

  test.each(['write', 'sync'])('when the disk fills during a %s', async (call) => {
    vi.spyOn(system, call).mockImplementation(() => {
      throw Object.assign(new Error(), { code: 'ENOSPC' });
    });
    await expectRefusal(writeIndex(EXAMPLE), { format: 'egap' }, /the disk is full/);
  });

  test('when the disk plainly lacks room', async () => {
    vi.spyOn(fs, 'statfsSync').mockReturnValue({ blocks: 9, bavail: 1, bsize: 100 });
    await expectRefusal(writeIndex(EXAMPLE), { format: 'egsa' }, /100 B free, .* needs 182 B/);
  });

  fullTest('over the index itself, or over a folder', async () => {
    const index = writeIndex(EXAMPLE);
    const before = filesIn(index);
    const over = (output) => exportIndex(index, { format: 'egsa', output });
    await expect(over(join(index, 'index'))).rejects.toThrow(/the index's own file/);
    expect(filesIn(index)).toEqual(before);
    fs.mkdirSync(join(index, 'out.bwt'));
    await expect(over(join(index, 'out'))).rejects.toThrow(/something other than a file/);
  });
});

test('a terminator above a symbol gets a warning', async () => {
  const onWarning = vi.fn();
  await exported(writeIndex(['to be']), { format: 'bcr', onWarning });
  await exported(writeIndex(['tobe']), { format: 'bcr', onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/not the smallest byte/)]]);
});

test('the command passes its options on, and replaces older files', () => {
  const [index, folder] = [writeIndex(EXAMPLE), scratchFolder()];
  fs.writeFileSync(join(folder, 'out.bwt'), 'old');
  const flags = ['--format', 'egsa', '--widths', '1,2,3', '--terminator', '0x24', '--inline-bwt'];
  const { status, stdout, stderr } = egsa(['export', index, '-o', join(folder, 'out'), ...flags]);
  expect([status, stdout, stderr]).toEqual([0, '', expect.stringMatching(/^wrote .*out.gesa, /)]);
  const widths = { sequence: 1, offset: 2, lcp: 3 };
  const options = { format: 'egsa', widths, terminator: 0x24, inlineBwt: true };
  expect(filesIn(folder, 'out')).toEqual(inHex(expectedFiles(EXAMPLE, options)));
  expect(egsa(['export', index, '-o', join(folder, 'out')]).status).toBe(2);
});
