import { join } from 'node:path';
import { EgsaError } from '../../core/errors.js';

/** An index whose files contradict each other, or their checksums. */
export class DamagedIndexError extends EgsaError {
  constructor(
    folder: string,
    /** The damaged file's name within the index's folder. */
    readonly file: string,
    /** What is wrong with it. */
    readonly reason: string,
    /** The first wrong row, when the fault lies in the rows. */
    readonly row?: number,
  ) {
    super(
      'index',
      `${join(folder, file)} is damaged: ${reason}\n` +
        'Copy the index again, or rebuild it with egsa build --force.',
    );
  }
}
