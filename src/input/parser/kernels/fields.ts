/** One function per field of a line. Each reads to the end of its field or of the chunk. */
import { Note, Status } from './constants';
import {
  AT_SIGN,
  CASE_BIT,
  CR,
  ESCAPE,
  GREATER,
  LETTER_COUNT,
  LF,
  LOWER_A,
  SLASH,
  SPACE,
} from './bytes';
import { findLineEnd, findUnprintable, inRange } from './bytes';
import { isBlank, isDigit, isLetter, isLineEnd } from './bytes';
import { Field, Part, Scanner } from './scanner';

/** Steps from a header to the next line. One that opens with a letter can only hold symbols. */
export function endHeader(scanner: Scanner): Status {
  const letterFollows = load<u8>(scanner.at) == LF && load<i8>(scanner.at, 1) > <i32>AT_SIGN;
  if (!letterFollows || scanner.part != Part.Sequence) return scanner.enter(Field.LineStart);
  scanner.passLineEnd(LF);
  return scanner.enter(Field.Symbols);
}

export function skipLine(scanner: Scanner): Status {
  scanner.at = findLineEnd(scanner.at);
  return load<u8>(scanner.at) == 0 ? scanner.stopAtZero() : endHeader(scanner);
}

/**
 * The hot loop: copies letters and gaps, across line feeds that a letter follows. Where letters are
 * upper-cased, it stops at one of the other case, which starts or ends a run.
 */
function copyPlainSymbols(scanner: Scanner): void {
  const output = scanner.output;
  const isLower = output.extras.isInRun;
  const first = isLower ? LOWER_A : GREATER + 1;
  const end = isLower ? LOWER_A + LETTER_COUNT : output.folds ? LOWER_A : 128;
  // The two halves of `inRange`, outside the loop.
  const shift = i8x16.splat(<i8>(128 - first));
  const bound = i8x16.splat(<i8>(end - first - 128));
  const caseBits = i8x16.splat(<i8>(isLower ? CASE_BIT : 0));
  let at = scanner.at;
  let target = output.textAt;
  let lineCount: u32 = 0;
  while (true) {
    const bytes = v128.load(at);
    const letters = i8x16.lt_s(i8x16.add(bytes, shift), bound);
    v128.store(target, v128.xor(bytes, v128.and(letters, caseBits)));
    // The gaps are `-` and `.`.
    const gaps = inline.always(inRange(bytes, 45, 2));
    const found = i8x16.bitmask(v128.or(letters, gaps)) ^ 0xffff;
    if (found == 0) {
      at += 16;
      target += 16;
      continue;
    }
    at += ctz(found);
    target += ctz(found);
    if (load<u8>(at) != LF || load<i8>(at, 1) <= <i32>AT_SIGN) break;
    at++;
    lineCount++;
  }
  scanner.at = at;
  output.textAt = target;
  scanner.line += lineCount;
}

/** A number may open a line or follow a blank. Stuck to a symbol, it may be data. */
function followsSymbol(at: usize): bool {
  const before = load<i8>(at - 1);
  return before > <i32>SPACE && !isDigit(before);
}

/** Sequences are set in blocks of this many symbols, as in GenBank. Words are not. */
const BLOCK_SYMBOLS: u64 = 10;

export function readSymbols(scanner: Scanner): Status {
  while (true) {
    if (scanner.afterBlank && scanner.at < scanner.end) {
      scanner.afterBlank = false;
      if (isLetter(load<u8>(scanner.at))) {
        if (scanner.line == scanner.punctuatedLine) return Status.Remark;
        if (scanner.output.openLength() % BLOCK_SYMBOLS) scanner.note(Note.Words, scanner.line);
      }
    }
    copyPlainSymbols(scanner);
    const byte: u32 = load<u8>(scanner.at);
    if (isLineEnd(byte)) return scanner.enter(Field.LineStart);
    if (byte == 0) return scanner.stopAtZero();
    if (byte > 127) return scanner.refuse(Status.NonAscii, byte);
    if (byte == ESCAPE) return Status.ColourCode;
    if (byte == GREATER) return scanner.refuse(Status.HeaderInSequence, byte);
    if (isDigit(byte)) {
      if (followsSymbol(scanner.at)) return scanner.refuse(Status.DigitInSequence, byte);
    } else if (isBlank(byte)) {
      scanner.afterBlank = true;
    } else {
      scanner.output.addFolded(byte);
    }
    scanner.at++;
  }
}

export function readSecondSlash(scanner: Scanner): Status {
  if (load<u8>(scanner.at) == SLASH) return scanner.skipWithWarning();
  scanner.output.addSymbol(SLASH);
  return scanner.enter(Field.Symbols);
}

export function readMarkByte(scanner: Scanner, expected: u32, next: Field): Status {
  if (load<u8>(scanner.at) == expected) {
    scanner.at++;
    return scanner.enter(next);
  }
  if (scanner.part == Part.Preamble) return scanner.skipWithWarning();
  const inSequence = scanner.part == Part.Sequence;
  return scanner.refuse(inSequence ? Status.NonAscii : Status.HeaderExpected, 0xef);
}

/**
 * A FASTQ record ends with the line on which its quality gets as long as its sequence. A quality
 * that is short by just the size of the next record would swallow that. It is told from a wrapped
 * one by lines of uneven length, among them an `@` line and a `+` line.
 */
export function endQualityLine(scanner: Scanner): Status {
  const length = scanner.output.openLength();
  scanner.field = Field.LineStart;
  if (scanner.qualityLength < length) {
    const width = scanner.qualityLength - scanner.qualityBefore;
    if (scanner.qualityBefore == 0) scanner.qualityWidth = width;
    if (width != scanner.qualityWidth) scanner.isRagged = true;
    scanner.qualityBefore = scanner.qualityLength;
    return Status.Done;
  }
  const hasSwallowed = scanner.resemblesRecord && scanner.isRagged && scanner.unwrapped;
  if (scanner.qualityLength > length || hasSwallowed) return Status.QualityLength;
  scanner.part = Part.BetweenRecords;
  return scanner.output.endRecord();
}

export function readQuality(scanner: Scanner): Status {
  while (true) {
    const at = findUnprintable(scanner.at);
    scanner.qualityLength += at - scanner.at;
    scanner.at = at;
    const byte: u32 = load<u8>(at);
    if (isLineEnd(byte)) return endQualityLine(scanner);
    if (byte == 0) return scanner.stopAtZero();
    if (!isBlank(byte)) {
      scanner.qualityLength++;
      scanner.note(Note.OddQuality, scanner.line);
    }
    scanner.at++;
  }
}

export function readTextLine(scanner: Scanner): Status {
  const start = scanner.at;
  if (load<u8>(start - 1) == CR && load<u8>(start) != LF) {
    scanner.note(Note.CarriageReturn, scanner.line - 1);
  }
  scanner.recordLine = scanner.line;
  scanner.at = inline.always(findLineEnd(start));
  scanner.output.addUnfolded(start, scanner.at - start);
  const byte: u32 = load<u8>(scanner.at);
  if (byte == 0) return scanner.stopAtZero();
  if (!scanner.passLineEnd(byte)) return Status.Done;
  if (scanner.output.openLength() == 0) scanner.note(Note.EmptyLine, scanner.recordLine);
  return scanner.output.endRecord();
}
