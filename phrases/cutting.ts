/**
 * Prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, 2019) sorts each repeat once.
 * The text is cut so that copies fall into equal *phrases*. The distinct ones are the *dictionary*, and
 * the text as their numbers is the *parse*. Only the parse has to fit in memory.
 *
 *   1. cut.ts          cuts the text into phrases; estimate.ts foresees what that would give
 *   2. deduplicate.ts  makes the dictionary and the parse
 *   3. phases 1 and 2  sort the dictionary, as they would any collection
 *   4. tables.ts       sorts the suffixes of the parse, and lists each phrase's occurrences
 *   5. expand.ts       turns the dictionary's rows into those of the text
 *
 * A build runs step 5 through write.ts. A compact index (compact.ts) stops before it, and leaves it to its readers.
 *
 * This file has the rule by which a text is cut. `kernels/cut.ts` defines its terms.
 */

/**
 * Each phrase repeats a window of the one before, so a longer window would make the dictionary larger. A
 * shorter one would leave DNA few triggers, and then unrelated phrases end alike and must be merged.
 */
export const WINDOW_LENGTH = 12;

export interface Cutting {
  /** From 1 to `WINDOW_LENGTH`: a window's hash takes in three words of four symbols. */
  windowLength: number;
  /** One window in so many is a trigger, so this is about the distance between two phrases' starts. */
  phraseLength: number;
  /** Added to every window's hash. Tests vary it, since a tiny alphabet has few windows. */
  salt?: number;
}

/** A window whose hash is below this is a trigger. */
export function thresholdOf(phraseLength: number): number {
  return Math.floor(2 ** 32 / phraseLength);
}
