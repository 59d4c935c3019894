/** Settles whether a job is built by phrases, and if so leaves its dictionary in a folder. */
import { dirname } from 'node:path';
import { removeTree } from '../../../core/files/folders.js';
import type { Forecast } from '../../../phrases/estimate.js';
import type { ParseSize } from '../../../phrases/sizes.js';
import type { Request } from '../../job/request.js';
import { checkFree } from '../../job/room.js';
import { LENGTHS_PER_DOUBLING } from '../../plan/constants.js';
import { chooseForecast, countExpanders, mayFit, mayPay } from '../../plan/phrases.js';
import { pays, refuseLength, relativeTime, shortestCutting } from '../../plan/phrases.js';
import type { Collection } from '../../store/manifest.js';
import { makeDictionary, type CutRequest, type Dictionary } from './dictionary.js';
import { cuttingDisk } from './disk.js';

/** The forecast that a build tries first. Fails on a `--phrase-length` that cannot fit. */
export function firstChoice(
  forecasts: readonly Forecast[],
  collection: Collection,
  { settings, budget }: Pick<Request, 'settings' | 'budget'>,
): Forecast | undefined {
  if (!settings.phrases) return chooseForecast(forecasts, collection, budget);
  if (mayFit(forecasts[0], collection, budget)) return forecasts[0];
  throw refuseLength(forecasts, collection, budget);
}

/** Returns nothing if the job is to sort the text itself. */
export async function choosePhrases(
  text: Pick<CutRequest, 'textPath' | 'collection' | 'folder'>,
  request: Request,
): Promise<Dictionary | undefined> {
  const { textPath, collection } = text;
  const { settings, budget, options, tuning, forecaster } = request;
  const isAsked = !!settings.phrases;
  if (!forecaster || !(isAsked || mayPay(collection, budget))) return undefined;
  if (!forecaster.hasText) await forecaster.read(textPath, collection.rowCount, options);
  const forecasts = forecaster.forecasts(tuning.phrases?.forecastScale);
  const isWanted = (size: ParseSize, dictionaryRows: number): boolean =>
    isAsked
      ? countExpanders(size, dictionaryRows, budget) > 0
      : pays(relativeTime(size, dictionaryRows, collection, budget));

  let chosen = firstChoice(forecasts, collection, request);
  while (chosen) {
    const { kept, passing } = cuttingDisk(chosen, collection.rowCount);
    checkFree(dirname(textPath), kept + passing, 'free some, and more for the rows');
    const cutting = { ...shortestCutting(settings, tuning)!, phraseLength: chosen.phraseLength };
    const outcome = await makeDictionary({ ...text, cutting, isWanted }, request);
    if (typeof outcome === 'object') return outcome;
    removeTree(text.folder);
    if (outcome === 'collision') {
      options.onWarning?.(
        'the hashes of different phrases keep colliding: building without phrases',
      );
      return undefined;
    }
    if (isAsked) throw refuseLength(forecasts, collection, budget);
    // The forecast was too low. Phrases of twice the length have half the tables.
    const longer = forecasts.slice(forecasts.indexOf(chosen) + LENGTHS_PER_DOUBLING);
    chosen = chooseForecast(longer, collection, budget);
  }
  return undefined;
}
