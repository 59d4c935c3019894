import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { build, extract, mask } from '../../src/index.js';
import { collect, opened } from '../finders/support.js';
import { scratchFolder } from '../support/scratch.js';

/** A new folder with these files. Returns the path of any name in it. */
export function folderOf(files) {
  const folder = scratchFolder();
  const pathOf = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(pathOf(name)), { recursive: true });
    fs.writeFileSync(pathOf(name), content);
  }
  return pathOf;
}

export async function indexOf(input, options = {}) {
  const output = join(scratchFolder(), 'index');
  await build({ input, output, memory: '128M', threads: 1, ...options });
  return output;
}

/** The index of files with these names and contents. */
export const indexOfFiles = (files, options) =>
  indexOf(Object.keys(files).map(folderOf(files)), options);

const printer =
  (print) =>
  async (folder, options = {}) =>
    Buffer.concat(
      await collect(print(await opened(folder), { memory: '128M', ...options })),
    ).toString();

export const [extracted, masked] = [printer(extract), printer(mask)];

/** The warnings that an action gives, without the folders of files. */
export async function warningsOf(action) {
  const warnings = [];
  await action({ onWarning: (text) => warnings.push(text.replace(/\S*egsa-test[^/\s]*\//g, '')) });
  return warnings;
}
