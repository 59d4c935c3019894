import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { system } from '../../core/files/files.js';
import { ingest } from '../../src/input/ingest.js';
import { listInputs } from '../../src/input/sources/listing.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, latin1, parse, refusal, run, save, sequencesOf } from './support.js';

const READ = '@r\nACGT\n+\nIIII\n';

function failWith(object, method, code) {
  const spy = vi.spyOn(object, method).mockImplementation(() => {
    throw Object.assign(new Error(code), { code });
  });
  onTestFinished(() => spy.mockRestore());
}

test.each(['', '\n \r\n\t', '\xef\xbb\xbf', '\xff\xfe'])('%j has no sequences', async (content) => {
  expect(await refusal(content)).toMatch(/^input: bad: no sequences/);
});

test('nor has an empty folder, an empty list, or a comment read as FASTA', async () => {
  expect(await failure(scratchFolder())).toMatch(/^input: .*no sequences/);
  expect(await failure([])).toMatch(/^input: no sequences/);
  expect(await refusal('# none\n', { format: 'fasta' })).toMatch(/^input: bad: no sequences/);
});

test('a missing file is refused before anything is written', async () => {
  const folder = scratchFolder();
  const paths = [save('>a\nA\n'), join(folder, 'gone')];
  await expect(ingest(paths, folder)).rejects.toThrow(/cannot read .*gone: no such file/);
  expect(fs.readdirSync(folder)).toEqual([]);
  expect(() => listInputs(paths)).toThrow(/cannot read .*gone: no such file/);
});

test('a name with a line feed keeps the message on one line', async () => {
  expect(await failure('a\nb')).toBe('input: cannot read "a\\nb": no such file or folder');
});

test('a file without permission is refused when it is listed', () => {
  const path = save('>a\nA\n');
  failWith(fs, 'accessSync', 'EACCES');
  expect(() => listInputs(path)).toThrow(`cannot read ${path}: permission denied`);
});

test('a read that fails is not the end of the file', async () => {
  const path = save('>a\nA\n', 'bad');
  await ingest(path, scratchFolder());
  failWith(fs, 'readSync', 'EIO');
  expect(await failure(path)).toBe('input: cannot read bad: the device reported an I/O error');
});

test('a folder that cannot be written, or a full disk, is named', async () => {
  const path = save('>a\nA\n');
  await expect(ingest(path, path)).rejects.toThrow(/cannot write .*text.bin: .*not a folder/);
  failWith(system, 'write', 'ENOSPC');
  expect(await failure(path)).toBe('io: cannot write text.bin: the disk is full');
});

test.each([
  ['a zero in a sequence', '>a\nAC\nG\0T\n', 3, 'zero byte'],
  ['a zero at the end', '>a\nAC\n\0', 3, 'zero byte'],
  ['a zero in a name', '>a\nAC\n>b\0\nA', 3, 'zero byte'],
  ['a zero in a description', '>a b\0c\nA', 1, 'zero byte'],
  ['a zero in a quality', '@r\nAC\n+\nI\0\n', 4, 'zero byte'],
  ['a zero in text', 'one\r\ntwo\rth\0ree\n', 3, 'zero byte'],
  ['Latin-1 in FASTA', '>a\r\nAC\r\n\r\nG\xe9T\r\n', 4, 'non-ASCII character (byte 0xe9)'],
  ['a no-break space in FASTQ', `${READ}@s\nA\xc2\xa0C\n+\nII\n`, 6, 'non-ASCII'],
  ['half a byte-order mark', '>a\n\xef\xbbAC\n', 2, 'non-ASCII'],
  ['files joined without a line end', '>a\nAC\nGT>b\nAC\n', 3, '">" in a sequence'],
  ['the output of grep --color', '>a\nAC\x1b[31mG\x1b[0m\n', 2, 'colour code'],
  ['colour space', '>a\nT0123\n', 2, 'the digit "0"'],
  ['a sequence above the first header', '\nACGTAC\n>a\nAC\n', 2, 'no header'],
  ['many lines above the first header', `${'some words\n'.repeat(21)}> quoted\n`, 1, '21 lines'],
  ['FASTQ that ends with a header', `${READ}@s`, 5, 'cut short'],
  ['FASTQ that ends with a sequence', `${READ}@s\nAC\n`, 5, 'cut short'],
  ['FASTQ that ends with a +', `${READ}@s\nAC\n+\n`, 5, 'cut short'],
  ['FASTQ that ends inside a quality', `${READ}@s\nAC\n+\nI`, 5, 'another length'],
  ['FASTQ without a + line', `@s\nAC\nII\n${READ}`, 1, 'cut short'],
  ['a long quality', `${READ}@s\nAC\n+\nIII\n${READ}`, 5, 'another length'],
  ['a short quality', `@s\nACG\n+\nII\n${READ}`, 1, 'another length'],
  ['a quality short by a header', `@s\nACG\n+\nI\n${READ}`, 6, 'line 1 has another length'],
  ['a quality short by a record', `@s\n${'A'.repeat(12)}\n+\nI\n${READ}`, 1, 'another length'],
  ['a quality without a sequence', '@s\n\n+\nII\n', 4, 'line 1 has another length'],
  ['FASTA after FASTQ', `${READ}>a\nAC\n`, 5, 'must start with "@"'],
  ['FASTQ after FASTA', `>a\nAC\n${READ}`, 3, '"@" in a sequence'],
])('%s is refused with its line', async (_, content, line, cause) => {
  for (const chunkBytes of [1, 4096]) {
    const message = await refusal(content, { chunkBytes });
    expect(message).toMatch(new RegExp(`^input: bad, line ${line}: `));
    expect(message).toContain(cause);
  }
});

