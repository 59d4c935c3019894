/**
 * A homopolymer is a stretch of one symbol, such as the Ns of an assembly. Its suffixes all begin
 * alike, and there may be billions, so slices are cut among them by how much of it is left. Those
 * in which a smaller symbol follows come first, by rising length; then the others, by falling length.
 */

/** A suffix is in a homopolymer if so many of its first symbols are the same. */
export const HOMOPOLYMER_LENGTH = 16;

/** The rest of a homopolymer, from some position on. */
export interface Homopolymer {
  length: number;
  /** The symbol after it is larger. */
  rises: boolean;
}

/** No symbol is as large as these. */
const [FALLS, RISES] = ['\u0100', '\u0101'];
const LONGEST = 2 ** 32 - 1;

/**
 * A short string that stands for a suffix in a homopolymer. It compares with other such strings as the
 * suffixes do, and so it does with the plain beginnings of suffixes that are in no homopolymer.
 */
export function spellHomopolymer(symbol: string, { length, rises }: Homopolymer): string {
  const digits = (rises ? LONGEST - length : length).toString(16).padStart(8, '0');
  return symbol.repeat(HOMOPOLYMER_LENGTH) + (rises ? RISES : FALLS) + digits;
}

/** The length that `spellHomopolymer` was given, if `text` comes from there. */
export function spelledLength(text: string): number | undefined {
  const mark = text[HOMOPOLYMER_LENGTH];
  if (mark !== FALLS && mark !== RISES) return undefined;
  const digits = parseInt(text.slice(HOMOPOLYMER_LENGTH + 1), 16);
  return mark === RISES ? LONGEST - digits : digits;
}
