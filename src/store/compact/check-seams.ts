/** Proves that a compact index gives the same rows wherever a read begins. */
import { Arena, loadKernel } from '../../../core/runtime/kernel.js';
import { KIB } from '../../../core/sizes.js';
import { DictionaryScanner } from '../../../phrases/dictionary-rows.js';
import { unlessTrapped } from '../../../phrases/expand.js';
import { SEAM_BYTES } from '../../../phrases/kernels/constants.js';
import { countSeams, decodeSeam } from '../../../phrases/tables-file.js';
import { sectionOf } from '../records/records.js';
import { Window } from '../records/window.js';
import type { ExpandedRows } from './expanded-rows.js';
import type { Seat } from './shared-tables.js';

const PHRASES_PER_CALL = 1 << 14;
const BATCHES_PER_PAUSE = 1 << 10;

/** `damaged` makes the error for tables that are wrong. */
export async function checkSeams(
  { index, source, files }: ExpandedRows,
  { region, tables }: Seat,
  damaged: (reason: string) => Error,
  pause: () => Promise<void>,
): Promise<void> {
  const { phraseCount, windowLength, spacing, rowCount } = index.parse;
  const seams = new Window(
    sectionOf(files.tables, 0, countSeams(index.parse), SEAM_BYTES),
    new Uint8Array(64 * KIB),
  );
  const view = new DataView(seams.bytes.buffer);
  let seamCount = 0;
  const expectSeam = (dictionaryRow: number, skippedCount: number, lcp: number): void => {
    if (seamCount * spacing >= rowCount) throw damaged('it stands for more rows than there are');
    const seam = decodeSeam(view, seams.at(seamCount, 1));
    if (
      seam.dictionaryRow !== dictionaryRow ||
      seam.skippedCount !== skippedCount ||
      seam.lcp !== lcp
    ) {
      throw damaged(
        `the seam of row ${seamCount * spacing} is not where the dictionary's rows have it`,
      );
    }
    seamCount++;
  };
  const arena = new Arena(region);
  const kernel = loadKernel('seams', region.memory, {
    ...arena.imports,
    'seams.shared.kernel': { expectSeam },
  });

  for (let first = 0; first < phraseCount; first += PHRASES_PER_CALL) {
    if (!kernel.hasEntriesInOrder(tables, first, Math.min(phraseCount, first + PHRASES_PER_CALL))) {
      throw damaged("a phrase's entries are out of order");
    }
    await pause();
  }
  const walk = kernel.createWalk(tables, windowLength, spacing);
  const scanner = new DictionaryScanner(index.dictionary.widths, kernel, arena);
  let [foundCount, batchCount] = [0, 0];
  for (const { layout, address, count } of scanner.scan(source.dictionary)) {
    foundCount = unlessTrapped(() => kernel.walkRows(walk, layout, address, count), source);
    if (++batchCount % BATCHES_PER_PAUSE === 0) await pause();
  }
  if (foundCount !== rowCount) throw damaged(`it stands for ${foundCount} rows, not ${rowCount}`);
}
