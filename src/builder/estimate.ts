/** What a build would do. */
import { Budget } from '../../core/runtime/budget.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { countSegments } from '../../phase2/workspace/tiles.js';
import { compactBytes } from '../../phrases/compact.js';
import type { Cutting } from '../../phrases/cutting.js';
import type { Forecast } from '../../phrases/estimate.js';
import { OCCURRENCE_BYTES } from '../../phrases/sizes.js';
import { DecoderResidue } from '../input/content/content-reader.js';
import { ingest } from '../input/ingest.js';
import { withListedFiles } from '../input/sources/file-list.js';
import { Forecaster } from '../job/forecaster.js';
import type { Request } from '../job/request.js';
import type { BuildEstimate } from '../job/stats.js';
import { candidateOf, type Aim } from '../plan/aims.js';
import { FORECAST_MARGIN } from '../plan/constants.js';
import { peakBytes, resultBytes } from '../plan/disk.js';
import type { BuildOptions } from '../plan/options.js';
import { chooseSpacing, countExpanders, shortestCutting } from '../plan/phrases.js';
import { allocatePlan, createPlan, type Written } from '../plan/plan.js';
import { resolveSettings } from '../plan/settings.js';
import { chooseWidths } from '../plan/widths.js';
import type { Collection } from '../store/manifest.js';
import { aimsOf, firstChoice, notCompactWarning } from './phrases/choose.js';
import type { Dictionary } from './phrases/dictionary.js';
import { cuttingDisk } from './phrases/disk.js';
import { whatIsSorted } from './planning.js';
import { StreamSampler } from './samples.js';

interface Choice {
  forecast: Forecast;
  aim: Aim;
}

/** What a build would try first. */
function choose(
  forecasts: Forecast[],
  written: Written,
  request: Pick<Request, 'settings' | 'budget'>,
): Choice | undefined {
  for (const aim of aimsOf(written, request.settings)) {
    const forecast = firstChoice(aim, forecasts, written.collection, request);
    if (forecast) return { forecast, aim };
  }
  return undefined;
}

/** The dictionary and the parse that a forecast stands for, on the high side. */
function imagineDictionary(
  { forecast, aim }: Choice,
  cutting: Cutting,
  collection: Collection,
  budget: Budget,
): Dictionary {
  const { rowCount } = collection;
  const size = { ...candidateOf(forecast, collection, FORECAST_MARGIN), isCompact: aim.isCompact };
  const phrases = {
    ...cutting,
    ...size,
    phraseLength: forecast.phraseLength,
    rowCount,
    ...chooseSpacing(size, rowCount, budget),
    digest: { bytes: OCCURRENCE_BYTES * size.occurrenceCount, checksum: '' },
  };
  const dictionaryRows = Math.ceil(FORECAST_MARGIN * forecast.dictionaryRows);
  return {
    phrases,
    collection: { ...collection, sequenceCount: size.phraseCount, rowCount: dictionaryRows },
  };
}

/** Reads the input once to count and sample it, and writes nothing. */
export async function estimateBuild(options: Omit<BuildOptions, 'output'>): Promise<BuildEstimate> {
  const settings = resolveSettings(options);
  const asked = new Budget(options);
  const { memoryBytes } = asked;
  const sampler = new StreamSampler();
  const shortest = shortestCutting(settings);
  const forecaster = shortest && new Forecaster(shortest);
  const onText = (text: Uint8Array): void => {
    sampler.add(text);
    forecaster?.add(text);
  };
  const { input } = withListedFiles(options);
  const residue = new DecoderResidue();
  const collection = await ingest(input, undefined, { ...options, memoryBytes, onText, residue });
  const budget = asked.holding(residue.excessBytes);
  const written = { collection, widths: chooseWidths(collection, settings.widths) };
  const chosen = forecaster && choose(forecaster.forecasts(), written, { settings, budget });
  const dictionary = chosen && imagineDictionary(chosen, shortest!, collection, budget);
  const phrases = dictionary?.phrases;
  const compact = phrases?.isCompact ?? false;
  if (options.compact && !compact) options.onWarning?.(notCompactWarning({ budget }));

  const sorter = await importSorter(settings.method.sorter);
  const sample = (count: number): string[] => sampler.sample(count);
  const sorted = createPlan({
    ...whatIsSorted(written, dictionary),
    settings,
    sorter,
    budget,
    sample,
  });
  const plan = { sorted, written, phrases };
  const { threads, holdsTile } = await allocatePlan(sorted, budget);
  const expanders = phrases ? countExpanders(phrases, sorted.collection.rowCount, budget) : 0;

  const { rowCount, files } = collection;
  const ingestedBytes = Object.values(files).reduce((sum, { bytes }) => sum + bytes, 0);
  const { kept, passing } = chosen
    ? cuttingDisk(chosen.forecast, rowCount)
    : { kept: 0, passing: 0 };
  const beside = (rows: number): number => kept + Math.max(passing, peakBytes(plan, rows, 1, true));
  return {
    sequences: collection.sequenceCount,
    rows: rowCount,
    threads: Math.max(threads, expanders),
    memoryBytes,
    phraseLength: phrases?.phraseLength ?? 0,
    dictionaryRows: phrases ? sorted.collection.rowCount : 0,
    partitionSize: sorted.partitionSize,
    partitions: sorted.partitionCount,
    slices: sorted.slices.length,
    textInMemory:
      !sorted.rounds ||
      sorted.rounds.holdsText ||
      (holdsTile && countSegments(sorted.rounds.tiling) === 1),
    compact,
    temporaryBytes: beside(0) + (compact ? rowCount : 0),
    indexBytes:
      ingestedBytes +
      (compact
        ? compactBytes(phrases!, sorted.collection.rowCount, sorted.widths) - rowCount
        : resultBytes(plan)),
    diskBytes: ingestedBytes + beside(resultBytes(plan)),
  };
}
