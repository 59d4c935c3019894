/** The disk that a run uses, from samples of its folder. */
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Allocated bytes per file. A file keeps its key when it is renamed; a reused inode gets a new one. */
export type DiskSample = Map<string, number>;

export function sampleFolder(folder: string, sample: DiskSample = new Map()): DiskSample {
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch {
    // The tool removed it since it was listed.
  }
  for (const name of names) {
    const status = lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (status?.isDirectory()) sampleFolder(join(folder, name), sample);
    else if (status) sample.set(`${status.ino}:${status.birthtimeMs}`, status.blocks * 512);
  }
  return sample;
}

export interface DiskPeaks {
  /** Of the files that are gone at the end. */
  peakTemporaryBytes: number;
  /** Of all files, the output included. */
  peakDiskBytes: number;
}

/** Which files were temporary is known only at the end, so the changes are kept until then. */
export class DiskHistory {
  private readonly steps: [file: string, growth: number][][] = [];
  private latest: DiskSample = new Map();

  add(sample: DiskSample): void {
    const files = [...new Set([...this.latest.keys(), ...sample.keys()])];
    const growth = (file: string): number => (sample.get(file) ?? 0) - (this.latest.get(file) ?? 0);
    this.steps.push(files.filter(growth).map((file) => [file, growth(file)]));
    this.latest = sample;
  }

  peaks(): DiskPeaks {
    const peaks = { peakTemporaryBytes: 0, peakDiskBytes: 0 };
    let [temporary, total] = [0, 0];
    for (const step of this.steps) {
      for (const [file, growth] of step) {
        total += growth;
        if (!this.latest.has(file)) temporary += growth;
      }
      peaks.peakTemporaryBytes = Math.max(peaks.peakTemporaryBytes, temporary);
      peaks.peakDiskBytes = Math.max(peaks.peakDiskBytes, total);
    }
    return peaks;
  }
}
