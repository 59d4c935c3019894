/** What else would find a pattern that was not found: the other strand, another case, or `match`. */
import { countOf } from '../../../core/figures.js';
import { escapeText } from '../../print/escape.js';
import type { Searcher, SearchOptions } from '../../search/searcher.js';
import { RESIDUE_ONLY } from '../../store/alphabet.js';
import type { IndexInfo } from '../../store/info.js';

const SHOWN_LABEL_BYTES = 60;

/** A pattern of this length is a read, a gene or a genome, of which a part may occur. */
const LONG_SYMBOLS = 200;

/** A miss costs further searches, so after the first ones only one in so many gets them. */
const FIRST_PROBES = 200;
const PROBE_STEP = 1000;
/** Trying both cases of every letter costs many searches, so it is done for a tenth of those. */
const CASE_SHARE = 10;

const HINTS = {
  strand: 'its reverse complement occurs; --strand both finds that too',
  case: 'it occurs in another case; the index keeps upper and lower case apart',
  caseAndStrand:
    'its reverse complement occurs in another case; give --strand both, and the case of the index',
  words: 'its first word occurs; blanks are dropped, so put a tab between a pattern and its name',
  dna: 'it looks like DNA, while the index holds protein',
  protein: 'it looks like protein, while the index holds DNA or RNA',
  long: 'it must occur whole; egsa match finds the parts of a long sequence that occur',
};

type Hint = keyof typeof HINTS;

export const shownLabel = (label: Buffer): string =>
  escapeText(label.subarray(0, SHOWN_LABEL_BYTES)) +
  (label.length > SHOWN_LABEL_BYTES ? '...' : '');

/** One letter that is no nucleotide may be a slip of the finger. */
const isPeptide = (text: string): boolean =>
  /^[A-Z*]+$/i.test(text) && text.split(RESIDUE_ONLY).length - 1 >= Math.max(2, text.length / 5);

export class Hints {
  /** Whether DNA is searched on one strand, and the user has not said so. */
  readonly omitsStrand: boolean;
  private readonly found = new Map<Hint, { example: string; count: number }>();
  private readonly options: SearchOptions;
  /** The probes are exact, so they would match what the search itself cannot. */
  private readonly hasWildcards: boolean;
  private missCount = 0;

  constructor(
    private readonly searcher: Searcher,
    private readonly info: IndexInfo,
    { strand, degenerate, mismatches }: SearchOptions,
  ) {
    this.options = { strand, degenerate };
    this.hasWildcards = mismatches !== undefined && info.alphabetKind === 'dna' && !degenerate;
    this.omitsStrand = info.alphabetKind === 'dna' && !info.bothStrands && strand === undefined;
  }

  /** Takes a pattern that was not found. Returns whether a hint tells the cause. */
  add(label: Buffer, symbols: Buffer): boolean {
    const isProbed = ++this.missCount <= FIRST_PROBES || this.missCount % PROBE_STEP === 0;
    const isLong = symbols.length >= LONG_SYMBOLS;
    const probed = isProbed && symbols.length > 0 ? this.probe(label, symbols) : undefined;
    const hint = probed ?? (isLong ? 'long' : undefined);
    if (!hint) return false;
    if (!this.found.has(hint)) this.found.set(hint, { example: shownLabel(label), count: 0 });
    this.found.get(hint)!.count++;
    return hint !== 'long';
  }

  warnings(): string[] {
    const warnings = Array.from(this.found, ([hint, { example, count }]) => {
      const isSample = hint !== 'long' && this.missCount * CASE_SHARE > FIRST_PROBES;
      const others = `${isSample ? 'at least ' : ''}${countOf(count - 1, 'other pattern')}`;
      const also = count > 1 ? ` (likewise ${others})` : '';
      return `${example} not found${also}, ${['long', 'dna', 'protein'].includes(hint) ? 'and' : 'but'} ${HINTS[hint]}`;
    });
    if (
      this.searcher.speller.mixesTAndU &&
      this.info.alphabetKind === 'dna' &&
      !this.options.degenerate
    ) {
      warnings.push(
        'the index has both T and U, which are different symbols; with --degenerate they match each other',
      );
    }
    return warnings;
  }

  private probe(label: Buffer, symbols: Buffer): Hint | undefined {
    const { searcher, info, options, omitsStrand, missCount } = this;
    const occurs = (pattern: Buffer, rules: SearchOptions): boolean =>
      !searcher.locate(pattern, rules).next().done;
    const start = symbols.toString('latin1', 0, LONG_SYMBOLS);
    if (info.alphabetKind === 'protein' && /^[ACGTUN]{12,}$/i.test(start)) return 'dna';
    if (info.alphabetKind === 'dna' && isPeptide(start)) return 'protein';
    if (this.hasWildcards && /[^ACGTU ]/i.test(start)) return undefined;
    if (omitsStrand && occurs(symbols, { ...options, strand: 'both' })) return 'strand';
    if (symbols.length >= LONG_SYMBOLS) return undefined;
    const triesCase =
      missCount * CASE_SHARE <= FIRST_PROBES || missCount % (CASE_SHARE * PROBE_STEP) === 0;
    if (triesCase && (!info.caseFolded || /[a-z]/.test(info.alphabet))) {
      const inAnyCase = (isReverse: boolean): boolean =>
        searcher.occursInAnyCase(symbols, isReverse, options);
      const isOnlyForward = info.bothStrands && options.strand === 'forward';
      // The rows of both strands cannot tell a case from a strand that was left out on purpose.
      if (isOnlyForward && occurs(symbols, { ...options, strand: 'both' })) return undefined;
      if (inAnyCase(false) || (options.strand === 'both' && inAnyCase(true))) return 'case';
      if (omitsStrand && inAnyCase(true)) return 'caseAndStrand';
    }
    const written = label.toString('latin1');
    const [, word] = /^(\S{5,}) +\S+$/.exec(written) ?? [];
    const isJoined = word && written.replaceAll(' ', '') === symbols.toString('latin1');
    return isJoined && occurs(symbols.subarray(0, word.length), options) ? 'words' : undefined;
  }
}
