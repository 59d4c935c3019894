/** Step 1: cuts a text into phrases. A *cut* has an occurrence's length, and a hash of its symbols. */
import { withFile } from '../core/files/files.js';
import { Arena, createRegion, loadKernel, type Kernel } from '../core/runtime/kernel.js';
import { KIB } from '../core/sizes.js';
import { thresholdOf, type Cutting } from './cutting.js';
import { CARRY_BYTES, CUT_BYTES } from './kernels/constants.js';

/** The symbols that go through the kernel at once. */
const PIECE_LENGTH = 128 * KIB;

/** Every symbol may end a phrase, but only the pages that are used count. */
const CUTS_BYTES = (PIECE_LENGTH + CARRY_BYTES) * CUT_BYTES;

/** What a `Cutter` takes from its arena. */
export const CUTTER_BYTES = PIECE_LENGTH + CUTS_BYTES + KIB;

/** How phrases are hashed. It has no bearing on where they are cut. */
export interface Hashing {
  seed: number;
  /** Default: 64. With fewer, tests make hashes collide. */
  bitCount?: number;
}

export class Cutter {
  readonly kernel: Kernel<'cut'>;
  /** The cuts that the last piece has ended. */
  readonly cuts: Uint8Array;
  private readonly address: number;
  private readonly buffer: Uint8Array;
  private carriedCount = 0;

  constructor(arena: Arena, cutting: Cutting, { seed, bitCount = 64 }: Hashing) {
    const { windowLength, phraseLength, salt = 0 } = cutting;
    this.kernel = loadKernel('cut', arena.region.memory, arena.imports);
    const threshold = thresholdOf(phraseLength);
    this.address = this.kernel.createCutter(windowLength, threshold, salt, seed, bitCount);
    this.buffer = arena.take(PIECE_LENGTH + 2 * CARRY_BYTES);
    this.cuts = arena.take(CUTS_BYTES);
  }

  /** Lists the phrases that start from `first` up to `end`. Returns where the first piece must start. */
  start(first: number, end: number): number {
    this.carriedCount = 0;
    return this.kernel.startCutting(this.address, first, end);
  }

  get hasCutAll(): boolean {
    return this.kernel.hasCutAll(this.address) !== 0;
  }

  /** Where the next piece of the text goes. */
  get piece(): Uint8Array {
    return this.buffer.subarray(this.carriedCount, this.carriedCount + PIECE_LENGTH);
  }

  /** Takes the first symbols of `piece`, at least one, and returns how many cuts they have ended. */
  cut(symbolCount: number): number {
    const { kernel, address, buffer, cuts } = this;
    const filledCount = this.carriedCount + symbolCount;
    const cutCount = kernel.cutPiece(address, buffer.byteOffset, filledCount, cuts.byteOffset);
    this.carriedCount = kernel.carryOver(address, buffer.byteOffset, filledCount);
    return cutCount;
  }
}

/** The positions from `first` up to `end`, and the file for the cuts of the phrases that start there. */
export interface Stretch {
  first: number;
  end: number;
  cutsPath: string;
}

export interface CutSetup {
  textPath: string;
  rowCount: number;
  cutting: Cutting;
  hashing: Hashing;
}

/** Cuts stretches of one text. However it is divided into them, their cuts together are the same. */
export class StretchCutter {
  private readonly cutter: Cutter;

  constructor(private readonly setup: CutSetup) {
    this.cutter = new Cutter(new Arena(createRegion(CUTTER_BYTES)), setup.cutting, setup.hashing);
  }

  /** Returns the number of cuts. It reads on past the stretch, until its last phrase ends. */
  cut({ first, end, cutsPath }: Stretch): number {
    const { cutter } = this;
    const { textPath, rowCount } = this.setup;
    let cutCount = 0;
    withFile(textPath, 'r', (text) =>
      withFile(cutsPath, 'w', (output) => {
        for (let position = cutter.start(first, end); position < rowCount && !cutter.hasCutAll;) {
          const piece = cutter.piece.subarray(0, rowCount - position);
          text.read(piece, position);
          position += piece.length;
          const count = cutter.cut(piece.length);
          output.write(cutter.cuts.subarray(0, count * CUT_BYTES), cutCount * CUT_BYTES);
          cutCount += count;
        }
      }),
    );
    return cutCount;
  }
}
