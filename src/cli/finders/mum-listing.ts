/** Prints maximal unique matches in each format, and draws them in the same pass. */
import { EgsaError } from '../../../core/errors.js';
import { OutputFile, checkOutputFile, writeOutputFile } from '../../../core/files/output-file.js';
import { map, type Paced } from '../../../core/paced.js';
import {
  asMumemto,
  asMummer,
  mumemtoLengths,
  type MummerOptions,
} from '../../finders/mums/formats.js';
import type { Match } from '../../finders/mums/match.js';
import { searchMums } from '../../finders/mums/mums.js';
import { filesOfIndex } from '../../input/sources/kept-files.js';
import { STRANDS } from '../../print/bed.js';
import { Table } from '../../print/table.js';
import { MumPlot } from '../../report/mums/mum-plot.js';
import type { Context } from '../../scan/context.js';
import { outliveReader } from '../shared/exit.js';
import type { FinderFlags } from './options.js';
import { listAsBed } from './run.js';

export interface MumsFlags extends FinderFlags, MummerOptions {
  outputFormat: 'tsv' | 'bed' | 'mummer' | 'mumemto';
  lengths?: string;
  plot?: string;
}

/** Returns the number of matches. */
export function* listMums(context: Context, options: MumsFlags): Paced<Buffer, number> {
  const { outputFormat: format, lengths, plot: output } = options;
  if (options.names && format !== 'mummer') {
    throw new EgsaError('usage', "--names is for MUMmer's format; add --output-format mummer");
  }
  if (lengths !== undefined) {
    const keep = filesOfIndex(context.store.folder);
    checkOutputFile(lengths, { keep: output ? [...keep, output] : keep });
  }
  const search = searchMums(context, options);
  const { genomes } = search;
  const plot =
    output === undefined ? undefined : new MumPlot(context, genomes, { ...options, output });
  let count = 0;
  const matches = map(search.matches, (match) => {
    count++;
    plot?.add(match);
    return match;
  });
  if (plot || lengths) outliveReader();
  if (format === 'mummer') yield* asMummer(context, { genomes, matches }, options);
  else if (format === 'mumemto') yield* asMumemto(context, { genomes, matches });
  else if (format === 'tsv') yield* listAsTable(context, matches);
  else yield* listAsBed(context, matches, 'mum', (match, at) => match.occurrence(at));
  if (plot) writeOutputFile(output!, plot.draw());
  return count;
}

/** Writes the file of `--lengths`, if that was given. */
export async function writeLengths(folder: string, options: MumsFlags): Promise<void> {
  const { lengths: path } = options;
  if (path === undefined) return;
  const file = new OutputFile(path);
  try {
    for await (const chunk of mumemtoLengths({ folder }, options)) file.append(chunk);
    file.complete();
  } finally {
    file.discard();
  }
}

function listAsTable({ sequences }: Context, matches: Paced<Match>): Paced<Buffer, number> {
  const table = new Table(['length', 'names', 'starts', 'strands']);
  const lists = [
    (match: Match, at: number) => table.listedText(sequences.name(match.sequence(at))),
    (match: Match, at: number) => table.integer(match.start(at)),
    (match: Match, at: number) => table.symbol(STRANDS[match.strand(at)]),
  ];
  return table.list(matches, function* (match) {
    table.integer(match.length);
    for (const addItem of lists) {
      for (let at = 0; at < match.count; at++) {
        if (at > 0 && table.continueList()) yield;
        addItem(match, at);
      }
    }
    if (table.endRow()) yield;
  });
}
