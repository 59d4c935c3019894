/** The text that the sorters are given: the input as a build reads it, or its beginning. */
import fs from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { withFile } from '../../core/files/files.js';
import type { Progress } from '../../core/progress.js';
import { MIB } from '../../core/sizes.js';
import { ingest, type IngestOptions } from '../input/ingest.js';
import type { Input } from '../input/sources/options.js';
import { MAX_PARTITION_SIZE } from '../plan/constants.js';
import { collectionPaths } from '../store/collection-files.js';

export interface BenchText {
  path: string;
  /** The last of so many bytes counts as a terminator, whatever it is. */
  length: number;
  sequenceCount: number;
  /** The bytes that occur, in order, without the terminator. */
  symbols: number[];
}

/** Reads not much more of the input than `prefix` symbols, and keeps them in `folder`. */
export async function readText(
  input: Input,
  folder: string,
  prefix: number | undefined,
  options: IngestOptions,
): Promise<BenchText> {
  const path = collectionPaths(folder).text;
  const wanted = prefix ?? MAX_PARTITION_SIZE + 1;
  const written = (): number => fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  const enough = new AbortController();
  const onProgress = (progress: Progress): void => {
    options.onProgress?.(progress);
    // A second strand is final only once all is read: A's complement may turn out to be U.
    if (!options.bothStrands && written() >= wanted) enough.abort();
  };
  const forward = (): void => enough.abort();
  options.signal?.throwIfAborted();
  options.signal?.addEventListener('abort', forward);
  try {
    await ingest(input, folder, { ...options, onProgress, signal: enough.signal });
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!enough.signal.aborted) throw error;
  } finally {
    options.signal?.removeEventListener('abort', forward);
  }
  const length = Math.min(written(), wanted);
  if (length > MAX_PARTITION_SIZE) {
    throw new EgsaError(
      'limit',
      'the input has more than the 128M symbols that a sorter takes at once; use --prefix',
    );
  }
  return { path, length, ...survey(path, length) };
}

function survey(path: string, length: number): Pick<BenchText, 'sequenceCount' | 'symbols'> {
  const counts = new Int32Array(256);
  const block = new Uint8Array(MIB);
  withFile(path, 'r', (file) => {
    for (let start = 0; start < length - 1; start += block.length) {
      const count = Math.min(block.length, length - 1 - start);
      file.read(block, start, 0, count);
      for (let at = 0; at < count; at++) counts[block[at]]++;
    }
  });
  const symbols = [...counts.keys()].filter((symbol) => symbol > 0 && counts[symbol] > 0);
  return { sequenceCount: counts[0] + 1, symbols };
}
