/** What a build understood of its input, and the warnings about the collection as a whole. */
import { countSymbols, describeDoubt, guessAlphabet } from '../store/alphabet.js';
import type { Collection, Source } from '../store/manifest.js';
import type { InputSummary } from './sources/options.js';
import { displayName } from './sources/listing.js';

export function summarizeInput(collection: Collection): InputSummary {
  const { sources, sequenceCount, rowCount, bothStrands } = collection;
  const strandCount = bothStrands ? 2 : 1;
  return {
    files: sources.filter(({ format }) => format !== 'records').length,
    sequences: sequenceCount / strandCount,
    symbols: (rowCount - sequenceCount) / strandCount,
    alphabetKind: guessAlphabet(collection).kind,
    bothStrands,
  };
}

/** Watches the files of a collection for kinds that do not belong together. */
export class Mixture {
  /** The first file of each kind; of text, with how it was read. */
  private readonly examples: { dna?: string; protein?: string; text?: string } = {};
  /** Of the FASTA and FASTQ files. */
  private readonly symbolCounts = new Array<number>(256).fill(0);
  private hasRecords = false;

  add(source: Source, symbolCounts: number[]): void {
    if (source.format === 'text') {
      const how = source.field === undefined ? 'each line' : "each line's field";
      this.examples.text ??= `${displayName(source.name)} has no headers: ${how} was read as a sequence`;
      return;
    }
    this.hasRecords = true;
    symbolCounts.forEach((count, byte) => (this.symbolCounts[byte] += count));
    const guess = guessAlphabet({ symbolCounts, bothStrands: false, sources: [source] });
    const hasSymbols = symbolCounts.some((count, byte) => byte > 0 && count > 0);
    if (hasSymbols && !guess.isDoubtful) this.examples[guess.kind] ??= displayName(source.name);
  }

  /** A mixture is the cause of a doubtful alphabet, so it is named instead of that. */
  warnings(collection: Collection, keepCase = false): string[] {
    const { dna, protein, text } = this.examples;
    const { kind, isDoubtful } = guessAlphabet(collection);
    const warnings: string[] = [];
    if (text && this.hasRecords) {
      const own = guessAlphabet({ ...collection, symbolCounts: this.symbolCounts }).kind;
      const effects = [
        !keepCase && !collection.caseFolded && 'case folding is off: patterns are not upper-cased',
        own !== kind && `the alphabet is ${kind}, not ${own}, which changes the wildcards`,
      ].filter(Boolean);
      const effect = effects.length > 0 ? `, so for all files ${effects.join(', and ')}` : '';
      warnings.push(text + effect);
    }
    if (dna && protein) {
      warnings.push(
        `${dna} is DNA and ${protein} is protein, and the index takes both for ${kind}; ` +
          "choose among a folder's files with --include",
      );
    }
    if (warnings.length === 0 && isDoubtful) warnings.push(describeDoubt(kind));
    const has = (base: RegExp): boolean => countSymbols(collection.symbolCounts, base) > 0;
    if (kind === 'dna' && !protein && has(/T/i) && has(/U/i)) {
      const complements = collection.bothStrands
        ? '; their complement is A, and that of A is T'
        : '';
      warnings.push(
        `the input has both T and U, which are different symbols and do not match${complements}`,
      );
    }
    return warnings;
  }
}
