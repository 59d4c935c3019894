import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SortedList } from '../../core/spill/sorted-list.js';
import { shareMemory } from '../../src/search/memory.js';
import { MismatchBatch } from '../../src/search/mismatch-batch.js';
import { GesaIndex } from '../../src/search/open-index.js';
import { Pass } from '../../src/search/seeds/pass.js';
import { storeOf } from '../../src/store/index-reader.js';
import { save } from '../input/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editManifest, writeIndex } from '../support/stored-index.js';
import { scanWithMismatches } from './mismatch-oracle.js';
import { otherStrands, writeBothStrands } from './support.js';

const TINY = { pieceSymbols: 37, hitCapacity: 3, listCapacity: 300, mostPatterns: 7 };

/** The ways to a pattern's hits. */
const WAYS = {
  pass: { rowsCost: Infinity },
  'pass in tiny steps': { ...TINY, rowsCost: Infinity },
  'pass, then rows': { ...TINY, rowsCost: Infinity, retiringCost: 200 },
  rows: { ...TINY, rowsCost: 0 },
  'rows in time': { rowsCost: 1e12, passCost: Infinity },
};

function open(folder) {
  const index = new GesaIndex(folder, 2 ** 28);
  onTestFinished(() => index.close());
  return index;
}

function substitute(random, text, count, alphabet) {
  const symbols = [...text];
  while (count-- > 0) symbols[random(symbols.length)] = alphabet[random(alphabet.length)];
  return symbols.join('');
}

/** Near copies of one stretch, a run, a satellite, and sequences shorter than a pattern. */
function makeCollection(random, alphabet) {
  const family = randomText(random, 90, alphabet);
  const copy = () => substitute(random, family, random(5), alphabet);
  const repeats = alphabet[0].repeat(30) + alphabet.slice(0, 3).repeat(10);
  return [copy() + copy(), alphabet[1], repeats + copy(), randomText(random, 9, alphabet), copy()];
}

/** Stretches with changes, some across a sequence's end, and the first and last symbols of all. */
function makePatterns(random, collection, alphabet) {
  const text = collection.join('');
  const sampled = Array.from({ length: 10 }, () => {
    const length = [1 + random(5), 6 + random(14), 20 + random(50)][random(3)];
    const start = random(text.length - length);
    return substitute(random, text.slice(start, start + length), random(4), alphabet);
  });
  return [...sampled, text.slice(0, 18), text.slice(-33)];
}

function makeOptions(random) {
  const exact = () => [0, 0, 1 + random(6), 25][random(4)];
  return { mismatches: random(5), exactStart: exact(), exactEnd: exact() };
}

const show = ({ sequence, start, end, strand, mismatches }, step = 1) =>
  `${sequence / step} ${start} ${end} ${strand} ${mismatches}`;

/** Each pattern's hits as one string, or its count. */
async function search(index, patterns, options, wanted, tuning) {
  const memory = shareMemory(2 ** 28, index.info);
  const batch = new MismatchBatch(
    storeOf(index),
    memory,
    { threads: 1, ...options },
    wanted,
    tuning,
  );
  const step = index.info.bothStrands ? 2 : 1;
  const answers = [];
  const take = async () => {
    for (const record of await batch.take()) {
      if (wanted === 'counts') answers.push(batch.count(record));
      else
        answers.push(
          [...batch.locate(record)]
            .slice(0, options.maxHits)
            .map((hit) => show(hit, step))
            .join(),
        );
    }
  };
  try {
    for (const pattern of patterns) {
      if (batch.add({ name: Buffer.alloc(0), symbols: Buffer.from(pattern) })) await take();
    }
    await take();
  } finally {
    await batch.close();
  }
  return answers;
}

async function expectEveryWay(index, collection, patterns, options, isDna) {
  const expected = patterns.map((one) => scanWithMismatches(collection, one, options, isDna));
  const listed = expected.map((hits) => hits.map((hit) => show(hit)).join());
  for (const [way, tuning] of Object.entries(WAYS)) {
    const label = `${way}: ${JSON.stringify({ options, patterns, collection })}`;
    expect(await search(index, patterns, options, 'hits', tuning), label).toEqual(listed);
    const maxHits = 1 + ((options.exactEnd + options.mismatches) % 4);
    expect(await search(index, patterns, { ...options, maxHits }, 'hits', tuning), label).toEqual(
      listed.map((hits) => hits.split(',', maxHits).join()),
    );
    const counts = await search(index, patterns, options, 'counts', tuning);
    expect(counts, label).toEqual(expected.map((hits) => hits.length));
  }
  return expected.flat().length;
}

