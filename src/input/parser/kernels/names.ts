/** The name and the description in a header, and the name's repetition on the `+` line of FASTQ. */
import { Extra } from '../../../store/kernels/constants';
import {
  CR,
  ESCAPE,
  LF,
  SPACE,
  findLineEnd,
  findUnprintable,
  isBlank,
  isWhiteSpace,
} from './bytes';
import { KEPT_NAME_BYTES, Note, Status } from './constants';
import { endHeader } from './fields';
import { Field, Scanner } from './scanner';

export function skipToName(scanner: Scanner): Status {
  while (isBlank(load<u8>(scanner.at))) scanner.at++;
  return scanner.at == scanner.end ? Status.Done : scanner.enter(Field.Name);
}

/** Whether the UTF-8 of one of Unicode's spaces starts with a byte. */
function mayOpenSpace(byte: u32): bool {
  return byte == 0xc2 || byte - 0xe1 < 3 || byte == 0xef;
}

/** The spaces that JavaScript's `\s` has beyond ASCII, as their UTF-8 bytes. */
function isWideSpace(bytes: u32): bool {
  if (bytes - 0xe28080 <= 0x0a || bytes - 0xe280a8 < 2) return true;
  if (bytes == 0xc2a0 || bytes == 0xe19a80 || bytes == 0xe280af) return true;
  return bytes == 0xe2819f || bytes == 0xe38080 || bytes == 0xefbbbf;
}

/** It starts with the white space that ends the name. */
function startDescription(scanner: Scanner): Status {
  scanner.output.extras.open(Extra.Description, scanner.output.forwardStart);
  return scanner.enter(Field.Description);
}

export function readDescription(scanner: Scanner): Status {
  const extras = scanner.output.extras;
  const start = scanner.at;
  scanner.at = inline.always(findLineEnd(start));
  extras.addBytes(start, scanner.at - start);
  if (load<u8>(scanner.at) == 0) return scanner.stopAtZero();
  extras.endBytes();
  return endHeader(scanner);
}

export function readName(scanner: Scanner): Status {
  const start = scanner.at;
  let at = inline.always(findUnprintable(start));
  let byte: u32 = load<u8>(at);
  while (byte != LF && byte != 0 && !isWhiteSpace(byte) && !mayOpenSpace(byte)) {
    if (byte == ESCAPE) scanner.note(Note.ColourInName, scanner.line);
    at = findUnprintable(at + 1);
    byte = load<u8>(at);
  }
  scanner.addToName(start, at - start);
  scanner.at = at;
  if (byte == LF) return endHeader(scanner);
  if (byte == 0) return scanner.stopAtZero();
  if (byte == CR) return scanner.enter(Field.LineStart);
  if (byte <= SPACE) return startDescription(scanner);
  scanner.held = byte;
  scanner.at++;
  return scanner.enter(Field.WideCharacter);
}

/** Holds back the bytes of a character until it is known whether that is a space. */
export function readWideCharacter(scanner: Scanner): Status {
  const byte: u32 = load<u8>(scanner.at);
  if ((byte & 0xc0) == 0x80) {
    scanner.at++;
    scanner.held = (scanner.held << 8) | byte;
    if (scanner.held >> 8 != 0xc2 && scanner.held <= 0xffff) return Status.Done;
  }
  const isSpace = isWideSpace(scanner.held);
  if (isSpace && scanner.nameLength == 0) return scanner.enter(Field.NameStart);
  const unusedBits = clz(scanner.held) & ~7;
  scanner.held = bswap<u32>(scanner.held << unusedBits);
  const held = changetype<usize>(scanner) + offsetof<Scanner>('held');
  const byteCount = 4 - unusedBits / 8;
  if (isSpace) {
    startDescription(scanner);
    scanner.output.extras.addBytes(held, byteCount);
    return Status.Done;
  }
  scanner.addToName(held, byteCount);
  return scanner.enter(Field.Name);
}

/** A `+` line is bare, or has the name of its record. The start of a long name is enough. */
export function readRepeatedName(scanner: Scanner): Status {
  const name = scanner.keptName;
  const kept = <usize>min<u64>(scanner.nameLength, KEPT_NAME_BYTES);
  let matched = scanner.matchedBytes;
  let at = scanner.at;
  if (matched == 0) while (isBlank(load<u8>(at))) at++;
  for (; matched + 8 <= kept && load<u64>(at) == load<u64>(name + matched); at += 8) matched += 8;
  for (; matched < kept && load<u8>(at) == load<u8>(name + matched); at++) matched++;
  scanner.at = at;
  scanner.matchedBytes = matched;
  if (at == scanner.end) return Status.Done;
  const endsWord = load<i8>(at) <= <i32>SPACE;
  const isSame = matched == kept && (endsWord || scanner.nameLength > kept);
  if (!isSame && !(matched == 0 && endsWord)) scanner.note(Note.OtherName, scanner.line);
  return scanner.enter(Field.Ignored);
}
