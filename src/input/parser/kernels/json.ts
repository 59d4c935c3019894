/**
 * JSON Lines: an object on each line, of which one string field is the sequence. All else goes to the
 * extras as it is. This is a pushdown automaton over the tokens, in constant memory. It checks the
 * structure and the strings, and takes any word for a number or a literal, since Python writes `NaN`.
 *
 * As in FASTA, a record lasts until the next one starts, so it has the white space that follows it.
 */
import { Extra } from '../../../store/kernels/constants';
import { BACKSLASH, CR, LF, PLUS, QUOTE, SPACE, TAB, isDigit, isLetter, isLineEnd } from './bytes';
import { MAX_JSON_DEPTH, Note, Status } from './constants';
import { Escape, Spelled, findSpecial, putCharacter, readEscape } from './json-string';
import { Part, Scanner } from './scanner';

const COMMA: u32 = 44;
const COLON: u32 = 58;
const OPEN_BRACKET: u32 = 91;
const OPEN_BRACE: u32 = 123;
/** From an opening brace or bracket to its closing one. */
const TO_CLOSING: u32 = 2;

/** What the next byte must belong to. */
enum Expected {
  Record,
  KeyOrEnd,
  Key,
  Colon,
  ValueOrEnd,
  Value,
  CommaOrEnd,
  RestOfWord,
  /** The content of a string: a key, a value that is kept, or the field's value. */
  KeyText,
  OtherText,
  Symbols,
}

@unmanaged
export class Json {
  expected: Expected;
  /** For each object or array that is open, the byte that will close it. */
  closers: usize;
  depth: i32;
  /** The field's name, and how many of its bytes the last key has matched. */
  field: usize;
  fieldBytes: usize;
  matchedBytes: usize;
  keyMatches: bool;
  /** Whether this line has had the field. */
  hasField: bool;
  escape: Escape;
}

/** Hands the bytes up to `end` to the extras. */
function keep(scanner: Scanner, end: usize): Status {
  scanner.output.extras.addBytes(scanner.at, end - scanner.at);
  scanner.at = end;
  return Status.Done;
}

function accept(scanner: Scanner, json: Json, next: Expected): Status {
  json.expected = next;
  return keep(scanner, scanner.at + 1);
}

function refuse(scanner: Scanner, byte: u32): Status {
  if (byte == 0) return scanner.stopAtZero();
  return scanner.refuse(isLineEnd(byte) ? Status.OpenObject : Status.NotJson, byte);
}

function open(scanner: Scanner, json: Json, byte: u32): Status {
  if (json.depth == MAX_JSON_DEPTH) return Status.TooDeep;
  store<u8>(json.closers + json.depth++, byte + TO_CLOSING);
  return accept(scanner, json, byte == OPEN_BRACE ? Expected.KeyOrEnd : Expected.ValueOrEnd);
}

function close(scanner: Scanner, json: Json): Status {
  if (--json.depth > 0) return accept(scanner, json, Expected.CommaOrEnd);
  return json.hasField ? accept(scanner, json, Expected.Record) : Status.NoField;
}

function endRecord(scanner: Scanner): Status {
  scanner.part = Part.BetweenRecords;
  scanner.output.extras.endBytes();
  return scanner.output.endRecord();
}

function readBetweenRecords(scanner: Scanner, json: Json, byte: u32): Status {
  const output = scanner.output;
  if (isLineEnd(byte)) {
    output.extras.addBytes(scanner.at, 1);
    scanner.passLineEnd(byte);
    return Status.Done;
  }
  // Joined files have byte-order marks in their middle, which JSON does not allow.
  if (byte == 0xef || byte == 0xbb || byte == 0xbf) {
    scanner.at++;
    return Status.Done;
  }
  if (scanner.part == Part.Sequence) {
    // If the wrapper is needed for the record that ends here, this byte is read again later.
    return scanner.line == scanner.recordLine ? refuse(scanner, byte) : endRecord(scanner);
  }
  if (byte != OPEN_BRACE)
    return byte == 0 ? Status.ZeroByte : scanner.refuse(Status.NoObject, byte);
  if (scanner.part == Part.BetweenRecords) output.extras.open(Extra.Before, output.position());
  scanner.part = Part.Sequence;
  scanner.recordLine = scanner.line;
  json.hasField = false;
  return open(scanner, json, byte);
}

function isInWord(byte: u32): bool {
  return isLetter(byte) || isDigit(byte) || byte == PLUS || byte - 45 < 2; // `-` and `.`
}

function startValue(scanner: Scanner, json: Json, byte: u32): Status {
  const isValue = byte == QUOTE || byte == OPEN_BRACE || byte == OPEN_BRACKET || isInWord(byte);
  if (!isValue) return refuse(scanner, byte);
  if (json.keyMatches) {
    json.keyMatches = false;
    if (json.hasField) return Status.FieldTwice;
    if (byte != QUOTE) return Status.NoString;
    json.hasField = true;
    accept(scanner, json, Expected.Symbols);
    scanner.output.extras.endBytes();
    return Status.Done;
  }
  if (byte == OPEN_BRACE || byte == OPEN_BRACKET) return open(scanner, json, byte);
  return accept(scanner, json, byte == QUOTE ? Expected.OtherText : Expected.RestOfWord);
}

