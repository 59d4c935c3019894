/**
 * Haplotypes of one genome, as mosaics of a few founders. The founders share a pool of variants,
 * most of them rare; a haplotype follows one founder at a time, and adds variants of its own.
 * Only the genome and the pool are held, so memory does not grow with the number of haplotypes.
 */
import type { Random } from './random.js';
import { appendCopy, inPieces, LONGEST_INDEL, type Maker, makeGenome, shiftBase } from './maker.js';

/** Per symbol of a haplotype, shared and private together. */
const VARIANT_RATE = 0.001;
const PRIVATE_SHARE = 0.1;
const DELETION_SHARE = 0.1;
const RECOMBINATION_RATE = 1 / 50_000;

/** One bit each of a 32-bit number. */
const FOUNDERS = 32;
/** A variant has k carriers with a chance in proportion to 1/k, as under neutral evolution. */
const CARRIER_WEIGHTS = Array.from({ length: FOUNDERS / 2 }, (_, index) => 1 / (index + 1));
const TOTAL_WEIGHT = CARRIER_WEIGHTS.reduce((sum, weight) => sum + weight);
const MEAN_FREQUENCY = CARRIER_WEIGHTS.length / TOTAL_WEIGHT / FOUNDERS;

interface Variant {
  position: number;
  /** 1 to 3 shifts the base, and -n deletes n symbols. */
  change: number;
}

interface SharedVariant extends Variant {
  /** Bit f is set if founder f carries it. */
  carriers: number;
}

export function writeHaplotypes(maker: Maker): void {
  const { random, mutationRate: rate = VARIANT_RATE } = maker;
  const genome = makeGenome(maker, maker.length);
  const poolRate = Math.min(1, (rate * (1 - PRIVATE_SHARE)) / MEAN_FREQUENCY);
  const pool = drawVariants(random, genome.length, poolRate).map(({ position, change }) => ({
    position,
    change,
    carriers: drawCarriers(random),
  }));
  const writeHaplotype = (length: number): void => {
    const own = drawVariants(random, genome.length, rate * PRIVATE_SHARE);
    const variants = inherit(random, pool).concat(own);
    variants.sort((left, right) => left.position - right.position);
    maker.fasta.begin(maker.kind);
    appendVaried(maker, genome, variants, length);
  };
  inPieces(maker.size, () => genome.length, writeHaplotype);
}

function drawVariants(random: Random, genomeLength: number, rate: number): Variant[] {
  const variants = [];
  for (let position = random.gap(rate); position < genomeLength; position += 1 + random.gap(rate)) {
    const deletes = random.fraction() < DELETION_SHARE;
    const change = deletes ? -1 - random.below(LONGEST_INDEL) : 1 + random.below(3);
    variants.push({ position, change });
  }
  return variants;
}

function drawCarriers(random: Random): number {
  let carriers = 0;
  let weightLeft = random.fraction() * TOTAL_WEIGHT;
  for (const weight of CARRIER_WEIGHTS) {
    const before = carriers;
    while (carriers === before) carriers |= 1 << random.below(FOUNDERS);
    if ((weightLeft -= weight) < 0) break;
  }
  return carriers;
}

/** The variants of one founder after another, changing at each recombination. */
function inherit(random: Random, pool: SharedVariant[]): Variant[] {
  let [founder, founderEnd] = [0, 0];
  return pool.filter(({ position, carriers }) => {
    if (position >= founderEnd) {
      founder = random.below(FOUNDERS);
      founderEnd = position + 1 + random.gap(RECOMBINATION_RATE);
    }
    return (carriers >>> founder) & 1;
  });
}

/** Appends `length` symbols. The genome is circular, so its start makes up for deletions. */
function appendVaried(maker: Maker, genome: Uint8Array, variants: Variant[], length: number): void {
  const base = new Uint8Array(1);
  let [next, left] = [0, length];
  for (const { position, change } of variants) {
    if (position < next) continue; // An earlier variant has replaced or deleted this place.
    if (position - next >= left) break;
    maker.fasta.append(genome.subarray(next, position));
    left -= position - next;
    next = position + Math.max(1, -change);
    if (change < 0) continue;
    base[0] = shiftBase(genome[position], change);
    maker.fasta.append(base);
    left--;
  }
  appendCopy(maker, genome, next % genome.length, left, 0);
}
