/** Which files each format has, and what their rows hold. */
import { EgsaError } from '../../core/errors.js';
import { bytesFor, type Widths } from '../../core/rows.js';
import { chooseTerminator } from '../../core/text/terminator.js';
import { checkWidths } from '../plan/widths.js';
import type { Manifest } from '../store/manifest.js';

export type ExportFormat = 'egsa' | 'egap' | 'bcr' | 'gsufsort';

export interface LayoutOptions {
  format: ExportFormat;
  /** Default: the tool's own. `auto` is the narrowest of 1, 2, 4 and 8 bytes that fits. */
  widths?: Widths | 'auto';
  /** The BWT's byte at offset 0, as a number or an ASCII character. Default: the tool's own. */
  terminator?: number | string;
  /** For `egsa`: ends each row of the `.gesa` file with its BWT byte. */
  inlineBwt?: boolean;
}

/** A `position` is an offset in the concatenation of all sequences, terminators counted. */
export type Column = keyof Widths | 'position' | 'bwt';

export interface FileLayout {
  /** What follows the prefix in its name. */
  suffix: string;
  /** Bytes before the rows. */
  head?: Uint8Array;
  /** `position` has a file to itself. */
  columns: Column[];
}

export interface Layout {
  files: FileLayout[];
  widths: Record<Column, number>;
  terminator: number;
  /** What stands for the terminator before sequence 0. */
  firstTerminator: number;
}

interface Format {
  widths: Widths;
  terminator: number;
  /** Its text ends with one more terminator, which is byte 0 and counts as a sequence. */
  hasEndMarker?: boolean;
  files(widths: Widths, facts: Facts): FileLayout[];
}

interface Facts {
  sequenceCount: number;
  terminator: number;
  inlineBwt: boolean;
}

const GESA: Column[] = ['sequence', 'offset', 'lcp'];

const FORMATS: Record<ExportFormat, Format> = {
  egsa: {
    widths: { sequence: 4, offset: 4, lcp: 4 },
    terminator: 0,
    files: (_, { inlineBwt }) => [
      { suffix: '.gesa', columns: inlineBwt ? [...GESA, 'bwt'] : GESA },
      { suffix: '.bwt', columns: ['bwt'] },
    ],
  },
  egap: {
    widths: { sequence: 4, offset: 4, lcp: 2 },
    terminator: 0,
    files: ({ sequence, offset, lcp }, { sequenceCount }) => [
      { suffix: '.bwt', columns: ['bwt'] },
      { suffix: `.${lcp}.lcp`, columns: ['lcp'] },
      { suffix: `.${sequence}.da`, columns: ['sequence'] },
      { suffix: `.${offset}.sa`, columns: ['position'] },
      { suffix: '.docs', head: littleEndian(sequenceCount, 8), columns: [] },
    ],
  },
  bcr: {
    widths: { sequence: 4, offset: 1, lcp: 1 },
    terminator: '#'.charCodeAt(0),
    files: () => [
      { suffix: '.ebwt', columns: ['bwt'] },
      { suffix: '.lcp', columns: ['lcp'] },
      { suffix: '.da', columns: ['sequence'] },
    ],
  },
  gsufsort: {
    widths: { sequence: 4, offset: 4, lcp: 4 },
    terminator: 1,
    hasEndMarker: true,
    files: ({ sequence, offset, lcp }, { sequenceCount, terminator }) => [
      {
        suffix: `.${sequence}.${offset}.${lcp}.1.gesa`,
        head: Buffer.concat([
          littleEndian(sequenceCount, sequence),
          new Uint8Array(offset + lcp),
          Uint8Array.of(terminator),
        ]),
        columns: [...GESA, 'bwt'],
      },
    ],
  },
};

function littleEndian(value: number, width: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes.subarray(0, width);
}

/** Fails if the options make no sense, or if the index does not fit the format. */
export function chooseLayout(manifest: Manifest, options: LayoutOptions): Layout {
  const { format: name, inlineBwt = false } = options;
  if (!Object.hasOwn(FORMATS, name)) {
    throw new EgsaError('usage', `--format must be egsa, egap, bcr or gsufsort, not "${name}"`);
  }
  if (inlineBwt && name !== 'egsa') {
    throw new EgsaError('usage', `--inline-bwt is for --format egsa, not ${name}`);
  }
  const format = FORMATS[name];
  const terminator = chooseTerminator(
    options.terminator ?? format.terminator,
    manifest.symbolCounts,
  );
  const facts = { sequenceCount: manifest.sequenceCount, terminator, inlineBwt };
  const columns = format.files(format.widths, facts).flatMap((file) => file.columns);
  const widths = chooseWidths(options.widths ?? format.widths, {
    sequence: manifest.sequenceCount - (format.hasEndMarker ? 0 : 1),
    offset: columns.includes('offset') ? manifest.longestSequence : 0,
    position: columns.includes('position') ? manifest.rowCount - 1 : 0,
    lcp: manifest.maxLcp,
  });
  return {
    files: format.files(widths, facts),
    widths: { ...widths, position: widths.offset, bwt: 1 },
    terminator,
    firstTerminator: format.hasEndMarker ? 0 : terminator,
  };
}

function chooseWidths(
  wanted: Widths | 'auto',
  largest: Record<Exclude<Column, 'bwt'>, number>,
): Widths {
  checkWidths(wanted);
  const fitting = (column: keyof typeof largest, least = 1): number =>
    bytesFor(largest[column]) <= least
      ? least
      : 2 ** Math.ceil(Math.log2(bytesFor(largest[column])));
  const widen = (widths: Widths): Widths => ({
    sequence: fitting('sequence', widths.sequence),
    offset: Math.max(fitting('offset', widths.offset), fitting('position', widths.offset)),
    lcp: fitting('lcp', widths.lcp),
  });
  if (wanted === 'auto') return widen({ sequence: 1, offset: 1, lcp: 1 });
  for (const column of ['sequence', 'offset', 'position', 'lcp'] as const) {
    const width = wanted[column === 'position' ? 'offset' : column];
    if (bytesFor(largest[column]) <= width) continue;
    throw new EgsaError(
      'limit',
      `the largest ${column === 'lcp' ? 'LCP' : column}, ${largest[column]}, does not fit a width ` +
        `of ${width}; use --widths ${Object.values(widen(wanted)).join(',')}`,
    );
  }
  return wanted;
}
