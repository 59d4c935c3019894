// JSON Lines, in and out. The oracle is JSON.parse, and the bytes of the input.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { build, verify } from '../../src/index.js';
import { naiveCover } from '../finders/kmer-oracle.js';
import { opened } from '../finders/support.js';
import { refusal, run, save, sequencesOf } from '../input/support.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { extracted, folderOf, indexOf, indexOfFiles, masked, warningsOf } from './support.js';

const JSONL = { format: 'jsonl' };
const bytesOf = (text) => Buffer.from(text).toString('latin1');
const pick = (random, items) => items[random(items.length)];

/** Characters in the spellings of several writers. Some differ only in their first or last byte. */
const SPELLINGS =
  String.raw`a a b b A é è € 😀 😁 \u00e9 \u00e8 \u00E9 \u0129 \u20ac \ud83d\ude00 \ud83d\ude01
  \uD83D\uDE00 \n \t \r \b \f \" \\ \/ / \u0041 \u003c \u000a \u001f \u001F \u000b \u007f`.split(
    /\s+/,
  );
const BEFORE = [
  '{"text":"',
  '{ "id": 1e-3, "texts": ["\\"text\\":", {}], "meta": {"text": "no"}, "text" : "',
  '{"tex":null,"":[],\t"\\u0074ext":"',
];
const AFTER = ['"}', '", "n": [1, [true], {"a": "}\\\\"}], "é": -0.5 } ', '","url":"a\\/\\ud83d"}'];

/** Lines as their three parts. The documents share passages. */
function randomLines(random) {
  const passage = () => Array.from({ length: random(9) }, () => pick(random, SPELLINGS));
  const passages = Array.from({ length: 4 }, passage);
  return Array.from({ length: 1 + random(7) }, () => ({
    before: pick(random, BEFORE),
    characters: Array.from({ length: random(4) }, () => pick(random, passages)).flat(),
    after: pick(random, AFTER) + pick(random, ['\n', '\n', '\r\n', '\n\n']),
  }));
}

const toLine = ({ before, characters, after }) => before + characters.join('') + after;
const textOf = (line) => JSON.parse(toLine(line)).text;

test('the sequences are the decoded field, and no file depends on where chunks end', async () => {
  for (let seed = 0; seed < 25; seed++) {
    const random = seededRandom(seed * 7919);
    const lines = randomLines(random);
    const path = save(Buffer.from(lines.map(toLine).join('').trimEnd()));
    const { records, collection } = await run(path, JSONL);
    expect(sequencesOf(records), `seed ${seed}`).toEqual(lines.map(textOf).map(bytesOf));
    const cut = await ingest(path, scratchFolder(), { ...JSONL, chunkBytes: 1 + (seed % 13) });
    expect(cut.files, `seed ${seed}`).toEqual(collection.files);
  }
});

test('a file comes back byte for byte, and a mask changes only the characters that it covers', async () => {
  const changes = {
    soft: (spelled, text) => (/[A-Z]/.test(text) ? text.toLowerCase() : spelled),
    hard: (_, text) => 'N'.repeat(Buffer.byteLength(text)),
    drop: () => '',
  };
  let coveredCount = 0;
  for (let seed = 0; seed < 20; seed++) {
    const random = seededRandom(seed * 104_729);
    const lines = randomLines(random);
    const content = lines.map(toLine).join('');
    const direct = await indexOfFiles({ in: content }, JSONL);
    const index = seed % 2 ? direct : await indexOf(direct, { qualifyNames: true });
    await verify(index, { threads: 1 });
    expect(await extracted(index), `seed ${seed}`).toBe(content);
    const order = Array.from({ length: 5 }, () => random(lines.length));
    expect(await extracted(direct, { names: order.map(String) })).toBe(
      order.map((at) => toLine(lines[at])).join(''),
    );

    const options = { minLength: 2 + random(6), keepFirst: random(2) === 0, matchWildcards: true };
    const cover = naiveCover(lines.map(textOf).map(bytesOf), options);
    for (const [outputFormat, change] of Object.entries(changes)) {
      const expected = lines.map((line, input) => {
        let end = 0;
        const characters = line.characters.map((spelled) => {
          const text = JSON.parse(`"${spelled}"`);
          if (cover[input].slice(end, (end += Buffer.byteLength(text))).includes(false))
            return spelled;
          coveredCount++;
          return change(spelled, text);
        });
        return toLine({ ...line, characters });
      });
      expect(await masked(index, { ...options, outputFormat }), `seed ${seed}`).toBe(
        expected.join(''),
      );
    }
  }
  expect(coveredCount).toBeGreaterThan(500);
});

test('documents and other fields may be longer than any buffer', async () => {
  const [text, other] = [
    'x\\u20ac\\ud83d\\ude00'.repeat(40_000) + '\\/'.repeat(150_000),
    '\\"é'.repeat(99_999),
  ];
  const content = `{"a":"${other}","text":"${text}","b":"${other}"}\n{"text":""}`;
  const index = await indexOf(await indexOfFiles({ 'in.gz': gzipSync(content) }, JSONL));
  expect((await opened(index)).text(0).toString() === JSON.parse(`"${text}"`)).toBe(true);
  expect((await extracted(index)) === content).toBe(true);
});

test('a region is its object with only that part, and files are joined by line ends', async () => {
  const files = { a: '\ufeff{"id":1,"body":"caf\\u00e9\\nbar"}', b: '{"body":"x","é":2}' };
  const index = await indexOfFiles(files, { field: 'body' });
  expect(await extracted(index)).toBe(`${files.a.slice(1)}\n${files.b}`);
  expect(await extracted(index, { names: ['0:3-6', '0:5-7'] })).toBe(
    '{"id":1,"body":"f\\u00e9\\n"}\n{"id":1,"body":"\\nb"}',
  );
  // These are the formats that every release can open.
  expect((await opened(index)).info.sources[0]).toMatchObject({ format: 'text', field: 'body' });
});

