/** The byte that stands for the end of a sequence in a BWT that is written for other tools. */
import { EgsaError } from '../errors.js';

/** With `symbolCounts`, it also refuses a byte that could not be told from a symbol. */
export function chooseTerminator(
  given: number | string,
  symbolCounts: readonly number[] = [],
): number {
  const byte =
    typeof given === 'string' && /^\p{ASCII}$/u.test(given) ? given.charCodeAt(0) : given;
  if (typeof byte !== 'number' || !Number.isInteger(byte) || byte < 0 || byte > 255) {
    throw new EgsaError(
      'usage',
      `--terminator must be one ASCII character or a byte from 0 to 255, not "${given}"`,
    );
  }
  if (byte > 0 && symbolCounts[byte] > 0) {
    throw new EgsaError(
      'limit',
      `the terminator, byte ${byte}, is a symbol of the sequences too; choose another with --terminator`,
    );
  }
  return byte;
}
