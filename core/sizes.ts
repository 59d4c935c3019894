import { EgsaError } from './errors.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;

const UNITS = ['', 'K', 'M', 'G', 'T', 'P'];

/** Reads `256M`, `2g`, `1.5GiB` or a plain number, in powers of 1024. `what` names it in errors. */
export function parseSize(size: string | number, what: string): number {
  const match = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgtp])i?)?b?$/i.exec(String(size).trim());
  if (!match) {
    throw new EgsaError('usage', `${what} must be a size such as 256M or 1.5GiB, not "${size}"`);
  }
  return Math.floor(Number(match[1]) * KIB ** UNITS.indexOf((match[2] ?? '').toUpperCase()));
}

export function formatSize(byteCount: number): string {
  if (byteCount < KIB) return `${byteCount} B`;
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(byteCount) / 10));
  return `${(byteCount / KIB ** power).toFixed(1)} ${UNITS[power]}iB`;
}