test('UTF-16 that ends inside a character is refused', async () => {
  const content = Buffer.from('\ufeff>a\nACGT', 'utf16le').subarray(0, -1);
  expect(await refusal(content)).toMatch(/^input: bad: its UTF-16 is truncated/);
});

const TAR = `${'a.fa'.padEnd(257, '\0')}ustar\x0000`.padEnd(512, '\0') + '>a\nACGT\n';
const ALIGNMENT = 'r1\t0\tchr1\t7\t30\t4M\t*\t0\t0\tACGT\tIIII\n';

test.each([
  ['BAM', gzipSync('BAM\x01\0\0\0\0')],
  ['CRAM', 'CRAM\x03\0'],
  ['2bit', latin1('\x43\x27\x41\x1a\0\0\0\0')],
  ['tar', TAR],
  ['tar', gzipSync(TAR)],
  ['zip', 'PK\x03\x04\x14\0\n>a\n'],
  ['UTF-32', '\xff\xfe\0\0>\0\0\0a\0\0\0'],
])('%s is named', async (name, content) => {
  expect(await refusal(content)).toMatch(new RegExp(`^input: bad is .*${name}`));
});

test.each([
  ['SAM', `@HD\tVN:1.6\n${ALIGNMENT}`],
  ['SAM', ALIGNMENT],
  ['GenBank', 'LOCUS       X1   4 bp    DNA\nORIGIN\n        1 acgt\n//\n'],
  ['EMBL', 'ID   X1; SV 1; linear\nXX\n'],
  ['HTML', '\n<!DOCTYPE HTML>\n<title>404</title>\n'],
  ['HTML', '<html><pre>\n>a\nACGT\n</pre></html>\n'],
  ['VCF', '##fileformat=VCFv4.2\n'],
  ['RTF', '{\\rtf1\\ansi\n>a\\\nACGT}\n'],
])('%s is named, and indexed only with --format text', async (name, content) => {
  const message = new RegExp(`^input: bad is .*${name}.*--format text`);
  expect(await refusal(content)).toMatch(message);
  expect(await refusal(content, { format: 'fasta' })).toMatch(message);
  const lines = content.split('\n').slice(0, -1);
  expect(sequencesOf((await run(save(content), { format: 'text' })).records)).toEqual(lines);
});

test('a --format that the content contradicts is refused', async () => {
  expect(await refusal(READ, { format: 'fasta' })).toMatch(/bad is FASTQ, not FASTA/);
  expect(await refusal('>a\nA\n', { format: 'fastq' })).toMatch(/bad is FASTA, not FASTQ/);
  expect(await refusal('ACGT\n', { format: 'fasta' })).toMatch(/line 1: .* no header/);
});

test.each([{ format: 'bam' }, { maxSequences: 0 }, { maxSequences: 1.5 }])(
  '%j is wrong usage',
  async (options) => {
    expect(await refusal('>a\nA\n', options)).toMatch(/^usage: --/);
  },
);

test.each([1, 4096])('the limits hold exactly (chunks of %d)', async (chunkBytes) => {
  const content = '>a\nAC\n>b\nACG\nTA\n>c\nA\n';
  const limits = { maxSequenceLength: 5, maxRowCount: 11 };
  expect(await parse(content, { chunkBytes, limits })).toHaveLength(3);
  expect(await refusal(content, { chunkBytes, limits: { maxSequenceLength: 4 } })).toMatch(
    /^limit: bad, line 3: .* limit of 4 symbols/,
  );
  expect(await refusal(content, { chunkBytes, limits: { maxRowCount: 10 } })).toMatch(
    /^limit: .* limit of 10 rows/,
  );
  for (const folder of [scratchFolder(), undefined]) {
    const options = { chunkBytes, bothStrands: true, limits: { maxRowCount: 21 } };
    await expect(ingest(save(content), folder, options)).rejects.toThrow(/limit of 21 rows/);
  }
});
