/**
 * Step 3, after phases 1 and 2 have sorted the dictionary: one scan of its rows finds what the later
 * steps need of them.
 *
 *   a terminator's row       its offset is the phrase's length. These rows come first.
 *   a row of offset 0        gives the phrase its rank, and its LCP with the phrase before
 *   a row of the last window has the symbol that stands before the next phrase in the text
 *   every row that is kept   stands for as many rows of the result as its phrase has occurrences
 */
import { create, createSlots } from '../../core/kernels/memory';
import { Slots } from '../../core/kernels/slots';
import { DictionaryLayout, warmTable } from './dictionary-rows';
import { FINAL, phraseOf } from './parse';
import { Phrase, isKeptSuffix } from './tables';

/** Takes the seams in order. `../tables-file.ts` says what they are. */
declare function addSeam(dictionaryRow: f64, skippedCount: i32, lcp: f64): void;

const LENGTH_BITS = 16;
const COUNT_BITS = 15;

@unmanaged
export class Survey {
  phrases: Phrase;
  phraseCount: i32;
  windowLength: u32;
  /** By phrase: its length, its count and whether it is final, in a third of the cache. 0 if they do not fit. */
  briefs: Slots<i32>;

  /**
   * A phrase's *name* is its rank, except that a final phrase has a name for each occurrence. Those
   * sort by sequence, as the terminators after them do, so the parse needs no terminators of its own.
   */
  names: Slots<i32>;
  nameCount: i32;
  /** By name: the symbols that its phrase shares with that of the name before. */
  nameLcps: Slots<u32>;
  /** By phrase: its symbol before the last window. */
  lastSymbols: Slots<u8>;
  slotCount: i32;

  dictionaryRow: i64;
  /** The rows of the result that the dictionary's rows so far stand for. */
  row: i64;
  /** The least LCP since the last row of offset 0, and since the last row that was kept. */
  phraseLcp: u32;
  keptLcp: u32;
  /** Where the last class began. */
  classDictionaryRow: i64;
  classRow: i64;
  classLcp: u32;

  /** The next row that gets a seam, and the distance between those. */
  seamRow: i64;
  spacing: i64;
}

/** `phrases` are zeroed, and `briefs` is room for a number each. */
export function createSurvey(
  phrases: Phrase,
  phraseCount: i32,
  briefs: Slots<i32>,
  mostNames: i32,
  windowLength: u32,
  spacing: f64,
): Survey {
  const survey = create<Survey>();
  survey.phrases = phrases;
  survey.phraseCount = phraseCount;
  survey.windowLength = windowLength;
  survey.briefs = briefs;
  survey.names = createSlots<i32>(phraseCount);
  survey.nameLcps = createSlots<u32>(mostNames);
  survey.lastSymbols = createSlots<u8>(phraseCount);
  survey.spacing = <i64>spacing;
  return survey;
}

/** Due for the whole parse before the scan. */
export function countPhrases(survey: Survey, parse: Slots<i32>, first: i32, end: i32): void {
  for (let index = first; index < end; index++) {
    const phrase = survey.phrases.at(phraseOf(parse[index]));
    phrase.occurrences = (phrase.occurrences + 1) | (parse[index] & FINAL);
  }
}

/** Takes the next rows of the dictionary. Returns the rows of the result that all so far stand for. */
export function surveyRows(survey: Survey, layout: DictionaryLayout, row: usize, count: i32): f64 {
  const briefs = survey.briefs;
  const windowLength = survey.windowLength;
  const terminatorCount = <i32>max<i64>(0, survey.phraseCount - survey.dictionaryRow);
  let resultRow = survey.row;
  let seamRow = survey.seamRow;
  let phraseLcp = survey.phraseLcp;
  let keptLcp = survey.keptLcp;
  let classDictionaryRow = survey.classDictionaryRow;
  let classRow = survey.classRow;
  let classLcp = survey.classLcp;

  noteLengths(survey, layout, row, min(count, terminatorCount));
  warmTable(layout, row, count, briefs.addressOf(0), 4);
  for (let index = 0; index < count; index++, row += layout.stride) {
    const number = layout.phrase(row);
    const offset = layout.offset(row);
    let length = <u32>(briefs[number] & ((1 << LENGTH_BITS) - 1));
    let occurrences = (briefs[number] >> LENGTH_BITS) & (FINAL | ((1 << COUNT_BITS) - 1));
    if (occurrences == 0) {
      length = survey.phrases.at(number).length;
      occurrences = survey.phrases.at(number).occurrences;
    }
    const suffixLength = length - offset;
    phraseLcp = min(phraseLcp, layout.lcp(row));
    keptLcp = min(keptLcp, layout.lcp(row));

    if (offset == 0) {
      rankPhrase(survey, number, phraseLcp);
      phraseLcp = u32.MAX_VALUE;
    }
    if (suffixLength == windowLength) survey.lastSymbols[number] = layout.bwt(row);

    const isKept = isKeptSuffix(occurrences, suffixLength, windowLength);
    const opensClass = isKept & i32(keptLcp != suffixLength);
    classDictionaryRow = select<i64>(survey.dictionaryRow + index, classDictionaryRow, opensClass);
    classRow = select<i64>(resultRow, classRow, opensClass);
    classLcp = select<u32>(keptLcp, classLcp, opensClass);
    keptLcp |= -isKept;
    resultRow += occurrences & ~FINAL & -isKept;

    for (; seamRow < resultRow; seamRow += survey.spacing) {
      addSeam(<f64>classDictionaryRow, <i32>(seamRow - classRow), classLcp);
    }
  }

  survey.dictionaryRow += count;
  survey.row = resultRow;
  survey.seamRow = seamRow;
  survey.phraseLcp = phraseLcp;
  survey.keptLcp = keptLcp;
  survey.classDictionaryRow = classDictionaryRow;
  survey.classRow = classRow;
  survey.classLcp = classLcp;
  return <f64>resultRow;
}

/** Takes rows of terminators. */
function noteLengths(survey: Survey, layout: DictionaryLayout, row: usize, count: i32): void {
  for (let index = 0; index < count; index++, row += layout.stride) {
    const phrase = survey.phrases.at(layout.phrase(row));
    phrase.length = layout.offset(row);
    const fits = phrase.length >> LENGTH_BITS == 0 && phrase.count >> COUNT_BITS == 0;
    const brief = (phrase.occurrences & FINAL) | (phrase.count << LENGTH_BITS) | phrase.length;
    survey.briefs[layout.phrase(row)] = fits ? brief : 0;
  }
}

function rankPhrase(survey: Survey, number: i32, lcp: u32): void {
  const phrase = survey.phrases.at(number);
  phrase.firstSlot = survey.slotCount;
  survey.slotCount += phrase.count;
  survey.names[number] = survey.nameCount;
  survey.nameLcps[survey.nameCount++] = lcp;
  if (!phrase.isFinal) return;
  for (let left = phrase.count; left > 1; left--) {
    survey.nameLcps[survey.nameCount++] = phrase.length;
  }
}
