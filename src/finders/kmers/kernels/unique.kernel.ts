/**
 * Tells which rows have a k-mer that is in every *wanted* file and in no *barred* one, and are themselves of a
 * wanted file. A sweep down the rows gathers each group's files at its last row, and a sweep up hands the
 * verdict to the others, so no loop branches on where a group ends.
 */
import { beside, create, createSlots } from '../../../../core/kernels/memory';
import { Slots, bitsFor } from '../../../../core/kernels/slots';
import { RowLayout } from '../../../store/kernels/row-layout';

/** A *tally* counts a group's wanted files in steps of `ONE_FILE`. Its other bits are these. */
const IS_WANTED: u32 = 1;
const IS_FIRST: u32 = 2;
const ONE_FILE: u32 = 4;
const IS_BARRED: u32 = 1 << 31;

const DIRECTORY_BITS = 13;

@unmanaged
class InputFile {
  /** The sequence after its last. */
  end: u64;
  /** The latest group that it had a row in. */
  lastGroup: u64;
  /** `IS_WANTED`, `IS_BARRED` or neither. */
  role: u32;
}

@unmanaged
class Census {
  layout: RowLayout;
  rows: usize;
  values: Slots<u32>;
  k: u32;
  files: InputFile;
  fileCount: i32;
  lastSequence: u64;
  /** For each 2^shift sequences, the address of the first one's file. */
  directory: Slots<usize>;
  shift: u64;
  /** The tally of a group that is wanted. */
  fullTally: u32;
  /** The latest group's number, and its tally so far. */
  group: u64;
  tally: u32;
}

export function createCensus(
  layout: RowLayout,
  rows: usize,
  values: Slots<u32>,
  k: u32,
  files: usize,
  sequenceCount: f64,
): Census {
  const census = create<Census>();
  census.layout = layout;
  census.rows = rows;
  census.values = values;
  census.k = k;
  census.files = changetype<InputFile>(files);
  census.lastSequence = <u64>sequenceCount - 1;
  census.shift = bitsFor(<u32>(census.lastSequence >> DIRECTORY_BITS));
  census.directory = createSlots<usize>(1 << DIRECTORY_BITS);
  return census;
}

export const FILE_BYTES = offsetof<InputFile>();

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
  file.role = isWanted ? IS_WANTED : isBarred ? IS_BARRED : 0;
  if (isWanted) census.fullTally += ONE_FILE;
  const shift = census.shift;
  const firstEntry = (<u64>first + ((<u64>1) << shift) - 1) >> shift;
  for (let entry = firstEntry; entry << shift < file.end; entry++) {
    census.directory[<i32>entry] = changetype<usize>(file);
  }
}

/** A sequence that does not exist is left to the text order to report. */
function fileOf(census: Census, row: usize): InputFile {
  const sequence = min<u64>(census.layout.sequence(row), census.lastSequence);
  let file = changetype<InputFile>(census.directory[<i32>(sequence >> census.shift)]);
  while (sequence >= file.end) file = beside<InputFile>(file, 1);
  return file;
}

/** Gives each row its group's tally down to it, with its own `IS_WANTED` and `IS_FIRST`. A group may go on from the last call. */
export function tallyFiles(census: Census, rowCount: i32): void {
  const layout = census.layout;
  const step = layout.rowBytes;
  const values = census.values;
  const k = census.k;
  let group = census.group;
  let tally = census.tally;
  for (let row = 0, address = census.rows; row < rowCount; row++, address += step) {
    const isFirst = u32(layout.lcp(address) < k);
    const file = inline.always(fileOf(census, address));
    const role = file.role;
    group += isFirst;
    const isNew = u32(file.lastGroup != group);
    file.lastGroup = group;
    tally = ((tally & (isFirst - 1)) + (isNew & role) * ONE_FILE) | (role & IS_BARRED);
    values[row] = tally | (isFirst * IS_FIRST) | (role & IS_WANTED);
  }
  census.group = group;
  census.tally = tally;
}

/** Turns the tallies of whole groups into 1 or 0. */
export function judgeGroups(census: Census, rowCount: i32): void {
  const values = census.values;
  const fullTally = census.fullTally;
  let verdict: u32 = 0;
  let isLast: u32 = 1;
  for (let row = rowCount - 1; row >= 0; row--) {
    const value = values[row];
    verdict = select<u32>(u32(value - fullTally < ONE_FILE), verdict, isLast);
    values[row] = verdict & value;
    isLast = value & IS_FIRST;
  }
}

/** Gives 1 or 0 to rows of the group that was tallied last. */
export function judgePart(census: Census, rowCount: i32): void {
  const verdict = u32(census.tally == census.fullTally);
  const step = census.layout.rowBytes;
  for (let row = 0, address = census.rows; row < rowCount; row++, address += step) {
    census.values[row] = verdict & fileOf(census, address).role;
  }
}
