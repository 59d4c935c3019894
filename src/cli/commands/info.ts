import type { Command } from 'commander';
import { formatSize } from '../../../core/sizes.js';
import type { IndexInfo } from '../../store/info.js';
import { escapeSymbol } from '../escape.js';
import { countOf, formatJson, printFacts, type Fact } from '../format.js';
import { INDEX_ARGUMENT, examples } from '../options.js';

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('print the counts, alphabet, LCP figures and sizes of an index')
    .argument(...INDEX_ARGUMENT)
    .option('--json', 'print JSON, with the count of each symbol and sizes in bytes')
    .addHelpText('after', examples('egsa info index', 'egsa info index --json | jq .maxLcp'))
    .action(async (folder: string, flags: { json?: boolean }) => {
      const { openIndex } = await import('../../store/reader.js');
      const index = await openIndex(folder);
      index.close();
      if (flags.json) process.stdout.write(formatJson(index.info));
      else printFacts(listFacts(index.info));
    });
}

function listFacts(info: IndexInfo): Fact[] {
  const { widths, sizes } = info;
  return [
    ['sequences', info.sequences],
    ['rows', info.rows],
    ['longestSequence', info.longestSequence],
    ['alphabet', Array.from(Buffer.from(info.alphabet, 'latin1'), escapeSymbol).join('')],
    ['maxLcp', info.maxLcp],
    ['meanLcp', info.meanLcp.toFixed(2)],
    ['bothStrands', info.bothStrands ? 'yes' : 'no'],
    ['caseFolded', info.caseFolded ? 'yes' : 'no'],
    ['widths', `${widths.sequence},${widths.offset},${widths.lcp}`],
    [
      'size',
      `${formatSize(sizes.total)} (rows ${formatSize(sizes.rows)}, text ${formatSize(sizes.text)})`,
    ],
    ['formatVersion', info.formatVersion],
    ...info.sources.map(({ name, format, sequenceCount }): Fact => [
      'source',
      `${name} (${format}, ${countOf(sequenceCount, 'sequence')})`,
    ]),
  ];
}
