/** What a file is, from its first bytes. The file's name plays no part. */
import { EgsaError } from '../../../core/errors.js';
import { KIB } from '../../../core/sizes.js';
import { RESIDUE_ONLY } from '../../store/alphabet.js';
import { opensJsonLine } from '../../store/extras/json-lines.js';
import { COLOUR_CODE } from './faults.js';
import type { InputFormat } from '../sources/options.js';

/** How much of a file is looked at. */
export const SAMPLE_BYTES = 64 * KIB;

/** With more lines than this above a header, the file may as well be text. */
const MAX_TITLE_LINES = 20;

const SAMTOOLS = 'convert it with samtools fasta';
const CONVERT = 'convert it to FASTA';
const UNPACK = 'unpack it first';
const SAVE_PLAIN = 'save it as plain text';
const NAME_SEQUENCES = 'name the sequence file instead';

/* eslint-disable no-control-regex -- signatures are binary */
const FOREIGN_FORMATS: [signature: RegExp, name: string, remedy: string][] = [
  [/^BAM\x01/, 'a BAM file', SAMTOOLS],
  [/^CRAM[\x01-\x04]/, 'a CRAM file', SAMTOOLS],
  [/^@(HD|SQ|RG|PG)\t[A-Z]{2}:|^@CO\t/, 'a SAM file', SAMTOOLS],
  [/^\S+\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[MIDNSHP=X])+)\t\S+\t\d+\t-?\d+\t/, 'a SAM file', SAMTOOLS],
  [/^\s*LOCUS {2,}\S|^\S+ +Genetic Sequence Data Bank/, 'a GenBank file', CONVERT],
  [/^\s*ID {3}\S.*\s+(XX|AC {3})/, 'an EMBL or UniProt flat file', CONVERT],
  [/^(C'A\x1a|\x1aA'C)/, 'a 2bit file', 'convert it with twoBitToFa'],
  [/^(PAR1\x15|ARROW1\0)/, 'a Parquet or Arrow file', 'write it out as JSON Lines'],
  [/^NCBI\.sra/, 'an SRA archive', 'convert it with fasterq-dump'],
  [/^(##fileformat=VCF|BCF\x02)/, 'a VCF or BCF file', NAME_SEQUENCES],
  [/^##gff-version/, 'a GFF file', NAME_SEQUENCES],
  [/^H\tVN:Z:/, 'a GFA file', CONVERT],
  [/^(# STOCKHOLM \d|CLUSTAL[ W].*alignment|#NEXUS\s|##maf )/, 'an alignment file', CONVERT],
  [/^[^]{257}ustar[\0 ][0 ][0\0]/, 'a tar archive', UNPACK],
  [/^PK(\x03\x04|\x05\x06|\x07\x08)/, 'a zip archive or an Office document', UNPACK],
  [/^(7z\xbc\xaf\x27\x1c|Rar!\x1a\x07)/, 'a 7z or RAR archive', UNPACK],
  [/^(\x04\x22\x4d\x18|\x1f\x9d|\x5d\0\0|LZIP\x01)/, 'an LZ4, LZMA or .Z archive', UNPACK],
  [/^\s*(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)\b/i, 'an HTML page', 'download it again'],
  [/^\s*<\?xml\s/, 'an XML or HTML document', CONVERT],
  [/^(%PDF-\d|\{\\rtf\d|\xd0\xcf\x11\xe0)/, 'a PDF, RTF or Office document', SAVE_PLAIN],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text', 'save it as UTF-8'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'fetch the file with git lfs pull'],
];

const COLOURED_HEADER = /^(\x1b\[[\d;]*[mK])+[>@]/;
/* eslint-enable no-control-regex */

function refuseForeign(sample: string, label: string, wanted: string): void {
  const found = FOREIGN_FORMATS.find(([signature]) => signature.test(sample));
  if (!found) return;
  const [, name, remedy] = found;
  const orAsText = sample.includes('\0') ? '' : ', or index its lines with --format text';
  throw new EgsaError('input', `${label} is ${name}, not ${wanted}; ${remedy}${orAsText}`);
}

interface Opening {
  /** By the first header. */
  format?: 'fasta' | 'fastq';
  /** The lines above it that are not blank or comments. */
  titles: { line: number; text: string }[];
  /** The sample from that header on. */
  records?: string;
}

function readOpening(sample: string): Opening {
  const titles: Opening['titles'] = [];
  const lastPlusLine = Math.max(sample.lastIndexOf('\n+'), sample.lastIndexOf('\r+'));
  let line = 0;
  for (const match of sample.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const text = match[1].trim();
    line++;
    const records = sample.slice(match.index);
    if (text.startsWith('>')) return { format: 'fasta', titles, records };
    if (text.startsWith('@') && (titles.length === 0 || match.index < lastPlusLine)) {
      return { format: 'fastq', titles, records };
    }
    if (/^[^;#]/.test(text)) titles.push({ line, text });
  }
  return { titles };
}

/** A short word and then another, as in prose and not in blocks of ten symbols. */
const WORDS = /(^|\s)[a-z]{1,9}[,.:]? [a-z]/i;

/** Whether a file with a line that opens like a header may be plain text all the same. */
export function mayBeText(sample: string): boolean {
  const { format, records = '' } = readOpening(sample);
  const isWhole = sample.length < SAMPLE_BYTES / 4;
  if (format === 'fastq' && isWhole && !/[\r\n]\s*\+/.test(records)) return true;
  const lines = records.match(/^[ \t]*[^\s>@+;#].*/gm) ?? [];
  return lines.slice(0, 3).some((line) => WORDS.test(line) && RESIDUE_ONLY.test(line));
}

/** Whether a file that nobody named is FASTA or FASTQ, and not a README that quotes something. */
export function holdsSequences(sample: string): boolean {
  if (FOREIGN_FORMATS.some(([signature]) => signature.test(sample))) return false;
  const { format, titles, records = '' } = readOpening(sample);
  if (titles.some(({ text }) => COLOURED_HEADER.test(text))) return true;
  if (!format || mayBeText(sample)) return false;
  if (titles.length === 0) return /^[ \t]*[^\s>;#]/m.test(records);
  return (
    !sample.includes('\0') && /^.*[\r\n]+[\d \t]*[A-Za-z][A-Za-z*. -]*([\r\n]|$)/.test(records)
  );
}

/** The same for JSON Lines. An object that describes a data set lacks the `field`, if that is given. */
export function holdsJsonLines(sample: string, field?: string): boolean {
  if (field === undefined || sample.length >= SAMPLE_BYTES / 4) return opensJsonLine(sample);
  const key = Buffer.from(JSON.stringify(field)).toString('latin1');
  return opensJsonLine(sample) && (sample.includes(key) || /[^ -~]/.test(field));
}

/** The format to read a file in, or undefined if it is blank. `isWhole`: the sample is all of it. */
export function chooseFormat(
  sample: string,
  isWhole: boolean,
  asked: InputFormat | undefined,
  label: string,
): InputFormat | undefined {
  if (asked === 'text') return asked;
  const isJson = asked === 'jsonl';
  if (!isJson || !opensJsonLine(sample))
    refuseForeign(sample, label, isJson ? 'JSON Lines' : 'FASTA or FASTQ');
  if (isWhole && /^[\t-\r ]*$/.test(sample)) return undefined;
  if (isJson && /^\s*\[/.test(sample)) {
    const message = `${label} is an array of JSON, not an object on each line; convert it with jq -c '.[]'`;
    throw new EgsaError('input', message);
  }
  if (isJson) return asked;

  const { format, titles } = readOpening(sample);
  const refuse = (line: number, cause: string): never => {
    throw new EgsaError('input', `${label}, line ${line}: ${cause}`);
  };
  const coloured = titles.find(({ text }) => COLOURED_HEADER.test(text));
  if (coloured) refuse(coloured.line, `${COLOUR_CODE}, or index its lines with --format text`);
  if (asked && format && asked !== format) {
    const message = `${label} is ${format.toUpperCase()}, not ${asked.toUpperCase()}`;
    throw new EgsaError('input', `${message}; leave out --format`);
  }
  if (!asked && !format) return titles.length === 0 && !isWhole ? 'fasta' : 'text';

  const stray = titles.find(({ text }) => /^([ACGTUN]{4,}|[acgtun]{4,}|[A-Za-z]{30,})$/.test(text));
  if (stray)
    refuse(stray.line, 'a sequence with no header above it; add one, or use --format text');
  if (!asked && titles.length > MAX_TITLE_LINES) {
    refuse(
      titles[0].line,
      `${titles.length} lines stand above the first header; ` +
        `skip them with --format ${format}, or index every line with --format text`,
    );
  }
  return asked ?? format;
}
