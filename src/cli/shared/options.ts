/** Options, value parsers and help text that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Widths } from '../../../core/rows.js';

/** What `optsWithGlobals()` adds to every command's own options. */
export interface GlobalFlags {
  quiet?: boolean;
}

export const INDEX_ARGUMENT = ['<dir>', 'the folder of an index'] as const;

export const MEMORY_OPTION = [
  '-m, --memory <size>',
  'cap on the peak memory of the whole process, such as 256M or 1.5GiB; least 128M ' +
    '(default: half of what the machine or its cgroup allows, up to 4G)',
] as const;

export const LINE_WIDTH_OPTION = [
  '--line-width <n>',
  'wrap FASTA at n symbols (default: a sequence on one line)',
  wholeNumber(0),
] as const;

/** A second name for `first`, which has the same choices and sets the same value. Help leaves it out. */
export class SecondName extends Option {
  constructor(
    flags: string,
    private readonly first: Option,
  ) {
    super(flags);
    if (first.argChoices) this.choices(first.argChoices);
    this.hideHelp();
  }

  override attributeName(): string {
    return this.first.attributeName();
  }
}

/** A parser of whole numbers from `least` up. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} up.`);
  };
}

/** The parser of an option that can be given several times. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function parseWidths(text: string): Widths | 'auto' {
  if (text === 'auto') return text;
  if (!/^[1-8],[1-8],[1-8]$/.test(text)) {
    throw new InvalidArgumentError('It must be auto, or three widths from 1 to 8, such as 4,4,2.');
  }
  const [sequence, offset, lcp] = text.split(',').map(Number);
  return { sequence, offset, lcp };
}

export function parseTerminator(text: string): number | string {
  return /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : text;
}

/** Splits at spaces outside quotes, as a shell does, and expands nothing. */
export function parseWords(text: string, earlier: string[] = []): string[] {
  const word = /(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs;
  if (text.replace(word, '').trim() !== '')
    throw new InvalidArgumentError('A quote is not closed.');
  const unquote = (_: string, escaped?: string, single?: string, double = ''): string =>
    escaped ?? single ?? double.replace(/\\(["\\$`])/g, '$1');
  const quoted = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs;
  return [...earlier, ...(text.match(word) ?? []).map((one) => one.replace(quoted, unquote))];
}

/** Adds the options of `InputOptions`. */
export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--format <name>', 'fasta, fastq, text or jsonl (default: from the content)')
    .option('--field <name>', 'the string of each line of jsonl that is indexed (default: text)')
    .option('--keep-case', 'do not upper-case FASTA and FASTQ; text never is')
    .option('--both-strands', 'sequence i becomes 2i, and its reverse complement 2i+1')
    .option('--max-sequences <k>', 'read only the first k sequences (default: all)', wholeNumber(1))
    .option('-r, --recursive', "read a folder's subfolders too, in name order")
    .option('--include <glob>', 'read only those files of a folder; can be repeated', repeatable)
    .option('--qualify-names', 'names become FILE#NAME, for files that share names');
}

/** Adds the options of `Resources`, in a group that stays open for more. */
export function addResourceOptions(command: Command): Command {
  return command
    .optionsGroup('Resources:')
    .option(...MEMORY_OPTION)
    .option('-t, --threads <n>', 'threads to use (default: the cores available)', wholeNumber(1));
}

/** For a command that scans the rows on one thread. */
export function scanThreadsOption(use = 'on a compact index'): Option {
  const description = `threads to use ${use} (default: the cores available)`;
  return new Option('-t, --threads <n>', description).argParser(wholeNumber(1));
}

export function examples(...commands: string[]): string {
  return ['', 'Examples:', ...commands.map((command) => `  ${command}`)].join('\n');
}