test('DNA in JSON Lines may have both strands', async () => {
  const content = '{"seq":"GATTACA","n":1}\n{"n":2,"seq":"\\u0043CA"}\n';
  const index = await indexOfFiles({ in: content }, { field: 'seq', bothStrands: true });
  await verify(index);
  expect(await extracted(index)).toBe(content);
  const bed = folderOf({ bed: '2\t0\t3\tx\t0\t-\n' })('bed');
  expect(await extracted(index, { bed })).toBe('{"n":2,"seq":"TGG"}\n');
});

test('what no sequence can hold is indexed as U+FFFD, with a warning, and comes back', async () => {
  const content = '{"text":"a"}\n{"text":"\\u0000\\ud83d\\u0041\\ude00\\ud83d"}';
  const { records, warnings } = await run(save(content), JSONL);
  expect(records[1].seq).toBe(bytesOf('\ufffd\ufffdA\ufffd\ufffd'));
  expect(warnings).toEqual([expect.stringContaining('line 2: indexed U+FFFD')]);
  expect(await extracted(await indexOfFiles({ in: content }, JSONL))).toBe(content);
});

test.each([
  ['{"body":"b","meta":{"text":"b"}}', 'this object has no field "text"'],
  ['{"text":null}', 'the field "text" is not a string'],
  ['{"text":"a","text":"b"}', 'this object has the field "text" twice'],
  ['{"text":"do\n{"text":"b"}', 'the line ends within its object'],
  ['{"text":"do', 'the line ends within its object'],
  ['{"text":"a\\u00', 'the line ends within its object'],
  ['{"text":"a","n":[1]', 'the line ends within its object'],
  ['{\n"text":"a"}', 'the line ends within its object'],
  ['{"text":"a\\x41"}', 'a backslash that starts no escape'],
  ['{"text":"a\\u00g1"}', 'a backslash that starts no escape'],
  ['{"text":"a\tb"}', 'this is not one object of valid JSON: byte 0x09'],
  ['{"text":"a"}{"text":"b"}', 'this is not one object of valid JSON: "{"'],
  ['{"text":"a",}', 'this is not one object of valid JSON: "}"'],
  ['{"text":"a","n":[1}}', 'this is not one object of valid JSON: "}"'],
  ['"text"', 'JSON Lines has an object on each line'],
  ['{"text":"a\0"}', 'a zero byte'],
  [`{"n":${'['.repeat(5000)}`, 'this JSON is nested'],
])('a bad line is refused with its number: case %#', async (line, message) => {
  expect(await refusal(`{"text":"good"}\r\n\n${line}`, JSONL)).toContain(`bad, line 3: ${message}`);
});

test('other files and options are refused by name', async () => {
  expect(await refusal('[{"text":"a"}]', JSONL)).toContain('an array of JSON');
  expect(await refusal('<html>', JSONL)).toContain('an HTML page, not JSON Lines');
  expect(await refusal('a', { format: 'text', field: 'a' })).toContain(
    '--field is for --format jsonl',
  );
  const pathOf = folderOf({ in: '{"a":"x","b":"x"}\n' });
  const options = { input: pathOf('in'), output: pathOf('index') };
  await build({ ...options, field: 'a' });
  await expect(build({ ...options, field: 'b' })).rejects.toThrow('--field was a and is now b');
});

test('JSON that is read as text gets warnings, and as JSON Lines its lines stay whole', async () => {
  const lines = ['cats', 'dogs'].map(
    (text) => `{"text":"${text}","meta":{"set":"common-crawl-2024"}}\n`,
  );
  const [files, hint] = [{ in: lines.join('') }, [expect.stringContaining('--format jsonl')]];
  const options = { minLength: 20, keepFirst: true, outputFormat: 'drop' };
  expect(await warningsOf((control) => indexOfFiles(files, control))).toEqual(hint);
  const asText = await indexOfFiles(files, { format: 'text' });
  expect(await warningsOf((control) => masked(asText, { ...options, ...control }))).toEqual(hint);
  expect(await masked(await indexOfFiles(files, JSONL), options)).toBe(files.in);
});

test("beside JSON Lines, a folder's other files are skipped", async () => {
  const pathOf = folderOf({
    'data/README.md': 'A corpus\n',
    'data/part-0.jsonl.gz': gzipSync('{"text":"a"}\n'),
    'data/part-1.jsonl.gz': gzipSync('{"text":"b"}\n'),
    'README.md': 'Look in data\n',
  });
  const skipped = /skipped README.md \(.* not JSON Lines/;
  const asText = await run(pathOf('data'));
  expect(sequencesOf(asText.records)).toEqual(['{"text":"a"}', '{"text":"b"}']);
  expect(asText.warnings[0]).toMatch(skipped);
  const { records, warnings } = await run(pathOf('data'), JSONL);
  expect([sequencesOf(records), warnings]).toEqual([['a', 'b'], [expect.stringMatching(skipped)]]);
  await expect(run(pathOf(), JSONL)).rejects.toThrow('has JSON Lines only in its subfolders');

  const download = folderOf({ 'report.jsonl': '{"text":"a"}\n', 'g/a.fna': '>a\nA\n' });
  await expect(run(download())).rejects.toThrow('has FASTA or FASTQ only in its subfolders');
  expect(sequencesOf((await run(download(), { recursive: true })).records)).toEqual(['A']);

  const described = folderOf({ 'info.json': '{"rows":1}', 'part.json': '{"text":"a"}' });
  expect(sequencesOf((await run(described(), JSONL)).records)).toEqual(['a']);
});
