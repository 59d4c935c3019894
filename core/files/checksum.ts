/**
 * File checksums that can be computed in pieces, in any order. A file is cut into 64 KiB blocks; its
 * checksum is the sum, modulo 2^64, of XXH64(block number as 32 little-endian bytes, then the block).
 */
import { createRequire } from 'node:module';
import type { IHasher } from 'hash-wasm';
import { memoryRefusal } from '../runtime/address-space.js';

export const BLOCK_BYTES = 1 << 16;

export interface FileDigest {
  bytes: number;
  /** 16 hexadecimal digits. */
  checksum: string;
}

let hasher: IHasher | undefined;
const blockPrefix = Buffer.alloc(32);

/** Must have finished, once per thread, before anything else here is called. */
export async function loadChecksums(): Promise<void> {
  // The package's main entry holds twenty algorithms and costs three times the start-up.
  const require = createRequire(import.meta.url);
  const xxhash = require('hash-wasm/dist/xxhash64.umd.min.js') as typeof import('hash-wasm');
  hasher ??= await xxhash.createXXHash64().catch((error: unknown) => {
    throw memoryRefusal(error) ?? error;
  });
}

/** The sum over the blocks in `bytes`, which start at `position`, a multiple of the block size. */
export function sumBlocks(bytes: Uint8Array, position: number): bigint {
  if (!hasher) throw new Error('loadChecksums() has not finished');
  let sum = 0n;
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    blockPrefix.writeBigUInt64LE(BigInt((position + start) / BLOCK_BYTES));
    hasher.init().update(blockPrefix);
    const digest = hasher.update(bytes.subarray(start, start + BLOCK_BYTES)).digest('binary');
    sum += new DataView(digest.buffer, digest.byteOffset).getBigUint64(0);
  }
  return BigInt.asUintN(64, sum);
}

export function formatChecksum(sum: bigint): string {
  return BigInt.asUintN(64, sum).toString(16).padStart(16, '0');
}
