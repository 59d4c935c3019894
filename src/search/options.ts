import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import type { Resources } from '../../core/runtime/budget.js';
import type { Occurrence } from '../store/sequences.js';

/** A string stands for its UTF-8 bytes. */
export type Pattern = string | Uint8Array;

export interface SearchOptions extends Pick<Control, 'signal' | 'onProgress'> {
  /** `both` finds the reverse complement too, and `forward` never. Default: the index's strands. */
  strand?: 'forward' | 'both';
  /** IUPAC codes stand for their bases, and T and U for each other. */
  degenerate?: boolean;
  /** The most substitutions, 0 to 4. With it, a wildcard of DNA or RNA matches nothing. */
  mismatches?: number;
  /** None of them may be among so many of the pattern's first symbols. */
  exactStart?: number;
  /** The same for its last symbols. */
  exactEnd?: number;
}

/** For many patterns at once. Only a search with `mismatches` uses threads, or temporary files. */
export interface BatchOptions extends SearchOptions, Pick<Resources, 'threads'> {
  /** For the hits that do not fit in memory. Default: the system's temporary folder. */
  tmpDir?: string;
  /** The most that are listed of a pattern: those with the fewest mismatches. */
  maxHits?: number;
}

export interface Hit extends Occurrence {
  /** Only in a search with `mismatches`. */
  mismatches?: number;
}

export function bytesOf(pattern: Pattern): Uint8Array {
  if (typeof pattern === 'string') return Buffer.from(pattern);
  if (pattern instanceof Uint8Array) return pattern;
  throw new EgsaError('usage', 'a pattern must be a string or a Uint8Array');
}
