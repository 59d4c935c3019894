/**
 * What each genome covers of the queries, from k-mers alone: a symbol lies in a match of at least k
 * symbols exactly if it lies in a k-mer that the genome has. So a repeat costs no more than other text.
 *
 * The k-mers are divided into *parts* by their class, so that a part's table fits in memory. Each part
 * writes its k-mers' sets of genomes in the order of the queries. The *gathering* here takes each
 * position's set from the part of its class, and turns the sets into stretches.
 */
import { beside, create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { classesAt } from './classes';
import { Field, RESULT_FIELDS } from './constants';

export {
  addKmers,
  clearTable,
  copySets,
  createTable,
  markKmers,
  usedSlots,
} from './presence-table';

/** Reads a part's next sets, at least one, and returns their bytes. */
declare function readSets(part: i32, target: usize): i32;

@unmanaged
class Part {
  buffer: usize;
  next: usize;
  end: usize;
}

@unmanaged
class Gathering {
  k: i32;
  setWords: i32;
  partOfClass: Slots<u8>;
  parts: Part;
  /** The classes of the window's positions. */
  classes: Slots<u8>;
  /** The last position's set, and for each of its bits the position since which that has been set. */
  open: Slots<u32>;
  openedAt: Slots<f64>;
  results: Slots<f64>;
  resultCount: i32;
}

/** `results` must have room for a result for each bit of a set, beyond the `most` of `gather`. */
export function createGathering(
  k: i32,
  setWords: i32,
  partOfClass: Slots<u8>,
  partCount: i32,
  bufferBytes: i32,
  windowSymbols: i32,
  results: Slots<f64>,
): Gathering {
  const gathering = create<Gathering>();
  gathering.k = k;
  gathering.setWords = setWords;
  gathering.partOfClass = partOfClass;
  gathering.parts = create<Part>(partCount);
  for (let part = 0; part < partCount; part++) {
    beside(gathering.parts, part).buffer = createSlots<u8>(bufferBytes).addressOf(0);
  }
  gathering.classes = createSlots<u8>(windowSymbols + 16);
  gathering.open = createSlots<u32>(setWords);
  gathering.open.clear(setWords);
  gathering.openedAt = createSlots<f64>(32 * setWords);
  gathering.results = results;
  return gathering;
}

/** Starts on a window of `count` positions. */
export function classify(gathering: Gathering, symbols: usize, count: i32): void {
  for (let offset = 0; offset < count; offset += 16) {
    v128.store(gathering.classes.addressOf(offset), classesAt(symbols + offset, gathering.k));
  }
}

/**
 * Goes through the offsets of the window at `position` from `first` up to `end`, or until it has
 * `most` results. Returns the offset at which to go on.
 */
export function gather(gathering: Gathering, position: f64, first: i32, end: i32, most: i32): i32 {
  const setWords = gathering.setWords;
  const partOfClass = gathering.partOfClass;
  const classes = gathering.classes;
  const open = gathering.open;
  let offset = first;
  for (; offset < end && gathering.resultCount < most; offset++) {
    const number = <i32>partOfClass[classes[offset]];
    const part = beside(gathering.parts, number);
    if (part.next == part.end) {
      part.next = part.buffer;
      part.end = part.buffer + readSets(number, part.buffer);
    }
    const set = Slots.at<u32>(part.next);
    part.next = set.addressOf(setWords);
    for (let word = 0; word < setWords; word++) {
      if (set[word] != open[word]) changeWord(gathering, word, set[word], position + offset);
    }
  }
  return offset;
}

/** Ends the open stretches, as if no genome had the k-mer at `position`. */
export function endStretches(gathering: Gathering, position: f64): void {
  for (let word = 0; word < gathering.setWords; word++) changeWord(gathering, word, 0, position);
}

/** How many results there are. The next ones overwrite them. */
export function takeStretches(gathering: Gathering): i32 {
  const count = gathering.resultCount;
  gathering.resultCount = 0;
  return count;
}

function changeWord(gathering: Gathering, word: i32, bits: u32, position: f64): void {
  const openedAt = gathering.openedAt;
  for (let changed = bits ^ gathering.open[word]; changed != 0; changed &= changed - 1) {
    const bit = 32 * word + <i32>ctz(changed);
    if ((bits >> ctz(changed)) & 1) {
      openedAt[bit] = position;
    } else if (bit > 0) {
      const result = gathering.results.from(gathering.resultCount++ * RESULT_FIELDS);
      result[Field.Start] = openedAt[bit];
      result[Field.Length] = position - openedAt[bit] + gathering.k - 1;
      result[Field.Value] = bit - 1;
    }
  }
  gathering.open[word] = bits;
}
