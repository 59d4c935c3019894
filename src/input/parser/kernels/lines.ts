/** The grammar of FASTA and FASTQ: what a line is, from its first byte that is not blank. */
import { Status, Syntax } from './constants';
import { AT_SIGN, ESCAPE, GREATER, HASH, LF, PLUS, SEMICOLON, SLASH, SPACE } from './bytes';
import { isBlank, isDigit, isLineEnd } from './bytes';
import { endQualityLine } from './fields';
import { Field, Part, Scanner } from './scanner';

function startRecord(scanner: Scanner): Status {
  if (scanner.part == Part.Sequence) {
    // If the wrapper is needed for the record that ends here, the header is read again later.
    scanner.part = Part.BetweenRecords;
    const status = scanner.output.endRecord();
    if (status != Status.Done) return status;
  }
  scanner.part = Part.Sequence;
  scanner.recordLine = scanner.line;
  scanner.nameLength = 0;
  scanner.at++;
  return scanner.enter(load<u8>(scanner.at) > SPACE ? Field.Name : Field.NameStart);
}

function startQuality(scanner: Scanner): Status {
  scanner.part = Part.Quality;
  scanner.qualityLength = scanner.qualityBefore = scanner.atSignLine = 0;
  scanner.unwrapped = scanner.line == scanner.recordLine + 2;
  scanner.isRagged = scanner.resemblesRecord = false;
  scanner.matchedBytes = 0;
  return scanner.enter(load<u8>(++scanner.at) == LF ? Field.Ignored : Field.RepeatedName);
}

/** Quality may start with any byte, so only its length tells where it ends. */
function startQualityLine(scanner: Scanner, byte: u32): Status {
  if (scanner.output.openLength() == 0) return endQualityLine(scanner);
  if (scanner.atSignLine == 0) {
    if (byte == AT_SIGN) scanner.atSignLine = scanner.line;
  } else if (byte == PLUS && scanner.line >= scanner.atSignLine + 2) {
    scanner.resemblesRecord = true;
  }
  return scanner.enter(Field.Quality);
}

/** Whether a byte is punctuation other than the `*`, `-`, `.` and `?` of alignments. */
function mayOpenRemark(byte: u32): bool {
  return byte < 63 && !isDigit(byte) && byte != 42 && byte - 45 >= 2;
}

function startSequenceLine(scanner: Scanner, byte: u32): Status {
  if (scanner.syntax == Syntax.Fastq) {
    if (byte == PLUS) return startQuality(scanner);
    if (byte == AT_SIGN) return Status.CutShort;
  } else if (byte == GREATER) {
    return startRecord(scanner);
  } else if (byte == AT_SIGN) {
    return scanner.refuse(Status.HeaderInSequence, byte);
  } else if (byte == SLASH) {
    scanner.punctuatedLine = scanner.line;
    scanner.at++;
    return scanner.enter(Field.Slash);
  }
  if (mayOpenRemark(byte)) scanner.punctuatedLine = scanner.line;
  return scanner.enter(Field.Symbols);
}

export function startLine(scanner: Scanner): Status {
  let byte: u32 = load<u8>(scanner.at);
  while (byte <= SPACE) {
    if (inline.always(isLineEnd(byte))) scanner.passLineEnd(byte);
    else if (isBlank(byte)) scanner.at++;
    else break;
    byte = load<u8>(scanner.at);
  }
  if (byte == 0) return scanner.stopAtZero();
  if (scanner.part == Part.Quality) return startQualityLine(scanner, byte);
  if (byte == SEMICOLON) return scanner.enter(Field.Ignored);
  if (byte == HASH) return scanner.skipWithWarning();
  if (byte == 0xef) {
    scanner.at++;
    return scanner.enter(Field.MarkSecond);
  }
  if (scanner.part == Part.Sequence) return startSequenceLine(scanner, byte);
  if (byte == (scanner.syntax == Syntax.Fasta ? GREATER : AT_SIGN)) return startRecord(scanner);
  if (scanner.part == Part.Preamble) return scanner.skipWithWarning();
  return byte == ESCAPE ? Status.ColourCode : Status.HeaderExpected;
}

/** Ends the record that is open at the end of a file. The last line has had its line end. */
export function endFile(scanner: Scanner): Status {
  if (scanner.part == Part.Sequence) {
    return scanner.syntax == Syntax.Fasta ? scanner.output.endRecord() : Status.CutShort;
  }
  if (scanner.part != Part.Quality) return Status.Done;
  if (scanner.output.openLength() == 0) return scanner.output.endRecord();
  return scanner.qualityLength == 0 ? Status.CutShort : Status.QualityLength;
}
