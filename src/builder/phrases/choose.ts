/** Settles whether a job is built by phrases, and if so leaves its dictionary in a folder. */
import { dirname } from 'node:path';
import { removeTree } from '../../../core/files/folders.js';
import { formatSize } from '../../../core/sizes.js';
import type { Forecast } from '../../../phrases/estimate.js';
import type { Request } from '../../job/request.js';
import { checkFree } from '../../job/room.js';
import {
  candidateOf,
  chooseForecast,
  leastDisk,
  leastTime,
  mayFit,
  mayServe,
} from '../../plan/aims.js';
import { refuseLength, type Aim, type Candidate } from '../../plan/aims.js';
import { LENGTHS_PER_DOUBLING } from '../../plan/constants.js';
import { shortestCutting } from '../../plan/phrases.js';
import type { Written } from '../../plan/plan.js';
import type { Settings, Tuning } from '../../plan/settings.js';
import type { Collection } from '../../store/manifest.js';
import { makeDictionary, type CutRequest, type Dictionary } from './dictionary.js';
import { cuttingDisk } from './disk.js';

type Text = Pick<CutRequest, 'textPath' | 'folder'> & Written;

/** In the order in which they are tried. */
export function aimsOf(written: Written, settings: Settings, tuning: Tuning = {}): Aim[] {
  const quick = leastTime(written.collection);
  // A length that was asked for is used whether or not it saves time.
  const aims = [settings.phrases ? { ...quick, mostCost: Infinity } : quick];
  if (!settings.content.compact) return aims;
  const small = leastDisk(written);
  return [tuning.phrases?.spacing ? { ...small, mostCost: Infinity } : small, ...aims];
}

/** The forecast that a build tries first. Fails on a `--phrase-length` that cannot fit. */
export function firstChoice(
  aim: Aim,
  forecasts: readonly Forecast[],
  collection: Collection,
  { settings, budget }: Pick<Request, 'settings' | 'budget'>,
): Forecast | undefined {
  if (!settings.phrases) return chooseForecast(aim, forecasts, collection, budget);
  const [asked] = forecasts;
  if (!mayFit(aim, asked, collection, budget))
    throw refuseLength(aim, forecasts, collection, budget);
  const mayPay =
    aim.mostCost === Infinity || aim.cost(candidateOf(asked, collection, 1), budget) < aim.mostCost;
  return mayPay ? asked : undefined;
}

export function notCompactWarning({ budget }: Pick<Request, 'budget'>): string {
  return (
    `no compact index that is read within ${formatSize(budget.memoryBytes)} would be smaller ` +
    'than the full one, which is written instead'
  );
}

/** Returns nothing if the job is to sort the text itself. */
export async function choosePhrases(text: Text, request: Request): Promise<Dictionary | undefined> {
  const { settings, options, tuning } = request;
  for (const aim of aimsOf(text, settings, tuning)) {
    const outcome = await pursue(aim, text, request);
    if (typeof outcome === 'object') return outcome;
    if (outcome === 'collision') {
      const full = aim.isCompact ? ' a full index,' : '';
      options.onWarning?.(
        `the hashes of different phrases keep colliding: building${full} without phrases`,
      );
      return undefined;
    }
    if (aim.isCompact) options.onWarning?.(notCompactWarning(request));
  }
  return undefined;
}

async function pursue(
  aim: Aim,
  text: Text,
  request: Request,
): Promise<Dictionary | 'collision' | undefined> {
  const { textPath, collection, folder } = text;
  const { settings, budget, options, tuning, forecaster } = request;
  if (!forecaster || !(settings.phrases || mayServe(aim, collection, budget))) return undefined;
  if (!forecaster.hasText) await forecaster.read(textPath, collection.rowCount, options);
  const forecasts = forecaster.forecasts(tuning.phrases?.forecastScale);

  let chosen = firstChoice(aim, forecasts, collection, request);
  while (chosen) {
    const { kept, passing } = cuttingDisk(chosen, collection.rowCount);
    checkFree(dirname(textPath), kept + passing, 'free some, and more for the rows');
    const cutting = { ...shortestCutting(settings, tuning)!, phraseLength: chosen.phraseLength };
    let fits = false;
    const isWanted = (candidate: Candidate): boolean => {
      fits = aim.fits(candidate, budget);
      return fits && aim.cost(candidate, budget) < aim.mostCost;
    };
    const cut = { textPath, collection, folder, cutting, isCompact: aim.isCompact, isWanted };
    const outcome = await makeDictionary(cut, request);
    if (typeof outcome === 'object') return outcome;
    removeTree(folder);
    if (outcome === 'collision') return outcome;
    if (fits && aim.isCompact) return undefined;
    if (settings.phrases) throw refuseLength(aim, forecasts, collection, budget);
    // The forecast was too low. Phrases of twice the length have half the tables.
    const longer = forecasts.slice(forecasts.indexOf(chosen) + LENGTHS_PER_DOUBLING);
    chosen = chooseForecast(aim, longer, collection, budget);
  }
  return undefined;
}
