// The library's finders, with a last argument of thresholds.
import { commonSubstrings } from '../../src/finders/common.js';
import { histogramBins, kmerCounts, kmerText } from '../../src/finders/kmers/kmers.js';
import { bedGraphText, mappabilityRuns } from '../../src/finders/kmers/mappability.js';
import { maskText, maskedRegions } from '../../src/finders/kmers/mask.js';
import { uniqueRegions } from '../../src/finders/kmers/unique.js';
import { asMummer } from '../../src/finders/mums/formats.js';
import { mumObjects, searchMums } from '../../src/finders/mums/mums.js';
import { segmentsAndLinks } from '../../src/finders/overlaps/overlaps.js';
import { maximalPairs, maximalRepeats } from '../../src/finders/repeats/repeats.js';
import { runFinder } from '../../src/scan/context.js';
import { intervalBatches } from '../../src/scan/interval-batches.js';
import { suffixBatches } from '../../src/scan/row-batches.js';
import { valueBatches } from '../../src/text-order/in-text-order.js';

const tuned = (finder) => (index, options, tuning) => runFinder(index, options, finder, tuning);

export const findRepeatsTuned = tuned(maximalRepeats);
export const findPairsTuned = tuned(maximalPairs);
export const findCommonTuned = tuned(commonSubstrings);
export const findMumsTuned = tuned(mumObjects);
export const mumsAsMummerTuned = tuned((context, options) =>
  asMummer(context, searchMums(context, options)),
);
export const findOverlapsTuned = tuned(segmentsAndLinks);
export const findMaskedTuned = tuned(maskedRegions);
export const maskTuned = tuned(maskText);
export const findMappabilityTuned = tuned(mappabilityRuns);
export const bedGraphTuned = tuned(bedGraphText);
export const findKmersTuned = tuned(kmerCounts);
export const kmerHistogramTuned = tuned(histogramBins);
export const kmersAsTableTuned = tuned(kmerText);
export const findUniqueTuned = tuned(uniqueRegions);
export const lcpIntervalsTuned = tuned(intervalBatches);
export const scanRowsTuned = tuned(suffixBatches);

export const inTextOrderTuned = (index, valuesOf, options, tuning) =>
  runFinder(index, options, (context) => valueBatches(context, valuesOf, options), tuning);
