/** Files that list the inputs, one a line, as k-mer counters take them. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { KIB } from '../../../core/sizes.js';
import { hasSequenceEnding } from './endings.js';
import { STANDARD_INPUT, displayName, inspect, pathsOf } from './listing.js';
import type { Input, WithInput } from './options.js';

/** So many lines of a file tell whether it is a list. */
const SAMPLE_LINES = 5;

/** By the first two bytes. */
const ENCODINGS: Record<string, string | undefined> = { fffe: 'utf-16le', feff: 'utf-16be' };

/**
 * The lines of a file in UTF-8, or in UTF-16 with a byte-order mark, as PowerShell writes. They come one
 * by one, so that a large file that is no list fails at its first.
 */
function* linesOf(list: string): Generator<string, void> {
  const fd = list === STANDARD_INPUT ? 0 : inspect(list, () => fs.openSync(list, 'r'));
  const buffer = Buffer.alloc(64 * KIB);
  let decoder: TextDecoder | undefined;
  let rest = '';
  try {
    for (let count; (count = inspect(list, () => fs.readSync(fd, buffer))) > 0;) {
      decoder ??= new TextDecoder(ENCODINGS[buffer.toString('hex', 0, 2)] ?? 'utf-8');
      // A carriage return at the end may be half of a line end.
      const lines = (rest + decoder.decode(buffer.subarray(0, count), { stream: true })).split(
        /\r?\n|\r(?!$)/,
      );
      rest = lines.at(-1)!.length < buffer.length ? lines.pop()! : '';
      yield* lines;
    }
    yield rest;
  } finally {
    if (list !== STANDARD_INPUT) fs.closeSync(fd);
  }
}

function readList(list: string): string[] {
  const label = displayName(list);
  const paths: string[] = [];
  let number = 0;
  for (const line of linesOf(list)) {
    number++;
    const bare = line.trim().replace(/^"(.*)"$/, '$1');
    // A line means what it says if there is such a file, whatever blanks, quotes or `#` it has.
    const path = [line, bare].find((path) => fs.existsSync(path));
    if (path !== undefined) {
      paths.push(path === STANDARD_INPUT ? `./${path}` : path);
    } else if (line.includes('\0')) {
      throw new EgsaError('input', `${label} is not plain text; --files-from takes a path a line`);
    } else if (bare !== '' && !bare.startsWith('#')) {
      const isBeside = fs.existsSync(join(dirname(list), bare));
      const hint = isBeside ? "; paths start from the current folder, not from the list's" : '';
      const name = displayName(bare.slice(0, 300));
      throw new EgsaError('input', `${label}, line ${number}: there is no file ${name}${hint}`);
    }
  }
  if (paths.length === 0) throw new EgsaError('input', `${label} lists no files`);
  return paths;
}

/** The options with the paths of `filesFrom` after the other inputs. It is read once, so it may be a pipe. */
export function withListedFiles<Options extends { input?: Input; filesFrom?: string }>(
  options: Options,
): WithInput<Options> {
  const { input = [], filesFrom } = options;
  if (filesFrom === undefined) return options as WithInput<Options>;
  const given = Array.isArray(input) && input.length === 0 ? [] : pathsOf(input);
  if (!given || typeof filesFrom !== 'string') {
    throw new EgsaError('usage', 'filesFrom is a path, and goes only with inputs that are paths');
  }
  if (filesFrom === STANDARD_INPUT && given.includes(STANDARD_INPUT)) {
    throw new EgsaError('usage', 'standard input (-) can be read only once');
  }
  return { ...options, input: [...given, ...readList(filesFrom)], filesFrom: undefined };
}

/** Whether the first lines of a file's start are each the name of a file. */
export function listsFiles(sample: string): boolean {
  const lines = Buffer.from(sample.slice(0, 4 * KIB), 'latin1')
    .toString()
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .slice(0, SAMPLE_LINES);
  const isFile = (line: string): boolean =>
    (hasSequenceEnding(line) && !/\s/.test(line)) ||
    (fs.existsSync(line) && fs.statSync(line).isFile());
  return lines.length > 0 && lines.every(isFile);
}
