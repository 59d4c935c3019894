/** Two programs that use the package as a user would: the finder of docs/architecture.md, and a bare scan. */
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const BARE_SCAN = `import { openIndex } from 'egsa';

const index = await openIndex(process.argv[2]);
let longest = 0;
for await (const { rowCount, lcp } of index.rows()) {
  for (let at = 0; at < rowCount; at++) longest = Math.max(longest, lcp[at]);
}
console.log(longest);
index.close();
`;

/** Writes them into a folder, and returns their paths. Each takes the folder of an index. */
export function writePrograms(folder: string): { bareScan: string; finder: string } {
  const page = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
  const [, finderCode] = /^```js\n([^]*?)^```/m.exec(page)!;
  const [bareScan, finder] = [join(folder, 'bare-scan.mjs'), join(folder, 'finder.mjs')];
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/egsa'), 'junction');
  writeFileSync(bareScan, BARE_SCAN);
  writeFileSync(finder, finderCode);
  return { bareScan, finder };
}
