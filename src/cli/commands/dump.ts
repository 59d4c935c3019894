import type { Command } from 'commander';
import type { IndexReader } from '../../store/index-reader.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

interface DumpFlags {
  from?: number;
  to?: number;
  suffix?: number;
}

export function addDump(program: Command): void {
  program
    .command('dump')
    .description('print rows as TSV: row, sequence, offset, lcp, bwt')
    .argument(...INDEX_ARGUMENT)
    .option('--from <row>', 'the first row (default: 0)', wholeNumber(0))
    .option('--to <row>', 'the row after the last (default: the end)', wholeNumber(0))
    .option('--suffix <n>', 'add the first n symbols of each suffix', wholeNumber(1))
    .addHelpText(
      'after',
      examples('egsa dump index | head', 'egsa dump index --from 1000 --to 1010 --suffix 30'),
    )
    .action(async (folder: string, flags: DumpFlags) => {
      const { IndexReader } = await import('../../store/index-reader.js');
      const index = new IndexReader(folder);
      await printRows(index, flags).finally(() => index.close());
    });
}

async function printRows(index: IndexReader, { from, to, suffix }: DumpFlags): Promise<void> {
  const { TableWriter } = await import('../shared/output.js');
  const columns = ['row', 'sequence', 'offset', 'lcp', 'bwt'];
  const table = new TableWriter(suffix ? [...columns, 'suffix'] : columns);
  for await (const { firstRow, rowCount, sequence, offset, lcp, bwt } of index.rows({ from, to })) {
    for (let at = 0; at < rowCount; at++) {
      table
        .integer(firstRow + at)
        .integer(sequence[at])
        .integer(offset[at]);
      table.integer(lcp[at]).symbol(bwt[at]);
      if (suffix) {
        const symbols = index.text(sequence[at], offset[at], offset[at] + suffix);
        table.symbols(symbols, symbols.length, symbols.length < suffix);
      }
      if (table.endRow()) await table.flush();
    }
  }
  await table.flush();
}
