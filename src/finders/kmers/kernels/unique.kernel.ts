/**
 * Tells which rows have a k-mer that is in every *wanted* file and in no *barred* one, and are themselves of a
 * wanted file. Most groups have a barred row or too few wanted ones, and one light sweep finds that
 * out. Only the rest, the *candidates*, have their distinct files counted.
 */
import { beside, create, createSlots } from '../../../../core/kernels/memory';
import { Slots, bitsFor } from '../../../../core/kernels/slots';
import { RowLayout } from '../../../store/kernels/row-layout';

const DIRECTORY_BITS = 13;

@unmanaged
class InputFile {
  /** The sequence after its last. */
  end: u64;
  /** The latest group that it was counted for. */
  lastGroup: u64;
  /** Of each of its rows: 1 if it is wanted, less than any bufferful makes up for if it is barred, and else 0. */
  weight: i32;
}

export const FILE_BYTES = offsetof<InputFile>();

@unmanaged
class Census {
  layout: RowLayout;
  rows: usize;
  bufferRows: i32;
  values: Slots<u32>;
  k: u32;
  files: InputFile;
  fileCount: i32;
  wantedCount: i32;
  lastSequence: u64;
  /** For each 2^shift sequences, the address of the first one's file. */
  directory: Slots<usize>;
  shift: u64;
  /** The first row of each candidate, above the row after its last. */
  candidates: Slots<u64>;
  /** The latest group's number, and what its rows have shown so far. */
  group: u64;
  foundCount: i32;
  isBarred: bool;

  /** A sequence that does not exist is left to the text order to report. */
  @inline fileOf(row: usize): InputFile {
    const sequence = min<u64>(this.layout.sequence(row), this.lastSequence);
    return findFile(this.directory, this.shift, sequence);
  }
}

function findFile(directory: Slots<usize>, shift: u64, sequence: u64): InputFile {
  let file = changetype<InputFile>(directory[<i32>(sequence >> shift)]);
  while (sequence >= file.end) file = beside<InputFile>(file, 1);
  return file;
}

export function createCensus(
  layout: RowLayout,
  rows: usize,
  bufferRows: i32,
  values: Slots<u32>,
  k: u32,
  files: usize,
  sequenceCount: f64,
): Census {
  const census = create<Census>();
  census.layout = layout;
  census.rows = rows;
  census.bufferRows = bufferRows;
  census.values = values;
  census.k = k;
  census.files = changetype<InputFile>(files);
  census.lastSequence = <u64>sequenceCount - 1;
  census.shift = bitsFor(<u32>(census.lastSequence >> DIRECTORY_BITS));
  census.directory = createSlots<usize>(1 << DIRECTORY_BITS);
  census.candidates = createSlots<u64>(bufferRows);
  return census;
}

/** Adds the next file, which has the sequences from `first` up to `end`. */
export function addFile(
  census: Census,
  first: f64,
  end: f64,
  isWanted: bool,
  isBarred: bool,
): void {
  const file = beside<InputFile>(census.files, census.fileCount++);
  file.end = <u64>end;
  file.weight = isWanted ? 1 : isBarred ? -census.bufferRows : 0;
  if (isWanted) census.wantedCount++;
  const shift = census.shift;
  const firstEntry = (<u64>first + ((<u64>1) << shift) - 1) >> shift;
  for (let entry = firstEntry; entry << shift < file.end; entry++) {
    census.directory[<i32>entry] = changetype<usize>(file);
  }
}

/**
 * Gives 1 or 0 to rows that are whole groups. With `dropsRest`, the groups that qualify move to the front of the
 * buffer, and only those get values. Returns how many rows have one, or -1 if a row's sequence does not exist.
 */
export function judgeGroups(census: Census, rowCount: i32, dropsRest: bool): i32 {
  const candidateCount = listCandidates(census, rowCount);
  if (candidateCount < 0) return -1;
  if (!dropsRest) census.values.clear(rowCount);
  const step = census.layout.rowBytes;
  let keptCount = 0;
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    let first = <i32>(census.candidates[candidate] >> 32);
    const size = <i32>census.candidates[candidate] - first;
    countFiles(census, first, first + size, true);
    if (census.foundCount < census.wantedCount) continue;
    if (dropsRest) {
      memory.copy(census.rows + step * keptCount, census.rows + step * first, step * size);
      first = keptCount;
      keptCount += size;
    }
    judgeRows(census, first, first + size);
  }
  return dropsRest ? keptCount : rowCount;
}

function listCandidates(census: Census, rowCount: i32): i32 {
  const layout = census.layout;
  const step = layout.rowBytes;
  const k = census.k;
  const least = census.wantedCount;
  const lastSequence = census.lastSequence;
  const directory = census.directory;
  const shift = census.shift;
  let count = 0;
  let first = 0;
  let weight = 0;
  for (let row = 0, address = census.rows; row < rowCount; row++, address += step) {
    const sequence = <u64>layout.sequence(address);
    if (sequence > lastSequence) return -1;
    const goesOn = -i32(layout.lcp(address) >= k);
    if ((weight & ~goesOn) >= least) census.candidates[count++] = ((<u64>first) << 32) | row;
    first = (first & goesOn) | (row & ~goesOn);
    weight = (weight & goesOn) + inline.always(findFile(directory, shift, sequence)).weight;
  }
  if (weight >= least) census.candidates[count++] = ((<u64>first) << 32) | rowCount;
  return count;
}

/** Looks at some rows of a group. Its first rows come with `isFirst`. */
export function countFiles(census: Census, first: i32, end: i32, isFirst: bool): void {
  const group = census.group + u64(isFirst);
  let foundCount = isFirst ? 0 : census.foundCount;
  let isBarred = i32(!isFirst && census.isBarred);
  for (let row = first; row < end; row++) {
    const file = census.fileOf(census.rows + census.layout.rowBytes * row);
    foundCount += i32(file.weight > 0) & i32(file.lastGroup != group);
    isBarred |= i32(file.weight < 0);
    file.lastGroup = group;
  }
  census.group = group;
  census.foundCount = foundCount;
  census.isBarred = isBarred != 0;
}

/** Gives 1 or 0 to rows of the group whose files were counted last. */
export function judgeRows(census: Census, first: i32, end: i32): void {
  const verdict = u32(!census.isBarred && census.foundCount == census.wantedCount);
  for (let row = first; row < end; row++) {
    const file = census.fileOf(census.rows + census.layout.rowBytes * row);
    census.values[row] = verdict & u32(file.weight > 0);
  }
}
