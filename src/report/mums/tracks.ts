/** Genomes as a plot lays them out: each is its sequences, end to end. */
import { basename } from 'node:path';
import type { Context } from '../../scan/context.js';
import type { Genomes } from '../../scan/genomes.js';
import { nameOf } from '../repeats.js';

/** A plot marks the sequences of a genome if it has at most its share of these. */
const MARKED_SEQUENCES = 600;

export interface Track {
  name: string;
  /** Its file's name without the folders, if that tells it from the others. */
  label: string;
  length: number;
  sequenceCount: number;
  /** None if it has one sequence, or too many to mark. */
  parts: { name: string; start: number; end: number }[];
  matches: number;
  reverseMatches: number;
  matchedSymbols: number;
}

/** A match, between a genome and the next. */
export interface Link {
  genome: number;
  /** Where it starts on the two tracks. */
  from: number;
  to: number;
  length: number;
  isInverted: boolean;
}

export function tracksOf({ store, sequences }: Context, genomes: Genomes): Track[] {
  const { strands } = sequences;
  const files = store.manifest.sources.map(({ name }) => basename(name));
  const usesFiles = genomes.areFiles && new Set(files).size === files.length;
  const mostParts = Math.max(30, MARKED_SEQUENCES / genomes.count);
  return Array.from({ length: genomes.count }, (_, genome) => {
    const first = genomes.firstSequence(genome);
    const sequenceCount = (genomes.firstSequence(genome + 1) - first) / strands;
    const name = genomes.areFiles ? store.manifest.sources[genome].name : nameOf(store, first);
    const partCount = sequenceCount > 1 && sequenceCount <= mostParts ? sequenceCount : 0;
    const parts = Array.from({ length: partCount }, (_, part) => ({
      name: nameOf(store, first + part * strands),
      start: genomes.offsetOf(genome, first + part * strands),
      end: genomes.offsetOf(genome, first + (part + 1) * strands),
    }));
    const label = usesFiles ? files[genome] : name;
    const counts = { matches: 0, reverseMatches: 0, matchedSymbols: 0 };
    return { name, label, length: genomes.length(genome), sequenceCount, parts, ...counts };
  });
}
