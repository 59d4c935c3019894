/** Spells a stretch of a compact index's text. It traps where the files contradict each other. */
import { create } from '../../../../core/kernels/memory';
import { PHRASE_START_BYTES, PLACE_BYTES } from '../../../../phrases/kernels/constants';
import { Part } from './constants';
import { Pages, Pass, createPass, readPart } from './pages';

export { createPages } from './pages';

/** A shorter read is likely to be at random, and would not use the rest of a page. */
const LEAST_PASS_SYMBOLS = 1024;

@unmanaged
class Speller {
  symbols: Pass;
  starts: Pass;
  places: Pages;
  parse: Pages;
  textLength: i64;
  spacing: i64;
  windowLength: i64;
}

export function createSpeller(
  symbols: Pages,
  starts: Pages,
  places: Pages,
  parse: Pages,
  textLength: f64,
  spacing: f64,
  windowLength: i32,
): Speller {
  const speller = create<Speller>();
  speller.symbols = createPass(symbols);
  speller.starts = createPass(starts);
  speller.places = places;
  speller.parse = parse;
  speller.textLength = <i64>textLength;
  speller.spacing = <i64>spacing;
  speller.windowLength = windowLength;
  return speller;
}

/**
 * It may write 63 bytes too many. It checks each place that it passes, and one at its end, where the next
 * read begins. So a pass over the text proves every read of it.
 */
export function spell(speller: Speller, firstPosition: f64, count: i32, target: usize): void {
  const spacing = speller.spacing;
  const isPass = count >= LEAST_PASS_SYMBOLS;
  const first = <i64>firstPosition;
  const end = first + count;
  const placesEnd = min(end + 1, speller.textLength);
  let place = first / spacing;
  let index = <i64>load<u32>(speller.places.at(PLACE_BYTES * place));
  let position = place * spacing - load<u32>(speller.places.at(PLACE_BYTES * place), 4);

  for (; position < end; index++) {
    if (index * sizeof<i32>() >= speller.parse.byteCount) unreachable();
    const occurrence = load<i32>(speller.parse.at(index * sizeof<i32>()));
    const startAt = <i64>(occurrence & i32.MAX_VALUE) * PHRASE_START_BYTES;
    const starts = isPass ? speller.starts.cacheFor(startAt) : speller.starts.pages;
    if (startAt + PHRASE_START_BYTES >= starts.byteCount) unreachable();
    const start = load<u64>(starts.at(startAt));
    const nextStart = load<u64>(starts.at(startAt + PHRASE_START_BYTES));
    if (start >= nextStart || nextStart > <u64>speller.symbols.pages.byteCount) unreachable();
    // A final occurrence is negative, and has its terminator. Another leaves its last window to the next.
    const span = <i64>(nextStart - start) - (occurrence < 0 ? 0 : speller.windowLength + 1);
    if (span <= 0) unreachable();

    const from = max(first, position);
    const length = min(end, position + span) - from;
    if (length > 0) {
      const source = <i64>start + from - position;
      copySymbols(speller.symbols, source, <i32>length, target + <i32>(from - first), isPass);
    }
    for (; place * spacing < min(position + span, placesEnd); place++) {
      checkPlace(speller.places, place, index, place * spacing - position);
    }
    position += span;
  }
  if (place * spacing < placesEnd) checkPlace(speller.places, place, index, 0);
}

function copySymbols(symbols: Pass, source: i64, count: i32, target: usize, isPass: bool): void {
  const pages = symbols.cacheFor(source);
  if (isPass && count <= pages.pageBytes) pages.copy(source, count, target);
  else readPart(Part.Symbols, <f64>source, count, target);
}

function checkPlace(places: Pages, place: i64, index: i64, offset: i64): void {
  const address = places.at(PLACE_BYTES * place);
  if (<i64>load<u32>(address) != index || <i64>load<u32>(address, 4) != offset) unreachable();
}
