/**
 * The canonical inverse Lyndon factorization. An inverse Lyndon word is greater than each of its
 * proper suffixes; each factor is one, and is smaller than the next without being a prefix of it.
 *
 * Let xb be the text's shortest prefix that is not such a word, r the shortest border of x that is
 * followed in x by a symbol below b, and the *piece* p be x without its trailing r. If the text
 * after p has the factors m1, m2, ..., the whole has p, m1, m2, ... when m1 is longer than r, and
 * p·m1, m2, ... otherwise. Only r is read again, and it is no longer than p: the time is linear.
 */
import { Slots } from '../../../../core/kernels/slots';
import { BARRIER } from '../../kernels/groups';

/** Marks each factor but the first with a barrier at its start. `borders` has `length + 1` slots. */
export function factorize<Code>(
  text: Slots<Code>,
  length: i32,
  marks: Slots<i32>,
  borders: Slots<i32>,
): void {
  // At first a piece's end holds the length of its r, plus 1.
  marks.clear(length);
  for (let start = 0; ;) {
    const word = text.from(start);
    const wordLength = longestInverseLyndonPrefix<Code>(word, length - start, borders);
    if (start + wordLength == length) break;
    const border = shortestLowerBorder<Code>(word, wordLength, borders);
    start += wordLength - border;
    marks[start] = border + 1;
  }
  for (let position = length - 1, factorEnd = length; position > 0; position--) {
    if (marks[position] == 0) continue;
    const startsFactor = factorEnd - position >= marks[position];
    marks[position] = startsFactor ? BARRIER : 0;
    if (startsFactor) factorEnd = position;
  }
}

/** A terminator is below every symbol, and below later terminators. */
function isBelow<Code>(earlier: Code, later: Code): bool {
  return earlier < later || earlier == 0;
}

/** Duval's scan for the inverse order. Notes the longest border of each prefix, by its length. */
function longestInverseLyndonPrefix<Code>(word: Slots<Code>, limit: i32, borders: Slots<i32>): i32 {
  let length = 1;
  for (let border = 0; length < limit; length++) {
    borders[length] = border;
    if (isBelow<Code>(word[border], word[length])) break;
    border = select<i32>(border + 1, 0, word[border] == word[length]);
  }
  return length;
}

function shortestLowerBorder<Code>(word: Slots<Code>, length: i32, borders: Slots<i32>): i32 {
  let shortest = borders[length];
  for (let border = shortest; border > 0;) {
    border = borders[border];
    if (isBelow<Code>(word[border], word[length])) shortest = border;
  }
  return shortest;
}
