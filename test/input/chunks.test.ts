import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { scratchFolder } from '../support/scratch.js';
import { readFolder, save, withMirrors, wrap } from './support.js';

const textOf = (units, maxLength) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const chunkSizes = fc.integer({ min: 1, max: 40 });

/** What ingest makes of a file: its records and warnings, or its error. */
async function outcome(content, folder, options) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  let collection;
  try {
    collection = await ingest(save(content, 'input', folder), folder, { ...options, onWarning });
  } catch (error) {
    if (error.name !== 'EgsaError') throw error;
    // Which of several symbols without a complement is met first does not matter.
    return { error: error.message.replace(/holds .*, which/, 'holds one which') };
  }
  return { records: await readFolder(folder, collection), warnings };
}

test('any layout of any records gives those records, in chunks of any size', async () => {
  const folder = scratchFolder();
  const files = fc.record({
    records: fc.array(fc.record({ id: textOf('ab>@\x01\xe9', 20), seq: textOf('ACGTN', 50) }), {
      minLength: 1,
    }),
    isFastq: fc.boolean(),
    width: fc.integer({ min: 1, max: 60 }),
    quality: fc.constantFrom(...'I@+>;'),
    lineEnds: fc.array(fc.constantFrom('\n', '\r\n', '\r', ' \n\n\t'), { minLength: 1 }),
    isTrimmed: fc.boolean(),
  });
  const property = fc.asyncProperty(
    files,
    chunkSizes,
    fc.boolean(),
    async ({ records, isFastq, width, quality, lineEnds, isTrimmed }, chunkBytes, bothStrands) => {
      const lines = records.flatMap(({ id, seq }) => [
        `${isFastq ? '@' : '>'}${id}${id.length % 2 ? ' more' : ''}`,
        ...wrap(seq.toLowerCase(), width),
        ...(isFastq ? ['+', ...wrap(quality.repeat(seq.length), width)] : []),
      ]);
      const text = lines.map((line, index) => line + lineEnds[index % lineEnds.length]).join('');
      const content = isTrimmed ? text.trimEnd() : text;
      const result = await outcome(content, folder, { chunkBytes, bothStrands });
      expect(result.records).toEqual(bothStrands ? withMirrors(records) : records);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('chunk boundaries change no record, warning or error, whatever the bytes', async () => {
  const folder = scratchFolder();
  const common = ['\n', '\n', '\r', '\r\n', 'A', 'cg', 'ACGTACGTACGTACGTA', ' ', '\n>', '\n+\n'];
  const rare = ['\n@', '\n;', '\n#', '/', '\n1', '\xef\xbb\xbf', '\xef', '\0', '>', '7', '-', 'E'];
  const property = fc.asyncProperty(
    fc.constantFrom('>', '@', 'x'),
    textOf([...common, ...common, ...common, ...rare], 20),
    chunkSizes.map((size) => 1 + (size % 5)),
    fc.record({ bothStrands: fc.boolean(), maxSequences: fc.constantFrom(undefined, 2) }),
    async (first, rest, chunkBytes, options) => {
      const whole = await outcome(first + rest, folder, options);
      expect(await outcome(first + rest, folder, { ...options, chunkBytes })).toEqual(whole);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 300 });
});
