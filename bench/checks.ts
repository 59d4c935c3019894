/** Checks of the tools' outputs. They run outside the timing, and throw on a wrong one. */
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { withFile } from '../core/files/files.js';
import { MIB } from '../core/sizes.js';
import { type Input, loadJoined } from './kinds/fasta.js';
import { Random } from './kinds/random.js';

export function requireEqual(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected) throw new Error(`${what} is ${actual}, not ${expected}`);
}

/** The SHA-256 of rows, which must be as many as the input has, at whatever width. */
async function hashRows(rows: Readable, input: Input): Promise<string> {
  const hash = createHash('sha256');
  let byteCount = 0;
  for await (const bytes of rows as AsyncIterable<Buffer>) {
    hash.update(bytes);
    byteCount += bytes.length;
  }
  if (byteCount === 0 || byteCount % input.rows !== 0) {
    throw new Error(`${byteCount} bytes cannot be ${input.rows} rows`);
  }
  return hash.digest('hex');
}

export function hashRowFile(path: string, input: Input): Promise<string> {
  return hashRows(createReadStream(path, { highWaterMark: MIB }), input);
}

/** The same for the rows that a shell command prints. */
export async function hashPrintedRows(command: string, cwd: string, input: Input): Promise<string> {
  const child = spawn(command, { cwd, shell: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const [sha256, [code]] = await Promise.all([hashRows(child.stdout, input), once(child, 'close')]);
  requireEqual('the exit code of --rows', code, 0);
  return sha256;
}

/** In GenomeTools' order. Any other symbol sorts after these and matches nothing. */
const GT_ALPHABETS = { dna: 'ACGT', protein: 'LVIFKREDAGSTNQYWPHMC' };
const GT_WILDCARD = 255;
const GT_LCP_CAP = 255;
const GT_SAMPLES = 20_000;

/**
 * GenomeTools orders terminators and wildcards its own way, so its rows have another hash. This
 * checks the number of rows, then the order and the LCP (to 255 symbols) of sampled neighbours.
 */
export function checkGenomeTools(prefix: string, input: Input): void {
  const suffixBytes =
    Number(/integersize=(\d+)/.exec(readFileSync(`${prefix}.prj`, 'utf8'))?.[1]) / 8;
  requireEqual('the size of .suf', statSync(`${prefix}.suf`).size, suffixBytes * input.rows);
  requireEqual('the size of .lcp', statSync(`${prefix}.lcp`).size, input.rows);
  requireEqual('the size of .bwt', statSync(`${prefix}.bwt`).size, input.rows);

  const text = loadJoined(input.path);
  const ranks = new Uint8Array(256).fill(GT_WILDCARD);
  Buffer.from(GT_ALPHABETS[input.alphabet]).forEach((symbol, rank) => (ranks[symbol] = rank));
  if (input.alphabet === 'dna') ranks['U'.charCodeAt(0)] = ranks['T'.charCodeAt(0)];

  const checkNeighbours = (row: number, above: number, own: number, storedLcp: number): void => {
    const rankAt = (position: number): number => ranks[text[position]];
    let lcp = 0;
    for (; lcp < GT_LCP_CAP && rankAt(own + lcp) !== GT_WILDCARD; lcp++) {
      if (rankAt(own + lcp) !== rankAt(above + lcp)) break;
    }
    const ordered = lcp === GT_LCP_CAP || rankAt(above + lcp) <= rankAt(own + lcp);
    if (above === own || !ordered) throw new Error(`row ${row} is out of order`);
    requireEqual(`the LCP of row ${row}`, storedLcp, lcp);
  };

  const random = new Random(1);
  const [pair, lcp] = [Buffer.alloc(2 * suffixBytes), Buffer.alloc(1)];
  const positionAt = (start: number): number => pair.readUIntLE(start, Math.min(6, suffixBytes));
  withFile(`${prefix}.suf`, 'r', (suffixes) =>
    withFile(`${prefix}.lcp`, 'r', (lcps) => {
      for (let sample = 0; sample < GT_SAMPLES; sample++) {
        const row = 1 + random.below(input.rows - 1);
        suffixes.readUpTo(pair, (row - 1) * suffixBytes);
        lcps.readUpTo(lcp, row);
        checkNeighbours(row, positionAt(0), positionAt(suffixBytes), lcp[0]);
      }
    }),
  );
}
