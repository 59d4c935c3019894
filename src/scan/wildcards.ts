/** Which symbols are wildcards, and the pass over the text that tells the kernel where they are. */
import type { Paced } from '../../core/paced.js';
import { bitsFor } from '../../core/rows.js';
import { guessAlphabet, isWildcard, type AlphabetKind } from '../store/alphabet.js';
import type { RowRange } from '../store/rows.js';
import type { Store } from '../store/store.js';
import { MARK_BITS, TEXT_PADDING_BYTES } from './kernels/constants.js';
import { checkChoice, type FinderOptions, type Tuning } from './options.js';
import type { Workspace } from './workspace.js';

const DIRECTORY_BITS = 17;
const WINDOW_SHIFT = 10;
const TEXT_PIECE_BYTES = 1 << 17;
/** Of the workspace. Most wildcards stand in long gaps, so the list is seldom as long as it can be. */
const GAP_SHARE = 0.15;

export class Wildcards {
  readonly alphabet: AlphabetKind;
  /** Each byte as itself, or 0 if it matches nothing. It is in the kernel's memory. */
  readonly matchable: Uint8Array;
  /** The rows that start with a wildcard or a terminator, and so are in no interval. */
  readonly rowRanges: RowRange[] = [];
  /** The address of the kernel's `Gaps`, once `reserveGaps` has found that there are any; else 0. */
  private gaps = 0;
  private wildcardCount = 0;
  private isLocated = false;

  constructor(
    private readonly store: Store,
    private readonly workspace: Workspace,
    { alphabet, matchWildcards }: FinderOptions,
    private readonly tuning: Tuning,
  ) {
    if (alphabet !== undefined) checkChoice('alphabet', alphabet, ['dna', 'protein']);
    this.alphabet = alphabet ?? guessAlphabet(store.manifest).kind;
    this.matchable = workspace.take(256);
    let from = 0;
    for (let byte = 0; byte < 256; byte++) {
      const count = store.manifest.symbolCounts[byte];
      if (byte > 0 && (matchWildcards || !isWildcard(this.alphabet, byte))) {
        this.matchable[byte] = byte;
      } else if (count > 0) {
        this.rowRanges.push({ from, to: from + count });
        if (byte > 0) this.wildcardCount += count;
      }
      from += count;
    }
  }

  /** The address of the kernel's `Gaps`, which `locate` fills; 0 if the text has no wildcard. */
  reserveGaps(): number {
    const { workspace, wildcardCount } = this;
    if (this.gaps > 0 || wildcardCount === 0) return this.gaps;
    const { kernel } = workspace;
    const plan = { recordBytes: kernel.GAP_BYTES.value, maxRecords: wildcardCount + 1 };
    const list = workspace.addressOf(
      workspace.array({ ...plan, isRandom: true, share: GAP_SHARE }),
    );
    const marks = workspace.take(2 ** MARK_BITS / 8).byteOffset;
    this.gaps = kernel.createGaps(list, marks, this.tuning.windowShift ?? WINDOW_SHIFT);
    return this.gaps;
  }

  /** Reads the text, the first time and if it has any wildcard. */
  *locate(): Paced<never> {
    if (this.isLocated || this.reserveGaps() === 0) return;
    this.isLocated = true;
    const { workspace, matchable, gaps } = this;
    const { text, manifest } = this.store;
    const bits = workspace.take(16);
    for (const byte of matchable) if (byte > 0 && byte < 128) bits[byte & 15] |= 1 << (byte >> 4);
    const tables = [matchable.byteOffset, bits.byteOffset] as const;
    const pieceBytes = this.tuning.bufferRows ?? TEXT_PIECE_BYTES;
    const piece = workspace.take(pieceBytes + TEXT_PADDING_BYTES);
    for (let position = 0; position < text.length; position += pieceBytes) {
      const byteCount = Math.min(pieceBytes, text.length - position);
      text.read(position, byteCount, piece);
      piece.fill(0, byteCount, byteCount + TEXT_PADDING_BYTES);
      workspace.kernel.listGaps(gaps, piece.byteOffset, byteCount, ...tables);
      yield;
    }
    const placeBits = [
      bitsFor(manifest.sequenceCount - 1),
      bitsFor(manifest.longestSequence),
    ] as const;
    workspace.kernel.indexGaps(gaps, ...placeBits, this.tuning.directoryBits ?? DIRECTORY_BITS);
  }

  /**
   * The symbols from an offset to the next wildcard; more than any sequence has if none follows. It is
   * known once a pass of an `IntervalScan` has begun.
   */
  distance(sequence: number, offset: number): number {
    if (this.gaps === 0) return Infinity;
    return this.workspace.kernel.distanceToWildcard(this.gaps, sequence, offset);
  }
}
