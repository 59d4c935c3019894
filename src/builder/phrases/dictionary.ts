/** Cuts a job's text into its dictionary and its parse: steps 1 and 2 of `phrases/`, on threads. */
import { join } from 'node:path';
import { BLOCK_BYTES, formatChecksum } from '../../../core/files/checksum.js';
import { File } from '../../../core/files/files.js';
import { makeFolders, removeFile, removeTree } from '../../../core/files/folders.js';
import { Monitor } from '../../../core/monitor.js';
import { range } from '../../../core/range.js';
import type { Cutting } from '../../../phrases/cutting.js';
import { GATHERER_BYTES, type Numbered } from '../../../phrases/deduplicate.js';
import { MAX_OCCURRENCES } from '../../../phrases/sizes.js';
import type { Request } from '../../job/request.js';
import type { Candidate } from '../../plan/aims.js';
import {
  MAX_PART_BYTES,
  MAX_STRETCHES,
  STRETCH_SYMBOLS,
  STRETCHES_PER_THREAD,
} from '../../plan/constants.js';
import { chooseSpacing, type Phrases } from '../../plan/phrases.js';
import { collectionPaths } from '../../store/collection-files.js';
import type { Collection } from '../../store/manifest.js';
import { SMALL_ROWS_BY_PHRASES, parsePath } from '../../tasks/spec.js';
import { runStep, type StepOptions } from './run-step.js';
import type { OutputOf } from './worker.js';

/** Two of 100 million distinct phrases share their hash and length in one cutting of 3,000, or fewer. */
const MAX_SEEDS = 4;

export interface Dictionary {
  phrases: Phrases;
  /** The distinct phrases, a sequence each. */
  collection: Collection;
}

export interface CutRequest {
  textPath: string;
  collection: Collection;
  cutting: Cutting;
  isCompact?: boolean;
  /** It is emptied, and gets the dictionary's files and the parse. */
  folder: string;
  /** Sees the sizes before the dictionary is written. */
  isWanted(candidate: Candidate): boolean;
}

/** Why there is no dictionary: it does not fit or is not wanted, or hashes collided with every seed. */
export type Failure = 'unwanted' | 'collision';

/** The same text and cutting always give the same files. They are not synced. */
export async function makeDictionary(
  cut: CutRequest,
  request: Request,
): Promise<Dictionary | Failure> {
  for (let seed = 0; ; seed++) {
    removeTree(cut.folder);
    makeFolders(cut.folder);
    const startedAt = performance.now();
    const outcome = await new Attempt(cut, request, seed).run();
    request.cuttingSeconds += (performance.now() - startedAt) / 1000;
    if (outcome !== 'collision' || seed + 1 === MAX_SEEDS) return outcome;
  }
}

class Attempt {
  private readonly monitor: Monitor;
  private readonly copiesPath: string;

  constructor(
    private readonly cut: CutRequest,
    private readonly request: Request,
    private readonly seed: number,
  ) {
    // Cutting reads the text, and gathering reads it again.
    this.monitor = new Monitor(request.options, 2 * cut.collection.rowCount, 'cut');
    this.copiesPath = join(cut.folder, 'copies');
  }

  async run(): Promise<Dictionary | Failure> {
    const { collection, cutting, folder, isCompact, isWanted } = this.cut;
    const { budget, tuning } = this.request;
    const { rowCount, sequenceCount } = collection;
    this.monitor.report();
    const { cutsPaths, occurrenceCount } = await this.cutText();
    if (occurrenceCount > MAX_OCCURRENCES) return 'unwanted';

    const { result: numbered, ...tableFiles } = await this.number(cutsPaths, occurrenceCount);
    for (const path of cutsPaths) removeFile(path);
    if (!numbered) return 'unwanted';
    const { phraseCount, mostMembers, dictionaryRows, longestPhrase } = numbered;
    const size = { sequenceCount, occurrenceCount, phraseCount, mostMembers, isCompact };
    if (!isWanted({ ...size, dictionaryRows, longestPhrase })) return 'unwanted';

    const checksum = await this.gather(numbered, collectionPaths(folder).text);
    removeFile(this.copiesPath);
    if (!checksum) return 'collision';
    const spacing = chooseSpacing(size, rowCount, budget, tuning);
    return {
      phrases: { ...cutting, ...size, ...spacing, rowCount, digest: numbered.parse },
      collection: {
        // Sorting asks only which symbols occur, and those are the text's.
        ...collection,
        sequenceCount: phraseCount,
        rowCount: dictionaryRows,
        longestSequence: longestPhrase,
        files: { ...tableFiles, text: { bytes: dictionaryRows, checksum } },
      },
    };
  }

