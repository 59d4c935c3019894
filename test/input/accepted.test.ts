import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import { latin1, parse, randomRecords, run, save, sequencesOf, toFasta, wrap } from './support.js';

const RECORDS = randomRecords(1, 12, 300);
const FASTA = toFasta(RECORDS);
const eachSequenceLine = (change) => FASTA.replace(/^[ACGT]+$/gm, change);
const utf16 = (text) => Buffer.from(text, 'utf16le');

function toFastq(records, width = 1e6, qualityOf = (seq) => 'I'.repeat(seq.length)) {
  const lines = ({ id, seq }) => [`@${id} 1:N`, wrap(seq, width), '+', wrap(qualityOf(seq), width)];
  return records.map(lines).flat(2).join('\n') + '\n';
}
const FASTQ = toFastq(RECORDS);

describe.each([
  ['FASTA', FASTA],
  ['FASTQ', FASTQ],
])('%s gives the same sequences', (_, clean) => {
  const random = seededRandom(2);
  test.each([
    ['as it is', clean],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with lone CR', clean.replaceAll('\n', '\r')],
    ['with mixed line ends', clean.replace(/\n/g, () => ['\n', '\r', '\r\n'][random(3)])],
    ['without a final newline', clean.trimEnd()],
    ['with blank lines anywhere', `\n \n${clean.replaceAll('\n', '\n\n\t\n')}`],
    ['with blanks around every line', ` ${clean.replaceAll('\n', ' \t\n\t ')}`],
    ['with a byte-order mark', `\xef\xbb\xbf${clean}`],
    ['with the marks of joined files', clean.replace(/^[>@]/gm, '\xef\xbb\xbf$&')],
    ["with DOS's end-of-file mark", `${clean}\x1a`],
    ['in UTF-16LE', utf16(`\ufeff${clean}`)],
    ['in UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
    ['in UTF-16LE without a mark', utf16(clean)],
    ['in UTF-16BE without a mark', utf16(clean).swap16()],
    ['in lower case', clean.toLowerCase()],
    ['in mixed case', clean.replace(/[AG]/g, (letter) => letter.toLowerCase())],
    ['with ; comments', `; first\n${clean.replace(/^[>@].*\n/gm, '$&;a > comment\n')};last`],
  ])('%s', async (_, content) => {
    expect(await parse(content)).toEqual(RECORDS);
  });

  test.each([
    ['a title', 'My sequences, 2024\n\n', 'line 1: skipped a title or comment line'],
    ['# lines', '\n# made by\n# a tool\n', 'line 2: skipped a title or comment line, and 1 more'],
  ])('under %s, with a warning', async (_, title, warning) => {
    const path = save(title + clean);
    expect(await run(path)).toMatchObject({ records: RECORDS, warnings: [`${path}, ${warning}`] });
  });
});

describe('FASTA gives the same sequences', () => {
  test.each([1, 15, 16, 17, 80, 1e6])('wrapped at %d', async (width) => {
    expect(await parse(toFasta(RECORDS, width))).toEqual(RECORDS);
  });

  const random = seededRandom(3);
  test.each([
    ['at uneven widths', eachSequenceLine((line) => wrap(line, 1 + random(40)).join('\n'))],
    ['with spaces and tabs in lines', eachSequenceLine((line) => wrap(line, 7).join(' \t'))],
    ["with GenBank's numbers", eachSequenceLine((line) => `   61 ${wrap(line, 10).join(' ')}`)],
    ["with EMBL's numbers", eachSequenceLine((line) => `${line}     120`)],
    ['with blanks before the name', FASTA.replaceAll('>', '> \t')],
  ])('%s', async (_, content) => {
    expect(await parse(content)).toEqual(RECORDS);
  });

  test("with GenBank's // and with # between records, and a warning", async () => {
    const { records, warnings } = await run(save('>a\n1 acg t\n//\n# next\n>b\nGG\n'));
    expect(sequencesOf(records)).toEqual(['ACGT', 'GG']);
    expect(warnings).toEqual([expect.stringMatching(/line 3: skipped .* and 1 more/)]);
  });

  test('under more comments than the sample holds', async () => {
    expect(await parse('; comment\n'.repeat(10_000) + FASTA)).toEqual(RECORDS);
  });

  test('with one line of many buffers', async () => {
    const seq = RECORDS[0].seq.repeat(30_000);
    expect(await parse(`>a\n${seq}`)).toEqual([{ id: 'a', seq }]);
  });

  test('with more records than the buffers hold', async () => {
    const records = randomRecords(4, 20_000, 3);
    expect(await parse(toFasta(records))).toEqual(records);
  });

  test('in UTF-16 of many buffers, whose names become UTF-8', async () => {
    const records = randomRecords(5, 3000, 200).map(({ seq }) => ({ id: 'é漢🧬', seq }));
    const id = Buffer.from('é漢🧬').toString('latin1');
    expect(await parse(utf16(`\ufeff${toFasta(records)}`))).toEqual(
      records.map(({ seq }) => ({ id, seq })),
    );
  });
});

test('--keep-case keeps soft masking', async () => {
  const path = save('>a\nACgtn\n');
  expect(await run(path, { keepCase: true })).toMatchObject({
    records: [{ seq: 'ACgtn' }],
    collection: { caseFolded: false },
  });
  expect((await run(path)).collection.caseFolded).toBe(true);
});

describe('a name is the header up to its first white space', () => {
  const long = 'n'.repeat(3 << 20);
  test.each([
    ['>', 'a>b >c', 'a>b'],
    ['a tab', 'a\tb', 'a'],
    ['Ctrl-A', 'a\x01b c\x01d', 'a\x01b'],
    ['quotes and backslashes', `"a'\\n\\ "b`, `"a'\\n\\`],
    ['Latin-1', 'caf\xe9\xa0\x85 \xff', 'caf\xe9\xa0\x85'],
    ['UTF-8', 'caf\xc3\xa9 \xe6\xbc\xa2', 'caf\xc3\xa9'],
    ['megabytes of description', `a ${long}`, 'a'],
    ['megabytes of name', `${long} a`, long],
    ['nothing', '', ''],
    ['only blanks', ' \t', ''],
  ])('in a header with %s', async (_, header, id) => {
    const expected = [
      { id, seq: 'AC' },
      { id: 'z', seq: 'G' },
    ];
    expect(await parse(`>${header}\nAC\n>z\nG\n`)).toEqual(expected);
    expect(await parse(`@${header}\nAC\n+${header}\nII\n@z\nG\n+\nI\n`)).toEqual(expected);
  });
});

describe('FASTQ', () => {
  test.each(['@', '+', '>', ';', '#'].flatMap((mark) => [1, 50, 1e6].map((each) => [mark, each])))(
    'may have quality lines that start with %s, wrapped at %d',
    async (mark, width) => {
      const content = toFastq(RECORDS, width, (seq) => mark.repeat(seq.length));
      expect(await parse(content)).toEqual(RECORDS);
    },
  );

  test('may wrap its quality otherwise than its sequence', async () => {
    const records = await parse('@a\nACGTAC\n+\nII\n@I\nII\n@b\nA\nC\nG\n+\n@\n+I\n');
    expect(sequencesOf(records)).toEqual(['ACGTAC', 'ACG']);
  });
});

describe('kept as they are:', () => {
  test.each([
    ['FASTA', '>a\n>b\nAC\n>c\n\n>d'],
    ['FASTQ', '@a\n\n+\n\n@b\nAC\n+\nII\n@c\n+\n@d\n\n+'],
  ])('empty records in %s', async (_, content) => {
    expect(sequencesOf(await parse(content))).toEqual(['', 'AC', '', '']);
  });

  test('empty lines of text, with a warning', async () => {
    const { records, warnings } = await run(save('AC\r\n\r\nG\n\n'));
    expect(sequencesOf(records)).toEqual(['AC', '', 'G', '']);
    expect(warnings).toEqual([expect.stringMatching(/line 2: kept an empty line .*and 1 more/)]);
  });

  test('nothing but empty records, with a warning', async () => {
    const { records, warnings } = await run(save('>a\n40 38 12\n>b\n'));
    expect(sequencesOf(records)).toEqual(['', '']);
    expect(warnings).toEqual(['every sequence of the input is empty']);
  });

  test('duplicate names and sequences', async () => {
    const records = [RECORDS[0], RECORDS[1], RECORDS[0], RECORDS[0]];
    expect(await parse(toFasta(records))).toEqual(records);
  });

  test('IUPAC codes, U, *, - and .', async () => {
    const records = randomRecords(6, 20, 2000, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ*-.');
    expect(await parse(toFasta(records).toLowerCase())).toEqual(records);
  });

  test('other punctuation, with a warning', async () => {
    const { records, warnings } = await run(save('>a\n/AC?\n[g]`{\x01\n'));
    expect(sequencesOf(records)).toEqual(['/AC?[G]`{\x01']);
    expect(warnings).toEqual([expect.stringContaining('hold byte 0x01, "/", "?", "[", "]"')]);
  });

  test('every byte of a line of text but 0 and the line end', async () => {
    const bytes = Array.from({ length: 256 }, (_, byte) => byte);
    const line = String.fromCharCode(...bytes.filter((byte) => ![0, 10, 13].includes(byte)));
    const { records, collection } = await run(save(`${line}\r\n  two words \r# 3\n;last`));
    expect(records).toEqual([line, '  two words ', '# 3', ';last'].map((seq) => ({ id: '', seq })));
    expect(collection).toMatchObject({ caseFolded: false, sources: [{ format: 'text' }] });
  });

  test.each(['>a\nAC', '<html>\nhi', '@a\n+', '\xff\xfeab\ncd', ' '])(
    'the lines of %j with --format text',
    async (content) => {
      const records = await parse(latin1(content), { format: 'text' });
      expect(sequencesOf(records)).toEqual(content.split('\n'));
    },
  );

  test('text that mentions an @name', async () => {
    expect(sequencesOf(await parse('hello\n@you\n'))).toEqual(['hello', '@you']);
  });
});
