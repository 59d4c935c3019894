/**
 * The queries are read as a build reads its input, into a collection in a temporary folder. So a
 * sequence of any length costs no memory, its length is known before its first match is printed, and
 * any thread can read any part again.
 */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import type { ReadingResources } from '../input/content/content-reader.js';
import { ingest } from '../input/ingest.js';
import { withListedFiles } from '../input/sources/file-list.js';
import type { Input } from '../input/sources/options.js';
import { countSymbols, describeDoubt, guessAlphabet } from '../store/alphabet.js';
import type { Collection, Manifest } from '../store/manifest.js';
import type { MatchOptions, Rules } from './options.js';

const KIND_NAMES = { dna: 'DNA or RNA', protein: 'protein', text: 'text' };

export async function readQueries(
  given: Input,
  folder: string,
  options: MatchOptions & ReadingResources,
): Promise<Collection> {
  // The index decides what the symbols are taken for.
  const doubts = [describeDoubt('dna'), describeDoubt('protein')];
  const onWarning = (message: string): void => {
    if (!doubts.includes(message)) options.onWarning?.(message);
  };
  const { input } = withListedFiles({ input: given, filesFrom: options.filesFrom });
  const asGiven = { keepCase: true, bothStrands: false, dropsExtras: true };
  return ingest(input, folder, { ...options, onWarning, ...asGiven });
}

/** Refuses queries that cannot be meant, and warns of what makes an answer less than it seems. */
export function checkQueries(
  queries: Collection,
  index: Manifest,
  rules: Rules,
  { alphabet: chosen, onWarning }: MatchOptions,
): void {
  const { alphabet, minLength } = rules;
  if (queries.longestSequence === 0) {
    throw new EgsaError('input', 'the queries have no symbols: there is nothing to match');
  }
  const { kind, isDoubtful } = guessAlphabet(queries);
  const isOther = alphabet !== 'text' && (kind === 'dna') !== (alphabet === 'dna');
  if (isOther && !isDoubtful && !chosen) {
    throw new EgsaError(
      'input',
      `the queries are ${KIND_NAMES[kind]}, and the index is ${KIND_NAMES[alphabet]}\n` +
        `If they are of one alphabet after all, give --alphabet ${alphabet}.`,
    );
  }
  if (!chosen && guessAlphabet(index).isDoubtful) onWarning?.(describeDoubt(alphabet));
  if (queries.longestSequence < minLength) {
    const longest = formatCount(queries.longestSequence);
    onWarning?.(`no query can match: the longest has ${longest} symbols, and -l is ${minLength}`);
  }
  const hasLowerCase = ({ symbolCounts }: Collection): boolean =>
    countSymbols(symbolCounts, /[a-z]/) > 0;
  if (alphabet !== 'text' && hasLowerCase(index) && !hasLowerCase(queries)) {
    onWarning?.(
      'the index has lower-case letters, which the upper case of the queries does not match',
    );
  }
}
