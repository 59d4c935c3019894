/** The disk that cutting takes, in the job's folder. */
import type { Forecast } from '../../../phrases/estimate.js';
import { OCCURRENCE_BYTES, cuttingFileBytes } from '../../../phrases/sizes.js';
import { FORECAST_MARGIN } from '../../plan/constants.js';
import { namelessTableBytes } from '../../store/writing/nameless-table.js';

/** `kept` is the dictionary and the parse, which stay until the job ends. `passing` goes before any task starts. */
export function cuttingDisk(
  forecast: Forecast,
  rowCount: number,
): { kept: number; passing: number } {
  const { occurrenceCount, phraseCount, dictionaryRows } = forecast;
  const dictionaryBytes = FORECAST_MARGIN * (dictionaryRows + namelessTableBytes(phraseCount));
  return {
    kept: Math.ceil(dictionaryBytes) + OCCURRENCE_BYTES * occurrenceCount,
    passing: cuttingFileBytes(occurrenceCount, rowCount),
  };
}
