const AMINO_ACIDS = Buffer.from('ACDEFGHIKLMNPQRSTVWY');

/** Four bases for each byte of random bits. */
const BASE_QUADS = new Uint32Array(
  Uint8Array.from({ length: 1024 }, (_, index) =>
    'ACGT'.charCodeAt(((index >> 2) >> (2 * (index & 3))) & 3),
  ).buffer,
);

/** Doty-Humphrey's sfc32. Its 128 bits of state keep chance repeats out of billions of symbols. */
export class Random {
  private readonly state: Int32Array;
  private quads = new Uint32Array(0);
  private bytes = new Uint8Array(0);

  constructor(seed: number) {
    this.state = Int32Array.of(0, seed, seed / 2 ** 32, 1);
    for (let round = 0; round < 16; round++) this.bits();
  }

  /** A number in [0, 1). */
  fraction(): number {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** A whole number from half of `mean` to one and a half times it, and at least 1. */
  around(mean: number): number {
    return Math.ceil(mean / 2) + this.below(mean);
  }

  /** The trials that fail before one succeeds, each with this chance. Infinity if that is 0. */
  gap(chance: number): number {
    if (chance === 0) return Infinity;
    return Math.floor(Math.log1p(-this.fraction()) / Math.log1p(-chance));
  }

  /** Uniform bases, valid until the next call of `dna` or `protein`. */
  dna(length: number): Uint8Array {
    this.reserve(length);
    const { quads } = this;
    for (let quad = 0; 4 * quad < length; quad += 4) {
      const bits = this.bits();
      quads[quad] = BASE_QUADS[bits & 255];
      quads[quad + 1] = BASE_QUADS[(bits >>> 8) & 255];
      quads[quad + 2] = BASE_QUADS[(bits >>> 16) & 255];
      quads[quad + 3] = BASE_QUADS[bits >>> 24];
    }
    return this.bytes.subarray(0, length);
  }

  /** Uniform amino acids, valid until the next call of `dna` or `protein`. */
  protein(length: number): Uint8Array {
    this.reserve(length);
    const { bytes } = this;
    for (let index = 0; index < length; index += 2) {
      const bits = this.bits();
      bytes[index] = AMINO_ACIDS[((bits & 0xffff) * 20) >>> 16];
      bytes[index + 1] = AMINO_ACIDS[((bits >>> 16) * 20) >>> 16];
    }
    return bytes.subarray(0, length);
  }

  private reserve(length: number): void {
    if (length <= this.bytes.length) return;
    this.quads = new Uint32Array(4 * Math.ceil(length / 16));
    this.bytes = new Uint8Array(this.quads.buffer);
  }

  private bits(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result;
  }
}
