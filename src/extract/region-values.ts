/** Strands and coordinates, as the programs that write region tables spell them. A character is a byte. */

/** As in column 6 of BED, or empty if there is none. */
export const STRANDS = ['', '+', '-', '.'];

/** R has `*` for no strand, Ensembl has numbers, and a spreadsheet may make a dash of the minus. */
export const OTHER_STRANDS = new Map([
  ['*', '.'],
  ['1', '+'],
  ['+1', '+'],
  ['-1', '-'],
  ['\xe2\x88\x92', '-'],
  ['\xe2\x80\x93', '-'],
]);

const MAX_DIGITS = 15;
const ZERO = 0x30;

/** Commas, or a space: plain, no-break or narrow. */
const THOUSANDS = /^[1-9]\d{0,2}(,| |\xc2\xa0|\xe2\x80\xaf)\d{3}(\1\d{3}){0,3}$/;

/** Nearly every coordinate is plain digits, and a loop reads those faster than a pattern does. */
function readDigits(cell: string): number {
  let value = cell.length > 0 && cell.length <= MAX_DIGITS ? 0 : NaN;
  for (let at = 0; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = 10 * value + digit;
  }
  return value;
}

/** NaN unless a cell is a whole number beyond doubt. `hasCommas`: the file is known to put them between thousands. */
export function readCoordinate(cell = '', hasCommas = false): number {
  const plain = readDigits(cell);
  if (plain >= 0) return plain;
  // That is one with three decimals, or a thousand.
  if (/^[1-9]\d{0,2}[.,]000$/.test(cell) && !(hasCommas && cell.includes(','))) return NaN;
  if (THOUSANDS.test(cell)) return Number(cell.replace(/\D/g, ''));
  // pandas writes 10.0 for 10. awk and spreadsheets round when they write an exponent, so all digits must be there.
  const [match, decimals = '', exponent = '0'] =
    /^\d{1,15}(?:\.(\d+))?(?:e\+?(\d+))?$/i.exec(cell) ?? [];
  const isExact =
    match && decimals.length >= Number(exponent) && /^0*$/.test(decimals.slice(Number(exponent)));
  return isExact && Number.isSafeInteger(Number(cell)) ? Number(cell) : NaN;
}
