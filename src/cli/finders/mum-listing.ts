/** Prints maximal unique matches in each format, and draws them in the same pass. */
import { writeFile } from 'node:fs/promises';
import { EgsaError, ioError } from '../../../core/errors.js';
import { checkOutputFile, writeOutputFile } from '../../../core/files/output-file.js';
import { map, type Paced } from '../../../core/paced.js';
import { asMumemto, asMummer, mumemtoLengths } from '../../finders/mums/formats.js';
import type { Match } from '../../finders/mums/match.js';
import { searchMums, type MumOptions } from '../../finders/mums/mums.js';
import { STRANDS } from '../../print/bed.js';
import { Table } from '../../print/table.js';
import { MumPlot } from '../../report/mums/mum-plot.js';
import type { Context } from '../../scan/context.js';
import { indexPaths } from '../../store/collection-files.js';
import { outliveReader } from '../shared/exit.js';
import type { FinderFlags } from './options.js';
import { listAsBed } from './run.js';

const FORMATS = { mummer: asMummer, mumemto: asMumemto };

export interface MumsFlags extends FinderFlags, MumOptions {
  bed?: boolean;
  format?: keyof typeof FORMATS;
  lengths?: string;
  plot?: string;
}

/** Returns the number of matches. */
export function* listMums(context: Context, options: MumsFlags): Paced<Buffer, number> {
  const { bed, format, lengths, plot: output } = options;
  if (lengths !== undefined) {
    const keep = Object.values(indexPaths(context.store.folder));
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
  if (format) yield* FORMATS[format](context, { genomes, matches });
  else if (bed) yield* listAsBed(context, matches, 'mum', (match, at) => match.occurrence(at));
  else yield* listAsTable(context, matches);
  if (plot) writeOutputFile(output!, plot.draw());
  return count;
}

/** Writes the file of `--lengths`, if that was given. */
export async function writeLengths(folder: string, options: MumsFlags): Promise<void> {
  const { lengths: path } = options;
  if (path === undefined) return;
  try {
    await writeFile(path, mumemtoLengths({ folder }, options));
  } catch (error) {
    throw error instanceof EgsaError ? error : ioError('write', path, error);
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
