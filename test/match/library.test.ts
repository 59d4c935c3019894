// The library's surface: inputs, messages, cancelling, and the work that a repetitive query takes.
import fs from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { build, findCoverage, findMatches, findSuperMaximalMatches } from '../../src/index.js';
import { matchesAsMummer, matchesAsPaf } from '../../src/index.js';
import { Keep } from '../../src/match/kernels/constants.js';
import { searchBatches } from '../../src/match/batches.js';
import { planSeeds } from '../../src/match/plan.js';
import { runSearch } from '../../src/match/search.js';
import { collect, opened, storeIndex } from '../finders/support.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { matchRows } from './support.js';

const TARGET = 'TTGATTACAGGCTC';
/** GATTACA, and the reverse complement of CAGGCT. */
const QUERY = { id: 'q', seq: 'CGATTACATTAGCCTGA' };
const MIN = { minLength: 6 };

test('the results have names, lengths and places on the forward strands', async () => {
  const index = await opened(storeIndex([TARGET]));
  const query = { query: 1, queryName: 'q', queryLength: 17 };
  const queries = [{ id: 'none', seq: '' }, QUERY];
  expect(await collect(findMatches(index, queries, MIN))).toEqual([
    { ...query, queryStart: 1, queryEnd: 8, sequence: 0, start: 2, end: 9, strand: '+' },
    { ...query, queryStart: 10, queryEnd: 16, sequence: 0, start: 7, end: 13, strand: '-' },
  ]);
  expect(await collect(findSuperMaximalMatches(index, queries, { minLength: 7 }))).toEqual([
    { ...query, queryStart: 1, queryEnd: 8, count: 1 },
  ]);
  expect(await collect(findCoverage(index, queries, MIN))).toEqual([
    { ...query, genome: 0, covered: 13 },
  ]);
  expect(await text(matchesAsPaf(index, queries, MIN))).toBe(
    'q\t17\t1\t8\t+\ts0\t14\t2\t9\t7\t7\t255\nq\t17\t10\t16\t-\ts0\t14\t7\t13\t6\t6\t255\n',
  );
  const forward = { ...MIN, strand: 'forward', names: true };
  expect(await text(matchesAsMummer(index, queries, forward))).toBe(
    '> none\n> q\n  s0         3         2         7\n',
  );
});

test('queries are whatever a build reads', async () => {
  const [index, folder] = [await opened(storeIndex([TARGET])), scratchFolder()];
  const expected = await text(matchesAsPaf(index, [QUERY], MIN));
  const fastq = gzipSync(`@q 1\r\n${QUERY.seq.toLowerCase()}\r\n+\r\n${'I'.repeat(17)}\r\n`);
  fs.mkdirSync(join(folder, 'reads'));
  const [file, output] = [join(folder, 'reads/q.fq.gz'), join(folder, 'index')];
  fs.writeFileSync(file, fastq);
  await build({ input: file, output, bothStrands: true });
  for (const input of [file, join(folder, 'reads'), output, fs.createReadStream(file)]) {
    expect(await text(matchesAsPaf(index, input, MIN))).toBe(expected);
  }
});

test('what cannot be meant is refused, and what cannot match gets a warning', async () => {
  const dna = await opened(storeIndex([TARGET]));
  const protein = await opened(storeIndex(['MKVLEEFPQRSTWY']));
  const run = (index, seq, options) => collect(findMatches(index, [{ seq }], options));
  await expect(collect(findMatches(dna, []))).rejects.toThrow('the input is empty');
  await expect(run(dna, '')).rejects.toThrow('the queries have no symbols');
  await expect(run(dna, 'MKVLEEFPQ')).rejects.toThrow('are protein, and the index is DNA');
  await expect(run(protein, TARGET)).rejects.toThrow('are DNA or RNA, and the index is protein');
  expect(await run(protein, TARGET, { alphabet: 'protein' })).toEqual([]);
  await expect(run(protein, 'MKVL', { strand: 'both' })).rejects.toThrow('is for DNA and RNA');
  await expect(run(dna, TARGET, { minLength: 0 })).rejects.toThrow('--min-length must be');
  await expect(run(dna, TARGET, { maxOccurrences: 0 })).rejects.toThrow('--max-occurrences');
  await expect(run(dna, TARGET, { tmpDir: join(scratchFolder(), 'no') })).rejects.toThrow(
    'temporary files',
  );
  const warnings = [];
  await run(dna, TARGET, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual(['no query can match: the longest has 14 symbols, and -l is 20']);
});

test.each([0, 2])('a search on %i workers leaves no file, however it ends', async (workerCount) => {
  const genome = randomText(seededRandom(1), 2000);
  const [folder, tmpDir] = [storeIndex([genome]), scratchFolder()];
  const tuning = { workerCount, batchSymbols: 500 };
  const reports = [];
  const options = { tmpDir, onProgress: (progress) => reports.push(progress) };
  expect(await matchRows(folder, [genome], options, tuning)).toHaveLength(1);
  expect(reports.at(-1)).toMatchObject({ phase: 'search', done: 2001, total: 2001 });

  const stopper = new AbortController();
  function* stopAtFirstBatch(search) {
    for (const batch of searchBatches(search, planSeeds(search, search.budget, Keep.All))) {
      if (batch) stopper.abort(new Error('enough'));
      yield;
    }
    expect.fail('the search went on');
  }
  const stopped = { tmpDir, memory: '256M', signal: stopper.signal };
  const search = runSearch({ folder }, [{ seq: genome }], stopped, stopAtFirstBatch, tuning);
  await expect(collect(search)).rejects.toThrow('enough');

  const matches = findMatches({ folder }, [{ seq: genome }], { tmpDir });
  await matches.next();
  expect(fs.readdirSync(tmpDir)).toHaveLength(1);
  await matches.return();
  expect(fs.readdirSync(tmpDir)).toEqual([]);
});

test('a run is not matched with each of many short ones, where that is not printed', async () => {
  // In full there are 100 matches for each of the query's positions.
  const runs = Array.from({ length: 100 }, (_, at) => `C${'A'.repeat(120 - at)}`);
  const [folder, queries] = [storeIndex([runs.join('')]), [{ seq: 'A'.repeat(50_000) }]];
  async function resultsWritten(keep) {
    function* sizes(search) {
      for (const batch of searchBatches(search, planSeeds(search, search.budget, keep))) {
        yield batch && fs.statSync(batch.paths[0]).size / 24;
      }
    }
    return collect(runSearch({ folder }, queries, { maxOccurrences: 1 }, sizes));
  }
  expect((await resultsWritten(Keep.Longest))[0]).toBe(50_000 - 119);
  expect((await resultsWritten(Keep.Rare))[0]).toBeLessThan(3 * 50_000);
  expect((await resultsWritten(Keep.Covering))[0]).toBeLessThan(1000);
});
