/**
 * FASTA, FASTQ, text and JSON Lines to the index's text, names, table and extras, a chunk at a time.
 *
 * The parser is a state machine over the fields of a line (`lines.ts`, `names.ts`, `fields.ts`): one
 * pass, in constant memory. Each field is read 16 bytes a step, up to the first byte that needs a
 * decision; a zero byte after the chunk stops every such loop, so none checks a bound. The output
 * (`collector.ts`) is at most three times the chunk, except for the table and for qualified names, which
 * pause the parser when their buffer is full. JSON has an automaton of its own, in `json.ts`.
 */
import { Extra } from '../../../store/kernels/constants';
import { Gauge, Status, Syntax } from './constants';
import { Collector } from './collector';
import { ExtraWriter } from './extras';
import { readMarkByte, readQuality, readSecondSlash, readSymbols } from './fields';
import { readTextLine, skipLine } from './fields';
import { startLine } from './lines';
import { readDescription, readName, readRepeatedName } from './names';
import { readWideCharacter, skipToName } from './names';
import { Field, Part, Scanner } from './scanner';

export { countSymbols, sumCounts } from './histogram';
export { endJson, parseJson, setJson, startJson } from './json';
export { endFile } from './lines';

function readField(scanner: Scanner): Status {
  switch (scanner.field) {
    case Field.LineStart:
      return startLine(scanner);
    case Field.NameStart:
      return skipToName(scanner);
    case Field.Name:
      return readName(scanner);
    case Field.WideCharacter:
      return readWideCharacter(scanner);
    case Field.Description:
      return readDescription(scanner);
    case Field.RepeatedName:
      return readRepeatedName(scanner);
    case Field.Ignored:
      return skipLine(scanner);
    case Field.Symbols:
      return readSymbols(scanner);
    case Field.Quality:
      return readQuality(scanner);
    case Field.Slash:
      return readSecondSlash(scanner);
    case Field.MarkSecond:
      return readMarkByte(scanner, 0xbb, Field.MarkThird);
    case Field.MarkThird:
      return readMarkByte(scanner, 0xbf, Field.LineStart);
    default:
      return readTextLine(scanner);
  }
}

/** Reads on in the chunk, until it is used up or the wrapper is needed. */
export function parse(scanner: Scanner): Status {
  while (scanner.at < scanner.end) {
    const status = readField(scanner);
    if (status != Status.Done) return status;
  }
  return Status.Done;
}

export function setScanner(
  scanner: Scanner,
  output: Collector,
  notes: usize,
  chunk: usize,
  keptName: usize,
): void {
  scanner.output = output;
  scanner.notes = notes;
  scanner.chunk = chunk;
  scanner.keptName = keptName;
}

export function startFile(scanner: Scanner, syntax: Syntax): void {
  scanner.syntax = syntax;
  scanner.field = syntax == Syntax.Text ? Field.TextLine : Field.LineStart;
  scanner.part = Part.Preamble;
  scanner.line = scanner.recordLine = 1;
  scanner.punctuatedLine = 0;
}

export function startChunk(scanner: Scanner, byteCount: usize, before: u32): void {
  scanner.at = scanner.chunk - scanner.carriedBytes;
  scanner.end = scanner.chunk + byteCount;
  scanner.carriedBytes = 0;
  store<u8>(scanner.at - 1, before);
  store<u8>(scanner.end, 0);
}

export function setBuffers(
  output: Collector,
  text: usize,
  names: usize,
  entries: usize,
  entriesBytes: usize,
): void {
  output.text = output.textAt = text;
  output.names = output.namesAt = names;
  output.entries = output.entriesAt = entries;
  output.entriesEnd = entries + entriesBytes;
}

export function setRules(output: Collector, maxLength: f64, maxRecords: f64, table: usize): void {
  output.maxLength = <u64>maxLength;
  output.maxRecords = <u64>maxRecords;
  output.complements = table;
}

export function setExtras(output: Collector, extras: ExtraWriter, buffer: usize): void {
  output.extras = extras;
  extras.start = extras.at = buffer;
}

export function startSource(
  output: Collector,
  isLines: bool,
  keepsCase: bool,
  qualifier: usize,
  bytes: usize,
): void {
  output.isLines = isLines;
  output.folds = !isLines && !keepsCase;
  output.qualifier = qualifier;
  output.qualifierBytes = bytes;
  output.recordsBefore = output.recordCount;
}

/** Starts an entry at an offset of the open sequence. A `length` of 0 is none. */
export function openExtra(output: Collector, kind: Extra, offset: f64, length: f64): void {
  output.extras.open(kind, output.forwardStart + <u64>offset);
  if (length > 0) output.extras.addNumber(<u64>length);
}

export function addToExtra(output: Collector, source: usize, byteCount: usize): void {
  output.extras.addBytes(source, byteCount);
}

export function endExtra(output: Collector): void {
  output.extras.endBytes();
}

export function addName(output: Collector, source: usize, byteCount: usize): void {
  output.addName(source, byteCount);
}

export function addSymbols(output: Collector, source: usize, byteCount: usize): void {
  output.addSymbols(source, byteCount);
}

export function addReverseComplement(output: Collector, source: usize, byteCount: usize): Status {
  return output.addReverseComplement(source, byteCount);
}

export function terminate(output: Collector): void {
  output.terminate();
}

export function endRecord(output: Collector): Status {
  return output.endRecord();
}

export function rewind(output: Collector): void {
  output.rewind();
}

export function read(scanner: Scanner, output: Collector, gauge: Gauge): f64 {
  switch (gauge) {
    case Gauge.TextBytes:
      return <f64>(output.textAt - output.text);
    case Gauge.NameBytes:
      return <f64>(output.namesAt - output.names);
    case Gauge.EntryBytes:
      return <f64>(output.entriesAt - output.entries);
    case Gauge.ExtraBytes:
      return <f64>(output.extras.at - output.extras.start);
    case Gauge.OpenLength:
      return <f64>output.openLength();
    case Gauge.LastLength:
      return <f64>output.lastLength;
    case Gauge.LastNameLength:
      return <f64>output.lastNameLength;
    case Gauge.Longest:
      return <f64>output.longest;
    case Gauge.RecordCount:
      return <f64>output.recordCount;
    case Gauge.MirroredThymine:
      return <f64>output.mirroredThymine;
    case Gauge.FaultByte:
      return <f64>output.faultByte;
    case Gauge.Line:
      return <f64>scanner.line;
    default:
      return <f64>scanner.recordLine;
  }
}