const ROUNDS = 4;

test.each([
  ['DNA', 'ACGT', 'ACGTN'],
  ['DNA with wildcards', 'ACGTACGTACGTACGTACGTACGTNNR', 'ACGTN'],
  ['RNA', 'ACGU', 'ACGUT'],
  ['T and U', 'ATUCG', 'ACGTU'],
  ['two cases', 'ACGTACGTacgt', 'ACGTat'],
])('every way equals a scan, in %s', async (_, alphabet, changes) => {
  const random = seededRandom(alphabet.length + changes.charCodeAt(4));
  let hitCount = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const collection = makeCollection(random, alphabet);
    collection.push(otherStrands(collection)[0].slice(random(90)));
    const degenerate = random(2) === 1;
    const half = collection[0].slice(0, 4);
    const patterns = makePatterns(random, collection, degenerate ? `${changes}RYN` : changes);
    patterns.push(half + otherStrands([half, ...collection])[0]);
    const index = open(round % 2 ? writeBothStrands(collection) : writeIndex(collection));
    const options = { ...makeOptions(random), degenerate, strand: random(4) ? 'both' : 'forward' };
    const allowed = patterns.filter((one) => !degenerate || one.split(/[NRY]/).length < 10);
    hitCount += await expectEveryWay(index, collection, allowed, options, true);
  }
  expect(hitCount).toBeGreaterThan(100);
});

test.each(['ACDEFGHIKLMNPQRSTVWYX', 'etao ins.', '01.'])('and among %s', async (alphabet) => {
  const random = seededRandom(3);
  for (let round = 0; round < ROUNDS / 2; round++) {
    const collection = makeCollection(random, alphabet);
    const patterns = makePatterns(random, collection, `${alphabet}Z`);
    const index = open(writeIndex(collection));
    const hitCount = await expectEveryWay(index, collection, patterns, makeOptions(random), false);
    expect(hitCount).toBeGreaterThan(0);
  }
});

test('threads find the same, also while queries retire', async () => {
  const random = seededRandom(4);
  const collection = Array.from({ length: 20 }, () => makeCollection(random, 'ACGT')).flat();
  const patterns = [...makePatterns(random, collection, 'ACGT'), 'A'.repeat(12)];
  const options = { mismatches: 2, strand: 'both', exactEnd: 2, threads: 3 };
  const expected = patterns.map((one) => scanWithMismatches(collection, one, options));
  const tuning = { pieceSymbols: 5, threadCost: 0, rowsCost: Infinity, retiringCost: 5000 };
  const index = open(writeIndex(collection));
  const steps = vi.spyOn(Pass.prototype, 'step');
  onTestFinished(() => steps.mockRestore());
  expect(await search(index, patterns, options, 'hits', tuning)).toEqual(
    expected.map((hits) => hits.map((hit) => show(hit)).join()),
  );
  expect(new Set(steps.mock.calls.map(([lane]) => lane))).toEqual(new Set([0, 1, 2]));
});

test('a pattern in a run is counted by its rows, and not a place at a time', async () => {
  const random = seededRandom(5);
  const collection = [randomText(random, 200, 'CGT'), ...Array(150).fill('A'.repeat(100))];
  const index = open(writeIndex(collection));
  const patterns = [collection[0].slice(0, 20), 'A'.repeat(20)];
  const options = { mismatches: 1 };
  let hitCount = 0;
  const original = MismatchBatch.prototype.sinkFor;
  const spy = vi.spyOn(MismatchBatch.prototype, 'sinkFor').mockImplementation(function (waiting) {
    const sink = original.call(this, waiting);
    return { ...sink, hit: (...hit) => (hitCount++, sink.hit(...hit)) };
  });
  onTestFinished(() => spy.mockRestore());
  const tuning = { rowsCost: Infinity, retiringCost: 10_000 };
  expect(await search(index, patterns, options, 'counts', tuning)).toEqual([1, 150 * 81]);
  expect(hitCount).toBeGreaterThan(0);
  expect(hitCount).toBeLessThan(500);
});

