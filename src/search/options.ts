import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';

/** A string stands for its UTF-8 bytes. */
export type Pattern = string | Uint8Array;

export interface SearchOptions extends Pick<Control, 'signal' | 'onProgress'> {
  /** `both` finds the reverse complement too, and `forward` never. Default: the index's strands. */
  strand?: 'forward' | 'both';
  /** IUPAC codes stand for their bases, and T and U for each other. */
  degenerate?: boolean;
}

export function bytesOf(pattern: Pattern): Uint8Array {
  if (typeof pattern === 'string') return Buffer.from(pattern);
  if (pattern instanceof Uint8Array) return pattern;
  throw new EgsaError('usage', 'a pattern must be a string or a Uint8Array');
}
