// A compact index is read without its checksums, so any bytes may reach the kernels.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  build,
  expandIndex,
  exportIndex,
  findMums,
  findRepeats,
  openIndex,
  verify,
} from '../../src/index.js';
import { collect } from '../finders/support.js';
import { flipByte } from '../job/support.js';
import { mutate } from '../support/collections.js';
import { COMPACT_FILES } from '../support/compact-index.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex } from '../support/stored-index.js';
import { contentOf } from './support.js';

skipDiskSyncs();

const GENOME = randomText(seededRandom(1), 60, 'ACGT');
const COPIES = [1, 2, 3, 4].map((seed) => mutate(seededRandom(seed), GENOME, 20));
const writeCompact = () =>
  writeIndex(COPIES, { compact: { windowLength: 3, phraseLength: 5, spacing: 16 } });

/** The error, if there is one. It must be one that the command would explain. */
async function failureOf(work) {
  const error = await (async () => work())().then(
    () => undefined,
    (reason) => reason,
  );
  if (error) expect(error, error.stack).toMatchObject({ code: 'index' });
  return error;
}

/** Reads it as the finders and the searches do. They may give wrong answers, or fail. */
async function readAnyhow(folder) {
  await failureOf(() => contentOf(folder));
  await failureOf(async () => {
    const index = await openIndex(folder, { memory: '128M' });
    try {
      await failureOf(() => [...index.locate(GENOME.slice(20, 26))]);
      await failureOf(() => collect(findRepeats(index, { minLength: 8, memory: '128M' })));
      await failureOf(() => collect(findMums(index, { minLength: 4, memory: '128M' })));
    } finally {
      index.close();
    }
  });
}

describe.each(Object.entries(COMPACT_FILES))('%s', (key, file) => {
  test('is named by all that check it, if a byte has changed', async () => {
    const [folder, output] = [writeCompact(), scratchFolder()];
    flipByte(join(folder, file));
    await expect(verify(folder)).rejects.toMatchObject({ file });
    await expect(expandIndex(folder, { output })).rejects.toMatchObject({ file });
    await expect(
      exportIndex(folder, { output: join(output, 'x'), format: 'egsa' }),
    ).rejects.toMatchObject({ file });
    expect(fs.readdirSync(output)).toEqual([]);
  });

  test('is named on opening, if it is short or missing', async () => {
    const folder = writeCompact();
    fs.truncateSync(join(folder, file), 10);
    await expect(openIndex(folder)).rejects.toMatchObject({
      file,
      reason: expect.stringContaining('truncated'),
    });
    fs.rmSync(join(folder, file));
    await expect(openIndex(folder)).rejects.toMatchObject({ file, reason: 'the file is missing' });
  });

  test('with wrong bytes and a right checksum gives no crash, and verifies only if nothing has changed', async () => {
    const random = seededRandom(file.length);
    const right = contentOf(writeCompact());
    let foundCount = 0;
    for (let round = 0; round < 150; round++) {
      const folder = writeCompact();
      const edit = (bytes) => {
        const at = random(bytes.length);
        if (random(3)) bytes[at] ^= 1 << random(8);
        else bytes.fill(random(2) * 255, at, Math.min(bytes.length, at + random(40)));
      };
      editFile(folder, key, edit, { reseal: true });
      await readAnyhow(folder);
      if (await failureOf(() => verify(folder))) foundCount++;
      else expect(contentOf(folder)).toEqual(right);
    }
    expect(foundCount).toBeGreaterThan(100);
  });
});

test.each(['windowLength', 'phraseCount', 'occurrenceCount', 'mostMembers', 'spacing'])(
  'a wrong %s is found, and gives no crash',
  async (field) => {
    for (const value of [0, 1, 2 ** 31 + 5, 2 ** 50]) {
      const folder = writeCompact();
      editManifest(folder, ({ compact }) => (compact[field] = value));
      await readAnyhow(folder);
      expect(await failureOf(() => verify(folder)), `${value}`).toBeDefined();
    }
  },
);

test('a build does not take a damaged text for its input', async () => {
  const folder = writeCompact();
  editFile(folder, 'dictionary', (bytes) => (bytes[0] ^= 2));
  await expect(build({ input: folder, output: scratchFolder() })).rejects.toMatchObject({
    file: COMPACT_FILES.dictionary,
  });
});