test('backtracking that takes longer than a pass would is given up for one', async () => {
  const random = seededRandom(7);
  const collection = makeCollection(random, 'ACGT');
  const index = open(writeIndex(collection));
  const [patterns, options] = [makePatterns(random, collection, 'ACGT'), { mismatches: 2 }];
  const expected = patterns.map((one) => scanWithMismatches(collection, one, options));
  // On this clock every look takes a second, so some patterns have their hits by the deadline.
  let now = 0;
  const spies = [
    vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000)),
    vi.spyOn(Pass.prototype, 'run'),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  const tuning = { rowsCost: 1e8, passCost: 6e9 };
  expect(await search(index, patterns, options, 'counts', tuning)).toEqual(
    expected.map((hits) => hits.length),
  );
  expect(await search(index, patterns, options, 'hits', tuning)).toEqual(
    expected.map((hits) => hits.map((hit) => show(hit)).join()),
  );
  expect(spies[1]).toHaveBeenCalled();
});

test.each(['pass', 'rows'])('by the %s, few hits past --max-hits are sorted', async (way) => {
  const index = open(writeIndex(Array(500).fill('GATTACC').with(400, 'GATTACA')));
  const added = vi.spyOn(SortedList.prototype, 'add');
  onTestFinished(() => added.mockRestore());
  const options = { mismatches: 2, maxHits: 2 };
  expect(await search(index, ['GATTACA'], options, 'hits', WAYS[way])).toEqual([
    '400 0 7 + 0,0 0 7 + 1',
  ]);
  expect(added.mock.calls.length).toBeLessThan(20);
});

async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

/** Two input files, with two sequences and one. */
function writeFiles(collection) {
  const folder = writeIndex(collection);
  editManifest(folder, (manifest) => {
    manifest.sources = [
      { name: 'a.fa', format: 'fasta', firstSequence: 0, sequenceCount: 2 },
      { name: 'b\t.fa', format: 'fasta', firstSequence: 2, sequenceCount: 1 },
    ];
  });
  return folder;
}

const FILES = ['GATTACCGGATTACA', 'CCGATTACA', 'TGTAATCGGCATTACA'];

test('the library counts and lists with mismatches, and by file', async () => {
  const index = open(writeFiles(FILES));
  const [patterns, options] = [['GATTACA', 'GGGGGGG', 'CCGGA'], { mismatches: 1, strand: 'both' }];
  const expected = patterns.map((one) => scanWithMismatches(FILES, one, options));
  const counts = expected.map((hits) => hits.length);
  expect(await index.countAll(patterns, options)).toEqual(counts);
  expect(patterns.map((one) => index.count(one, options))).toEqual(counts);
  const alone = [...index.locate('GATTACA', options)];
  expect(alone.map((hit) => hit.mismatches)).toEqual([0, 0, 0, 1, 1]);
  expect(alone).toEqual(expect.arrayContaining(expected[0]));
  expect(await collect(index.locateAll(patterns, { ...options, maxHits: 4 }))).toEqual(
    expected.flatMap((hits, pattern) => hits.slice(0, 4).map((hit) => ({ pattern, ...hit }))),
  );
  expect(await collect(index.locateAll(['GGGG', 'CATT']))).toEqual([
    { pattern: 1, sequence: 2, start: 9, end: 13, strand: '+' },
  ]);
  expect(await collect(index.countByFile(patterns.slice(0, 2), options))).toEqual([
    { pattern: 0, file: 'a.fa', count: 3 },
    { pattern: 0, file: 'b\t.fa', count: 2 },
  ]);
  expect(await collect(index.countByFile(['GGGG', 'GATTACA']))).toEqual([
    { pattern: 1, file: 'a.fa', count: 2 },
  ]);
});

test('a batch reports its progress, and can be aborted', async () => {
  const index = open(writeIndex(FILES));
  const [controller, reports] = [new AbortController(), []];
  const options = { mismatches: 1, signal: controller.signal };
  await index.countAll(['GATT', 'ACCG'], { ...options, onProgress: (one) => reports.push(one) });
  expect(reports.at(-1)).toEqual({ phase: 'search', done: 2, total: 2, unit: 'patterns' });
  const hits = index.locateAll(['GATT'], options);
  await hits.next();
  controller.abort(new Error('enough'));
  await expect(hits.next()).rejects.toThrow('enough');
  await expect(index.countAll(['GATT'], options)).rejects.toThrow('enough');
});

