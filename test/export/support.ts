// The four formats, written from their definitions and the oracle's rows.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { naiveRows } from '../support/oracle.js';

const integer = (value, width) =>
  Array.from({ length: width }, (_, at) => Math.floor(value / 256 ** at) % 256);

/** The content of each file, by what follows the prefix in its name. */
export function expectedFiles(collection, { format, widths, terminator, inlineBwt }) {
  const rows = naiveRows(collection);
  const defaults = { egsa: [4, 4, 4], egap: [4, 4, 2], bcr: [4, 0, 1], gsufsort: [4, 4, 4] };
  const [s, o, l] = widths ? [widths.sequence, widths.offset, widths.lcp] : defaults[format];
  const end = terminator ?? { egsa: 0, egap: 0, bcr: 0x23, gsufsort: 1 }[format];
  const file = (bytesOf, head = []) => Buffer.from([head, ...rows.map(bytesOf)].flat());
  const triple = (row) => [
    ...integer(row.sequence, s),
    ...integer(row.offset, o),
    ...integer(row.lcp, l),
  ];
  const bwt = file((row) => row.bwt || end);
  const lcp = () => file((row) => integer(row.lcp, l));
  const da = () => file((row) => integer(row.sequence, s));
  if (format === 'bcr') return { '.ebwt': bwt, '.lcp': lcp(), '.da': da() };
  if (format === 'egsa') {
    const gesa = file((row) => (inlineBwt ? [...triple(row), row.bwt || end] : triple(row)));
    return { '.gesa': gesa, '.bwt': bwt };
  }
  if (format === 'gsufsort') {
    const head = [...triple({ sequence: collection.length, offset: 0, lcp: 0 }), end];
    const gesa = file((row) => [...triple(row), row.bwt || (row.sequence > 0 ? end : 0)], head);
    return { [`.${s}.${o}.${l}.1.gesa`]: gesa };
  }
  const starts = [0];
  for (const text of collection) starts.push(starts.at(-1) + text.length + 1);
  return {
    '.bwt': bwt,
    [`.${l}.lcp`]: lcp(),
    [`.${s}.da`]: da(),
    [`.${o}.sa`]: file((row) => integer(starts[row.sequence] + row.offset, o)),
    '.docs': Buffer.from(integer(collection.length, 8)),
  };
}

/** Every file of a folder in hexadecimal, by its name without `prefix`. */
export function filesIn(folder, prefix = '') {
  const entry = (name) => [name.replace(prefix, ''), readFileSync(join(folder, name))];
  return inHex(Object.fromEntries(readdirSync(folder).map(entry)));
}

export function inHex(files) {
  const entry = ([name, bytes]) => [name, Buffer.from(bytes).toString('hex')];
  return Object.fromEntries(Object.entries(files).map(entry));
}
