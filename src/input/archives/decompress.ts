/** A decoder is loaded only when a file needs it. */
import type { Chunks } from '../chunks.js';
import type { ArchiveContext, Compression } from './archive.js';

export async function* decompress(
  compression: Compression,
  source: Chunks,
  context: ArchiveContext,
): Chunks {
  if (compression === 'gzip') yield* (await import('./gzip.js')).gunzip(source, context);
  else yield* (await import('./threaded.js')).decodeOnThread(compression, source, context);
}
