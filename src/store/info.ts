import type { Widths } from '../../core/rows.js';
import { MIN_MEMORY_BYTES } from '../../core/runtime/budget.js';
import { leastMemoryBytes } from '../../phrases/compact.js';
import { guessAlphabet, isWildcard, type AlphabetKind } from './alphabet.js';
import { parseOf } from './collection-files.js';
import type { Manifest, Source } from './manifest.js';

/** The facts about an index, as `egsa info --json` prints them. */
export interface IndexInfo {
  formatVersion: number;
  /** It holds phrases, of which its rows and its text are made as they are read. */
  compact: boolean;
  /** The least `memory` in which it can be read. */
  leastMemoryBytes: number;
  /** Reverse complements included. */
  sequences: number;
  /** Symbols and terminators. */
  rows: number;
  longestSequence: number;
  /** The symbols that occur, in order, a character per byte. */
  alphabet: string;
  /** Occurrences of each symbol of `alphabet`. */
  symbolCounts: Record<string, number>;
  /** What the symbols are taken for. */
  alphabetKind: AlphabetKind;
  /** They would also fit the other of DNA and protein. */
  alphabetDoubtful: boolean;
  /** The symbols of `alphabet` that finders then let match nothing. */
  wildcards: string;
  maxLcp: number;
  meanLcp: number;
  /** Sequence 2i+1 is the reverse complement of sequence 2i. */
  bothStrands: boolean;
  /** Letters were upper-cased. */
  caseFolded: boolean;
  widths: Widths;
  /** Bytes of each data file, and of all. An older index has no extras. A compact one's `rows` and `text` are two files each. */
  sizes: {
    rows: number;
    text: number;
    sequences: number;
    names: number;
    extras?: number;
    total: number;
  };
  /** The inputs, in order, with the sequences that each gave. */
  sources: Source[];
}

function sizesOf({ files, compact }: Manifest): IndexInfo['sizes'] {
  const { sequences, names, extras } = files;
  const own = compact?.files;
  const sizes = {
    rows: own ? own.dictionaryRows.bytes + own.tables.bytes : files.rows!.bytes,
    text: own ? own.dictionary.bytes + own.parse.bytes : files.text.bytes,
    sequences: sequences.bytes,
    names: names.bytes,
    ...(extras && { extras: extras.bytes }),
  };
  return { ...sizes, total: Object.values(sizes).reduce((sum, bytes) => sum + bytes) };
}

export function describeIndex(manifest: Manifest): IndexInfo {
  const symbols = manifest.symbolCounts
    .map((count, byte) => [String.fromCharCode(byte), count] as const)
    .filter(([, count], byte) => byte > 0 && count > 0);
  const { kind, isDoubtful } = guessAlphabet(manifest);
  const present = symbols.map(([symbol]) => symbol);
  return {
    formatVersion: manifest.formatVersion,
    compact: manifest.compact !== undefined,
    leastMemoryBytes: manifest.compact ? leastMemoryBytes(parseOf(manifest)) : MIN_MEMORY_BYTES,
    sequences: manifest.sequenceCount,
    rows: manifest.rowCount,
    longestSequence: manifest.longestSequence,
    alphabet: present.join(''),
    symbolCounts: Object.fromEntries(symbols),
    alphabetKind: kind,
    alphabetDoubtful: isDoubtful,
    wildcards: present.filter((symbol) => isWildcard(kind, symbol.charCodeAt(0))).join(''),
    maxLcp: manifest.maxLcp,
    meanLcp: manifest.meanLcp,
    bothStrands: manifest.bothStrands,
    caseFolded: manifest.caseFolded,
    widths: { ...manifest.widths },
    sizes: sizesOf(manifest),
    sources: manifest.sources,
  };
}
