/** Symbols that keep patterns from being found, or that cost them mismatches. */
import { countOf } from '../../../core/figures.js';
import { describeByte } from '../../input/parser/faults.js';
import { basesOf } from '../../../core/text/nucleotides.js';
import { hasOnlyRecords } from '../../store/alphabet.js';
import type { IndexInfo } from '../../store/info.js';
import type { SearchOptions } from '../../search/options.js';
import { shownLabel } from './hints.js';

const SHOWN_SYMBOLS = 5;

/** What a byte of a pattern is to an index. A `code` is one that `--degenerate` would read. */
type Fit = 'ordinary' | 'code' | 'foreign';

function fitOf(byte: number, info: IndexInfo, degenerate: boolean): Fit {
  const { alphabet, alphabetKind, caseFolded } = info;
  const written = String.fromCharCode(byte);
  const symbol = caseFolded && /[a-z]/.test(written) ? written.toUpperCase() : written;
  const hasRecords = hasOnlyRecords(info);
  if (hasRecords && /[ \t]/.test(symbol)) return 'ordinary';
  if (alphabetKind !== 'dna') {
    return !hasRecords || /[A-Z]/.test(symbol) || alphabet.includes(symbol)
      ? 'ordinary'
      : 'foreign';
  }
  const isRna = /U/i.test(alphabet) && !/T/i.test(alphabet);
  if ((isRna ? /[ACGU]/ : /[ACGT]/).test(symbol)) return 'ordinary';
  const isAmbiguous = (basesOf(byte)?.length ?? 0) > 1;
  if (!isAmbiguous && alphabet.includes(symbol)) return 'ordinary';
  const hasItsCase = /[A-Z]/.test(symbol) || /[a-z]/.test(alphabet);
  if (!basesOf(byte) || !hasItsCase) return 'foreign';
  return degenerate || /[acg]/.test(symbol) ? 'ordinary' : 'code';
}

export class Misses {
  private readonly fits: Fit[];
  private readonly oddSymbols = new Set<number>();
  private oddCount = 0;
  private emptyCount = 0;
  private example = '';
  private wouldDegenerateHelp = false;
  private readonly allowsMismatches: boolean;

  constructor(info: IndexInfo, { degenerate = false, mismatches }: SearchOptions) {
    this.allowsMismatches = mismatches !== undefined;
    this.fits = Array.from({ length: 256 }, (_, byte) => fitOf(byte, info, degenerate));
  }

  /** Takes a pattern that was not found, or any that is sought with mismatches. */
  add(label: Buffer, symbols: Buffer): void {
    const { fits } = this;
    if (symbols.length === 0) this.emptyCount++;
    let at = 0;
    while (at < symbols.length && fits[symbols[at]] === 'ordinary') at++;
    if (at === symbols.length) return;
    if (this.oddCount++ === 0) this.example = shownLabel(label);
    for (const byte of symbols) if (fits[byte] !== 'ordinary') this.oddSymbols.add(byte);
    this.wouldDegenerateHelp ||= symbols.every((byte) => fits[byte] !== 'foreign');
  }

  warnings(): string[] {
    const { oddCount, emptyCount, example } = this;
    const warnings: string[] = [];
    if (oddCount > 0) {
      const symbols = [...this.oddSymbols].slice(0, SHOWN_SYMBOLS).map(describeByte).join(', ');
      const others = oddCount > 1 ? ` and ${countOf(oddCount - 1, 'other pattern')}` : '';
      const hint = this.wouldDegenerateHelp
        ? '; with --degenerate, IUPAC codes stand for their bases, and T and U for each other'
        : '';
      const effect = this.allowsMismatches
        ? `: each ${symbols} may cost a mismatch`
        : ` not found, with ${symbols} taken literally`;
      warnings.push(`${example}${others}${effect}${hint}`);
    }
    if (emptyCount > 0) warnings.push(`${countOf(emptyCount, 'record')} had no symbols`);
    return warnings;
  }
}
