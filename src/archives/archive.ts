/** Compressed input, known by its first bytes. */
import { EgsaError } from '../../core/errors.js';

/** A file's bytes in order. Buffers are reused, so a chunk is valid only until the next is asked for. */
export type Chunks = AsyncGenerator<Uint8Array, void>;

/** What is read or decoded at a time. Each chunk costs a few promises. */
export const CHUNK_BYTES = 256 * 1024;

export type Compression = 'gzip' | 'bzip2' | 'xz' | 'zstd';

export const SIGNATURE_BYTES = 10;

/** In hexadecimal. A zstd file may open with a skippable frame, as pzstd's do. */
const SIGNATURES: [Compression, RegExp][] = [
  ['gzip', /^1f8b(08|$)/],
  ['bzip2', /^425a683[1-9](314159265359|177245385090|(31|17)(..){0,4}$|$)/],
  ['xz', /^fd377a585a(00|$)/],
  ['zstd', /^(28b52ffd|5.2a4d18)/],
];

export interface ArchiveContext {
  /** The file, as messages name it. */
  label: string;
  signal?: AbortSignal;
  /** Called if it is BGZF, and its blocks are whole but the empty last one is missing. */
  onUnended?: () => void;
}

export function detectCompression(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, SIGNATURE_BYTES);
  return SIGNATURES.find(([, signature]) => signature.test(hex))?.[0];
}

/** The cause of damage when more than zeros follows the padding after a member. */
export const HOLE = 'zeros between its members';

export function describeUnended(label: string): string {
  const causes = "as Illumina's bcl2fastq2 writes it, or else it was cut between two blocks";
  return `${label}: this BGZF file lacks its empty last block, ${causes}`;
}

export function damagedArchive(label: string, compression: Compression, cause: string): EgsaError {
  return new EgsaError(
    'input',
    `${label}: the ${compression} archive is truncated or corrupt (${cause}); fetch or make it again`,
  );
}

export function unsupportedArchive(
  label: string,
  compression: Compression,
  what: string,
): EgsaError {
  const message = `${label}: this ${compression} archive is corrupt, or has ${what}`;
  return new EgsaError('input', `${message}; pipe it in through ${compression} -dc`);
}