  private async cutText(): Promise<{ cutsPaths: string[]; occurrenceCount: number }> {
    const { textPath, collection, cutting, folder } = this.cut;
    const { budget, tuning } = this.request;
    const { rowCount } = collection;
    const forThreads = Math.min(STRETCH_SYMBOLS, rowCount / STRETCHES_PER_THREAD / budget.threads);
    const length =
      tuning.phrases?.stretchLength ??
      Math.ceil(Math.max(forThreads, rowCount / MAX_STRETCHES, BLOCK_BYTES));
    const stretches = range(0, Math.ceil(rowCount / length)).map((index) => ({
      first: index * length,
      end: Math.min(rowCount, (index + 1) * length),
      cutsPath: join(folder, `cuts-${index}`),
    }));
    const hashing = { seed: this.seed, bitCount: tuning.phrases?.hashBits?.[this.seed] };
    const step = { name: 'cut', setup: { textPath, rowCount, cutting, hashing } } as const;
    const counts = await runStep(step, stretches, this.onThreads(budget.threads, rowCount));
    return {
      cutsPaths: stretches.map(({ cutsPath }) => cutsPath),
      occurrenceCount: counts.reduce((sum, count) => sum + count),
    };
  }

  private async number(cutsPaths: string[], occurrenceCount: number): Promise<OutputOf<'number'>> {
    const { cutting, folder } = this.cut;
    const { budget, tuning } = this.request;
    const partBytes = Math.min(budget.threadBytes(budget.threads) - GATHERER_BYTES, MAX_PART_BYTES);
    const setup = {
      cutsPaths,
      occurrenceCount,
      windowLength: cutting.windowLength,
      byteCount: budget.workBytes(1),
      leastPartCount: budget.threads,
      mostPartBlocks: tuning.phrases?.partBlocks ?? Math.floor(partBytes / BLOCK_BYTES),
      parsePath: parsePath(folder),
      copiesPath: this.copiesPath,
    };
    const [output] = await runStep({ name: 'number', setup }, [folder], this.onThreads(1, 0));
    return output;
  }

  /** Returns the checksum of the dictionary's text, unless two different phrases have one number. */
  private async gather(numbered: Numbered, dictionaryPath: string): Promise<string | undefined> {
    const { textPath, collection } = this.cut;
    const { dictionaryRows, partLength } = numbered;
    const { copiesPath } = this;
    File.open(dictionaryPath, 'w').close();
    const sums = await runStep(
      {
        name: 'gather',
        setup: { textPath, copiesPath, dictionaryPath, dictionaryRows, partLength },
      },
      range(0, Math.ceil(dictionaryRows / partLength)),
      this.onThreads(this.request.budget.threads, collection.rowCount),
    );
    if (!sums.every((sum) => sum !== undefined)) return undefined;
    return formatChecksum(sums.reduce((total, sum) => total + sum));
  }

  private onThreads(count: number, amount: number): StepOptions {
    const inProcess =
      this.request.tuning.inProcess ?? this.cut.collection.rowCount <= SMALL_ROWS_BY_PHRASES;
    return { workerCount: inProcess ? 0 : count, monitor: this.monitor, amount };
  }
}
