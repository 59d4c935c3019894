import { EgsaError } from './errors.js';

/** Refuses an argument that is not a whole number within its bounds. */
export function checkWhole(name: string, value: unknown, least: number, most = Infinity): void {
  if (Number.isSafeInteger(value) && Number(value) >= least && Number(value) <= most) return;
  const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
  throw new EgsaError('usage', `${name} must be a whole number ${range}, not ${value}`);
}