function readToken(scanner: Scanner, json: Json): Status {
  const byte: u32 = load<u8>(scanner.at);
  const expected = json.expected;
  if (byte == SPACE || byte == TAB) return keep(scanner, scanner.at + 1);
  if (expected == Expected.Record) return readBetweenRecords(scanner, json, byte);
  if (byte == CR) return keep(scanner, scanner.at + 1);

  const closer: u32 = load<u8>(json.closers + json.depth - 1);
  const mayEnd =
    expected == Expected.KeyOrEnd ||
    expected == Expected.ValueOrEnd ||
    expected == Expected.CommaOrEnd;
  if (mayEnd && byte == closer) return close(scanner, json);
  if (expected == Expected.Value || expected == Expected.ValueOrEnd) {
    return startValue(scanner, json, byte);
  }
  if (expected == Expected.Colon) {
    return byte == COLON ? accept(scanner, json, Expected.Value) : refuse(scanner, byte);
  }
  if (expected == Expected.CommaOrEnd) {
    if (byte != COMMA) return refuse(scanner, byte);
    return accept(scanner, json, closer == OPEN_BRACE + TO_CLOSING ? Expected.Key : Expected.Value);
  }
  if (byte != QUOTE) return refuse(scanner, byte);
  json.keyMatches = json.depth == 1;
  json.matchedBytes = 0;
  return accept(scanner, json, Expected.KeyText);
}

function readRestOfWord(scanner: Scanner, json: Json): Status {
  let at = scanner.at;
  while (isInWord(load<u8>(at))) at++;
  if (at < scanner.end) json.expected = Expected.CommaOrEnd;
  return keep(scanner, at);
}

/** Compares the next bytes of a key, if it may still be the field's. */
function matchKey(json: Json, at: usize, end: usize): void {
  for (; json.keyMatches && at < end; at++) {
    const matched = json.matchedBytes++;
    json.keyMatches = matched < json.fieldBytes && load<u8>(at) == load<u8>(json.field + matched);
  }
}

/** For an escape that could not be read. One that the chunk cuts is read again with the next. */
function stopAtEscape(scanner: Scanner, spelled: Spelled): Status {
  if (spelled == Spelled.Wrongly) return Status.WrongEscape;
  scanner.carryOver();
  return Status.Done;
}

/** A string other than the field's value. */
function readKeptText(scanner: Scanner, json: Json): Status {
  const at = findSpecial(scanner.at, false);
  matchKey(json, scanner.at, at);
  keep(scanner, at);
  const byte: u32 = load<u8>(at);
  if (byte == QUOTE) {
    if (json.matchedBytes != json.fieldBytes) json.keyMatches = false;
    const isKey = json.expected == Expected.KeyText;
    return accept(scanner, json, isKey ? Expected.Colon : Expected.CommaOrEnd);
  }
  if (byte != BACKSLASH) return refuse(scanner, byte);
  const spelled = readEscape(json.escape, at, scanner.end);
  if (spelled >= Spelled.Wrongly) return stopAtEscape(scanner, spelled);
  // What lies after the text is free to write on.
  const spare = scanner.output.textAt;
  matchKey(json, spare, putCharacter(spare, json.escape.character));
  return keep(scanner, at + json.escape.byteCount);
}

function addEscaped(scanner: Scanner, escape: Escape, spelled: Spelled): void {
  const output = scanner.output;
  const extras = output.extras;
  const position = output.position();
  output.textAt = putCharacter(output.textAt, escape.character);
  if (spelled == Spelled.InAscii) {
    extras.startRun(Extra.Escaped, position);
  } else if (spelled != Spelled.Usually) {
    if (spelled == Spelled.Replaced) scanner.note(Note.Replaced, scanner.line);
    extras.endRun(position);
    extras.open(Extra.Spelling, position);
    extras.addNumber(output.position() - position);
    extras.addBytes(scanner.at, escape.byteCount);
    extras.endBytes();
  }
  scanner.at += escape.byteCount;
}

function readSymbols(scanner: Scanner, json: Json): Status {
  const output = scanner.output;
  const extras = output.extras;
  while (true) {
    const at = findSpecial(scanner.at, extras.isInRun);
    output.addUnfolded(scanner.at, at - scanner.at);
    scanner.at = at;
    const byte: u32 = load<u8>(at);
    if (byte == BACKSLASH) {
      const spelled = readEscape(json.escape, at, scanner.end);
      if (spelled >= Spelled.Wrongly) return stopAtEscape(scanner, spelled);
      addEscaped(scanner, json.escape, spelled);
      continue;
    }
    if (byte < SPACE) return refuse(scanner, byte);
    extras.endRun(output.position());
    if (byte != QUOTE) continue;
    extras.open(Extra.After, output.position());
    return accept(scanner, json, Expected.CommaOrEnd);
  }
}

export function setJson(json: Json, escape: Escape, closers: usize, field: usize): void {
  json.escape = escape;
  json.closers = closers;
  json.field = field;
}

/** Follows `startFile`. The first record has the white space before it too. */
export function startJson(scanner: Scanner, json: Json, fieldBytes: usize): void {
  json.expected = Expected.Record;
  json.fieldBytes = fieldBytes;
  scanner.output.extras.open(Extra.Before, scanner.output.position());
}

/** Reads on in the chunk, until it is used up or the wrapper is needed. */
export function parseJson(scanner: Scanner, json: Json): Status {
  let status = Status.Done;
  while (status == Status.Done && scanner.at < scanner.end) {
    if (json.expected < Expected.RestOfWord) status = readToken(scanner, json);
    else if (json.expected == Expected.RestOfWord) status = readRestOfWord(scanner, json);
    else if (json.expected == Expected.Symbols) status = readSymbols(scanner, json);
    else status = readKeptText(scanner, json);
  }
  return status;
}

/** The last line needs no line end. */
export function endJson(scanner: Scanner, json: Json): Status {
  if (json.expected != Expected.Record) return Status.OpenObject;
  return scanner.part == Part.Sequence ? endRecord(scanner) : scanner.refuse(Status.NoObject, LF);
}
