import { expect, onTestFinished, test, vi } from 'vitest';
import * as library from '../../src/index.js';
import { collect, opened, storeIndex } from '../finders/support.js';
import { scratchFolder } from '../support/scratch.js';

const WITHOUT_OPTIONS = ['EgsaError', 'DamagedIndexError', 'jobStatus', 'occurrencesOf', 'rowsOf'];

function listening(options) {
  const warnings = [];
  return [{ ...options, onWarning: (message) => warnings.push(message) }, warnings];
}

test('a misspelt option is warned of, with the nearest, and the call goes on without it', async () => {
  const input = [{ seq: 'GATTACAGATTC' }];
  const output = scratchFolder();
  const [options, warnings] = listening({ input, output, bothstrands: true, unset: undefined });
  expect((await library.build(options)).sequences).toBe(1);
  expect(warnings).toEqual([
    'build has no option bothstrands, and ignores it: did you mean bothStrands?',
  ]);
});

test.each([
  ['mincount', 'did you mean minCount?'],
  ['min_count', 'did you mean minCount?'],
  ['maxCounts', 'did you mean maxCount?'],
  ['tmpDirs', 'did you mean tmpDir?'],
  ['colour', 'it takes signal, '],
])('findRepeats says of %s: %s', async (name, advice) => {
  const index = await opened(storeIndex(['GATTACAGATTC']));
  const [options, warnings] = listening({ minLength: 4, [name]: 50 });
  expect(await collect(library.findRepeats(index, options))).toHaveLength(1);
  expect(warnings).toEqual([
    expect.stringContaining(`no option ${name}, and ignores it: ${advice}`),
  ]);
});

test('without onWarning it is a warning of the process, once', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => emit.mockRestore());
  const index = await opened(storeIndex(['GATTACA']));
  for (const pattern of ['GAT', 'TAC']) expect(index.count(pattern, { strands: 'both' })).toBe(1);
  expect(emit.mock.calls).toEqual([[expect.stringContaining('mean strand?'), 'EgsaWarning']]);
});

test('every function that takes options has the check: see src/library.ts', async () => {
  const index = await opened(storeIndex(['GATTACA']));
  const functions = Object.keys(library).filter(
    (name) => typeof library[name] === 'function' && !WITHOUT_OPTIONS.includes(name),
  );
  expect(functions.length).toBeGreaterThan(25);
  const calls = [
    ...functions.map((name) => [library, name]),
    ...['rows', 'count', 'countAll', 'locate'].map((name) => [index, name]),
  ];
  for (const [owner, name] of calls) {
    const [options, warnings] = listening({ nonsense: true });
    // Wherever its options go, they are there. The other arguments are wrong, so it does no work.
    await (async () => owner[name](options, options, options))().catch(() => undefined);
    expect.soft(warnings[0], name).toContain(`${name} has no option nonsense`);
  }
});
