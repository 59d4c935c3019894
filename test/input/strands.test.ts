import { describe, expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { failure, parse, randomRecords, refusal, run, save } from './support.js';
import { sequencesOf, toFasta, withMirrors } from './support.js';

const both = { bothStrands: true };

describe('--both-strands', () => {
  test('complements the IUPAC codes, keeps case and repeats the name', async () => {
    const content = '>a x\nACGTRYKMBDHVNSW-.*\n>b\n>c\naaCgr\n';
    expect(await parse(content, { ...both, keepCase: true })).toEqual([
      { id: 'a', seq: 'ACGTRYKMBDHVNSW-.*' },
      { id: 'a', seq: '*.-WSNBDHVKMRYACGT' },
      { id: 'b', seq: '' },
      { id: 'b', seq: '' },
      { id: 'c', seq: 'aaCgr' },
      { id: 'c', seq: 'ycGtt' },
    ]);
  });

  test.each([
    ['sequences longer than every buffer', randomRecords(1, 3, 1_500_000, 'ACGTN')],
    ['more sequences than the buffers hold', randomRecords(2, 10_000, 60)],
    ['a name longer than every buffer', [{ id: '0123456'.repeat(150_000), seq: 'AAC' }]],
  ])('mirrors %s', async (_, records) => {
    expect(await parse(toFasta(records), both)).toEqual(withMirrors(records));
    expect((await run(records, both)).records).toEqual(withMirrors(records));
  });

  test('pairs A with U in RNA, also before the first U', async () => {
    const long = 'AAC'.repeat(100_000);
    const records = await parse(`>a\n${long}\n>b\nAuag\n`, { ...both, keepCase: true });
    expect(sequencesOf(records)).toEqual([long, 'GUU'.repeat(100_000), 'Auag', 'cuaU']);
  });

  test('pairs A with T in a mixture of DNA and RNA, with a warning', async () => {
    const { records, warnings } = await run(save('>a\nAAU\n>b\nAT\n'), both);
    expect(sequencesOf(records)).toEqual(['AAU', 'ATT', 'AT', 'AT']);
    expect(warnings).toEqual([expect.stringContaining('both T and U')]);
  });

  test('refuses proteins and prose', async () => {
    const protein = '>a\nACGT\n>b\nMKVLA\n';
    const cause = 'holds "L", which has no complement; --both-strands is for DNA and RNA';
    for (const chunkBytes of [1, 4096]) {
      const message = await refusal(protein, { ...both, chunkBytes });
      expect(message).toBe(`input: bad, line 3: this sequence ${cause}`);
    }
    await expect(ingest(save(protein), undefined, both)).rejects.toThrow(cause);
    expect(await refusal('a\na cat\n', both)).toMatch(/line 2: .*byte 0x20/);
    expect(await failure([{ seq: 'A' }, { seq: 'EE' }], both)).toMatch(/^input: record 1: /);
  });
});

describe('--max-sequences', () => {
  test.each([
    ['FASTA', '>a\nA\n>b\nC\n>c\n\0'],
    ['FASTQ', '@a\nA\n+\nI\n@b\nC\n+\nI\nbroken'],
    ['text', 'A\nC\nG\0'],
  ])('reads no further in %s, and counts input sequences', async (_, content) => {
    expect(sequencesOf(await parse(content, { maxSequences: 2 }))).toEqual(['A', 'C']);
    expect(sequencesOf(await parse(content, { maxSequences: 2, ...both }))).toEqual([...'ATCG']);
  });

  test.each([1, 2, 3, 4, 5])('takes the first %d across files', async (maxSequences) => {
    const { records } = await run([save('>a\nA\n>b\nC'), save('>c\nG\n>d\nT')], { maxSequences });
    expect(sequencesOf(records)).toEqual([...'ACGT'].slice(0, maxSequences));
  });
});

test.each([
  ['one strand', 'ACGTN', {}],
  ['both strands of DNA', 'AAACGTNRb', { ...both, keepCase: true }],
  ['both strands of RNA', 'AAACGU', both],
])('counting %s without a folder gives the same figures', async (_, alphabet, options) => {
  const path = save(toFasta(randomRecords(3, 5, 200_000, alphabet)));
  const { collection } = await run(path, options);
  for (const file of Object.values(collection.files)) file.checksum = '0'.repeat(16);
  expect(await ingest(path, undefined, options)).toEqual(collection);
});