test.each([
  ['GATT', { mismatches: 5 }, /--mismatches must be .* 0 to 4/],
  ['GATT', { mismatches: 1, exactEnd: -1 }, /--exact-end must be/],
  ['GATT', { exactStart: 2 }, /--exact-start needs --mismatches/],
  ['', { mismatches: 1 }, /cannot be empty/],
  ['A'.repeat(70_000), { mismatches: 1 }, /65,536 symbols.*egsa match/],
])('bad search %# is refused', async (pattern, options, message) => {
  const index = open(writeIndex(FILES));
  expect(() => index.locate(pattern, options)).toThrow(message);
  await expect(index.countAll([pattern], options)).rejects.toThrow(message);
});

test('the commands print mismatches as the score, and counts by file', () => {
  const folder = writeFiles(FILES);
  const near = ['--mismatches', '1', '--strand', 'both'];
  const sheet = save('>p\nGATTACA\n>empty\n');
  expect(egsa(['locate', folder, '-f', sheet, ...near, '--exact-end', '2']).stdout).toBe(
    's0\t8\t15\tp\t0\t+\ns1\t2\t9\tp\t0\t+\ns2\t0\t7\tp\t0\t-\ns2\t9\t16\tp\t1\t+\n',
  );
  expect(egsa(['count', folder, 'GGGGGGG', '-f', sheet, ...near, '--by-file']).stdout).toBe(
    '#pattern\tfile\tcount\nGGGGGGG\t*\t0\np\ta.fa\t3\np\tb\\t.fa\t2\nempty\t*\t0\n',
  );
  expect(egsa(['count', writeIndex(FILES), 'GATTACA', 'GGG', '--by-file']).stdout).toBe(
    '#pattern\tfile\tcount\nGATTACA\tin.txt\t2\nGGG\t*\t0\n',
  );
});

test('codes that cost mismatches, one strand and another alphabet are all told', () => {
  const { stderr } = egsa([
    'count',
    writeFiles(FILES),
    'GATNACA',
    'MEEPQSDPSV',
    '--mismatches',
    '1',
  ]);
  expect(stderr).toMatch(/GATNACA: each "N" may cost a mismatch; with --degenerate/);
  expect(stderr).toMatch(/MEEPQSDPSV not found, and it looks like protein/);
  expect(stderr).toMatch(/1 of 2 patterns found on one strand/);
  expect(egsa(['count', writeIndex(['MEEPQSDPSV']), 'GATTACAGATTACA']).stderr).toMatch(
    /looks like DNA, while the index holds protein/,
  );
});

test('hits are those of bowtie -a -v 3', (context) => {
  need(context, !spawnSync('bowtie', ['--version']).error, 'bowtie (apt-get install bowtie)');
  const random = seededRandom(6);
  const families = Array.from({ length: 6 }, () => randomText(random, 150));
  const stretch = () => {
    const copy = substitute(random, families[random(6)], 15, 'ACGT');
    return [copy, otherStrands([copy])[0], randomText(random, 200), 'CA'.repeat(15)][random(4)];
  };
  const sequences = Array.from({ length: 5 }, () => Array.from({ length: 25 }, stretch).join(''));
  const patterns = Array.from({ length: 150 }, () => {
    const [text, length] = [sequences[random(5)], 18 + random(8)];
    const start = random(text.length - length);
    return text.slice(start, start + length);
  });
  // A palindrome is on both strands.
  patterns.push(patterns[0].slice(0, 10) + otherStrands([patterns[0].slice(0, 10)])[0]);
  sequences[0] += patterns.at(-1);
  const [reference, queries] = [sequences, patterns].map((texts) =>
    save(texts.map((text, at) => `>n${at}\n${text}\n`).join('')),
  );
  const [own, peer] = ['own', 'peer'].map((name) => join(scratchFolder(), name));
  execFileSync('bowtie-build', ['-q', '--ftabchars', '4', reference, peer]);
  const alignments = execFileSync(
    'bowtie',
    ['--quiet', '-a', '-v', '3', '-f', '-x', peer, queries],
    {
      encoding: 'utf8',
      maxBuffer: 1 << 26,
      stdio: 'pipe',
    },
  );
  const expected = Array.from(alignments.matchAll(/.+/g), ([line]) => {
    const [query, strand, name, start, read, , , changes] = line.split('\t');
    const score = changes ? changes.split(',').length : 0;
    return [name, start, Number(start) + read.length, query, score, strand].join('\t');
  });
  expect(egsa(['build', reference, '-o', own]).status).toBe(0);
  const { stdout } = egsa(['locate', own, '-f', queries, '--mismatches', '3', '--strand', 'both']);
  expect(expected.length).toBeGreaterThan(500);
  expect(stdout.trimEnd().split('\n').sort()).toEqual(expected.sort());
});
