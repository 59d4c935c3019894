/**
 * Lines that have blanks where a sheet has tabs. Blanks also part a sequence into *groups*, as in
 * `ACG TAC`, so a line stays whole unless the words around its sequence cannot be part of it.
 */
import { hasBases, isSequence, isSurelyDna } from './columns.js';

/** Groups are no longer, so two longer words are a pair of primers. */
const MAX_GROUP_SYMBOLS = 10;

/** The cells of a line, or the line alone. */
export function splitAtBlanks(line: string, isDna: boolean): string[] {
  const words = line.split(/ +/);
  if (words.length === 1 || (isDna && words.some(isMistyped))) return [line];
  const cells: { text: string; isSequence: boolean }[] = [];
  for (const [at, word] of words.entries()) {
    const isGroup = isSequence(word, isDna) && !(isDna && isLabel(word, at, words));
    const isPair = isDna && Math.min(word.length, words[at - 1]?.length) > MAX_GROUP_SYMBOLS;
    const last = cells.at(-1);
    if (last?.isSequence === isGroup && !(isGroup && isPair)) last.text += ` ${word}`;
    else cells.push({ text: word, isSequence: isGroup });
  }
  const sequences = cells.filter((cell) => cell.isSequence).map(({ text }) => text);
  const isClear = sequences.length > 1 ? isDna && sequences.every(isSurelyDna) : sequences.length;
  return isClear ? cells.map(({ text }) => text) : [line];
}

/** Whether a word of nucleotide codes is a name, or a part of one. */
function isLabel(word: string, at: number, words: string[]): boolean {
  const [before = '', after = ''] = [words[at - 1], words[at + 1]];
  // `GATTACA cat`. A tail in the other case would be longer.
  if (words.length === 2 && hasBases(before)) return /^[A-Z]+ [a-z]{1,4}$/.test(words.join(' '));
  // `GATTACA my probe`.
  const isWord = /^[a-z]+$/.test(word) && !/[acgtu]/.test(word);
  if (isWord && /^[a-z]/.test(after) && !isSequence(after, true)) return true;
  if (hasBases(word) || isSequence(before, true)) return false;
  // `my probe GATTACA` and `primer A GATTACA`.
  if (!isSequence(after, true)) return words.some(hasBases);
  return at > 0 && word.length < 3 && hasBases(after);
}

/** Whether a word that is no sequence looks like a group of one, with a slip of the finger. */
function isMistyped(word: string, at: number, words: string[]): boolean {
  if (isSequence(word, true)) return false;
  const before = words[at - 1] ?? '';
  const bases = word.match(/[a-z]/.test(before) ? /[acgtu]/g : /[ACGTU]/g) ?? [];
  const followsGroup = isSequence(before, true) && word.length <= before.length;
  return hasBases(word) || (followsGroup && !/\d/.test(word) && bases.length >= 0.6 * word.length);
}
