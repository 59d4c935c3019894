/** Prints maximal unique matches in each format, and draws them in the same pass. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EgsaError, ioError } from '../../../core/errors.js';
import { checkOutputFile } from '../../../core/files/output-file.js';
import type { Control } from '../../../core/progress.js';
import { asMumemto, asMummer, mumemtoLengths } from '../../finders/mums/formats.js';
import type { Match } from '../../finders/mums/match.js';
import { scanMums, watched, type MumOptions, type Presenter } from '../../finders/mums/mums.js';
import { MumPlot } from '../../report/mums/mum-plot.js';
import type { GesaIndex } from '../../search/open-index.js';
import { INDEX_FILES } from '../../store/manifest.js';
import { BedWriter, STRANDS } from '../../print/bed.js';
import { outliveReader } from '../shared/exit.js';
import type { FinderFlags } from './options.js';
import { storeOf } from '../../store/index-reader.js';
import { TableWriter, printChunks } from '../shared/output.js';

const FORMATS = { mummer: asMummer, mumemto: asMumemto };
const asTheyAre: Presenter<Match> = (matches) => matches;

export interface MumsFlags extends FinderFlags, MumOptions {
  bed?: boolean;
  format?: keyof typeof FORMATS;
  lengths?: string;
  plot?: string;
}

/** Returns the number of matches. */
export async function printMums(index: GesaIndex, options: MumsFlags): Promise<number> {
  const { bed, format, lengths, plot: output } = options;
  const plot = output === undefined ? undefined : new MumPlot(index, { ...options, output });
  if (lengths !== undefined) {
    const keep = INDEX_FILES.map((name) => join(index.folder, name));
    checkOutputFile(lengths, { keep: output ? [...keep, output] : keep });
  }
  let count = 0;
  const scan = <Result>(present: Presenter<Result>): AsyncIterable<Result> =>
    scanMums(index, options, (matches, ...about) => {
      const counted = watched(matches, () => count++);
      return present(plot?.watch(counted, ...about) ?? counted, ...about);
    });
  if (plot || lengths) outliveReader();
  if (format) await printChunks(scan(FORMATS[format]));
  else await (bed ? printBed : printTable)(index, scan(asTheyAre), options);
  plot?.write();
  if (lengths !== undefined) await writeLengths(index, lengths, options);
  return count;
}

async function writeLengths(index: GesaIndex, path: string, options: MumOptions): Promise<void> {
  try {
    await writeFile(path, mumemtoLengths(index, { ...options, onProgress: undefined }));
  } catch (error) {
    throw error instanceof EgsaError ? error : ioError('write', path, error);
  }
}

async function printTable(
  index: GesaIndex,
  matches: AsyncIterable<Match>,
  control: Control,
): Promise<void> {
  const table = new TableWriter(['length', 'names', 'starts', 'strands']);
  const names = storeOf(index).sequences;
  const lists = [
    (match: Match, at: number) => table.listedText(names.name(match.sequence(at))),
    (match: Match, at: number) => table.integer(match.start(at)),
    (match: Match, at: number) => table.symbol(STRANDS[match.strand(at)]),
  ];
  for await (const match of matches) {
    table.integer(match.length);
    for (const addItem of lists) {
      for (let at = 0; at < match.count; at++) {
        if (at > 0 && table.continueList()) await flush(table, control);
        addItem(match, at);
      }
    }
    if (table.endRow()) await table.flush();
  }
  await table.flush();
}

async function printBed(
  index: GesaIndex,
  matches: AsyncIterable<Match>,
  control: Control,
): Promise<void> {
  const table = new TableWriter([]);
  const bed = new BedWriter(storeOf(index).sequences, table, {
    isTerminal: process.stdout.isTTY,
    onWarning: control.onWarning,
  });
  let printed = 0;
  for await (const match of matches) {
    const label = Buffer.from(`mum${++printed}`);
    for (let at = 0; at < match.count; at++) {
      if (bed.add(match.occurrence(at), label)) await flush(table, control);
    }
  }
  await table.flush();
}

/** One match can fill many buffers, so a signal gets its turn after each. */
async function flush(table: TableWriter, { signal }: Control): Promise<void> {
  await table.flush();
  await nextTurn();
  signal?.throwIfAborted();
}
