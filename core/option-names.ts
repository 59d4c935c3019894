/** Warns of options that a function does not know, and would ignore. */
import type { Control } from './progress.js';

/** Every option of a type, as the keys of an object. One that is missing does not compile. */
export type Names<Options> = Record<keyof Options, 1>;

/** Any call may be given these, so that one object can serve several. */
export const CONTROL: Names<Control> = { signal: 1, onProgress: 1, onWarning: 1 };

type OptionsAt<Call, At extends number> = Call extends (...args: infer Args) => unknown
  ? NonNullable<Args[At]>
  : never;

/** A call in a loop would repeat its warning on standard error without end. */
const emitted = new Set<string>();

/**
 * The function `owner[name]`, whose argument `at` is its options, with a warning for each that is not
 * among `names`. That goes to the call's `onWarning`, or else is a warning of the process.
 */
export function checked<Owner, Name extends keyof Owner & string, At extends number>(
  owner: Owner,
  name: Name,
  at: At,
  names: Names<OptionsAt<Owner[Name], At>>,
): Owner[Name] {
  const call = owner[name] as (...args: unknown[]) => unknown;
  const known = new Set([...Object.keys(names), ...Object.keys(CONTROL)]);
  function withCheck(this: unknown, ...args: unknown[]): unknown {
    const options = args[at];
    if (typeof options === 'object' && options !== null) warnOfUnknown(name, options, known);
    return call.apply(this, args);
  }
  return Object.defineProperty(withCheck, 'name', { value: name }) as Owner[Name];
}

function warnOfUnknown(name: string, options: Control, known: ReadonlySet<string>): void {
  for (const key of Object.keys(options)) {
    if (known.has(key) || options[key as keyof Control] === undefined) continue;
    const nearest = findNearest(key, known);
    const advice = nearest ? `did you mean ${nearest}?` : `it takes ${[...known].join(', ')}`;
    const message = `${name} has no option ${key}, and ignores it: ${advice}`;
    if (typeof options.onWarning === 'function') options.onWarning(message);
    else if (!emitted.has(message)) {
      emitted.add(message);
      process.emitWarning(message, 'EgsaWarning');
    }
  }
}

/** The name with the fewest edits from `word`, whatever its case, unless over half of it differs. */
function findNearest(word: string, names: Iterable<string>): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const [best] = Array.from(names, (name) => ({
    name,
    share: editDistance(plain(word), plain(name)) / Math.max(word.length, name.length),
  })).sort((one, other) => one.share - other.share);
  return best.share <= 0.5 ? best.name : undefined;
}

/** Levenshtein's, a row at a time. */
function editDistance(one: string, other: string): number {
  let above = Array.from({ length: other.length + 1 }, (_, column) => column);
  for (let line = 0; line < one.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < other.length; column++) {
      const substituted = above[column] + Number(one[line] !== other[column]);
      row.push(Math.min(substituted, above[column + 1] + 1, row[column] + 1));
    }
    above = row;
  }
  return above[other.length];
}
