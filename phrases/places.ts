/** The last two sections of a compact index's tables, by which any stretch of its text is found in the dictionary. */
import type { FileWriter } from '../core/files/file-writer.js';
import { PHRASE_BYTES, PLACE_BYTES } from './kernels/constants.js';
import { OCCURRENCE_BYTES, type Parse } from './sizes.js';
import { writeUint64 } from './tables-file.js';

/** Where a `Phrase` has its length. */
const LENGTH_AT = 8;

/** An occurrence, read as an int32, is negative if it is final. The other bits are its phrase. */
function phraseOf(occurrence: number): number {
  return occurrence & 0x7fffffff;
}

/** The positions of the text that are an occurrence's own: up to its last window, or with its terminator. */
function spanOf(occurrence: number, phraseLength: number, windowLength: number): number {
  return occurrence < 0 ? phraseLength + 1 : phraseLength - windowLength;
}

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

export function appendPlaces(
  writer: FileWriter,
  { phraseCount, occurrenceCount, windowLength, spacing }: Parse,
  phraseBytes: Uint8Array,
  parseBytes: Uint8Array,
): void {
  const item = new Uint8Array(PLACE_BYTES);
  const [fields, phrases, parse] = [item, phraseBytes, parseBytes].map(viewOf);
  const lengthOf = (phrase: number): number =>
    phrases.getUint32(PHRASE_BYTES * phrase + LENGTH_AT, true);

  for (let phrase = 0, start = 0; phrase <= phraseCount; phrase++) {
    writeUint64(fields, 0, start);
    writer.append(item);
    if (phrase < phraseCount) start += lengthOf(phrase) + 1;
  }
  // `offset` is that of the next place, from the start of the occurrence.
  for (let index = 0, offset = 0; index < occurrenceCount; index++) {
    const occurrence = parse.getInt32(OCCURRENCE_BYTES * index, true);
    const span = spanOf(occurrence, lengthOf(phraseOf(occurrence)), windowLength);
    for (; offset < span; offset += spacing) {
      fields.setUint32(0, index, true);
      fields.setUint32(4, offset, true);
      writer.append(item);
    }
    offset -= span;
  }
}
