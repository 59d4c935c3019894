import { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { formatDuration } from '../../core/figures.js';
import { Reporter } from '../../src/cli/shared/reporter.js';
import { TableWriter } from '../../src/cli/shared/output.js';

function sink(fields = {}) {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: '' }, fields);
}

async function tableOf(fill) {
  const output = sink();
  const table = new TableWriter([], output);
  fill(table);
  table.endRow();
  await table.flush();
  return output.text;
}

describe('a table', () => {
  test('prints whole numbers of any size', async () => {
    const numbers = [0, 9, 10, 99, 100, 1e9, 2 ** 31 - 1, 2 ** 31, 2 ** 32 + 1, 2 ** 53 - 1];
    const text = await tableOf((table) => numbers.forEach((number) => table.integer(number)));
    expect(text).toBe(`${numbers.join('\t')}\n`);
  });

  test.each([
    ['chr1|"x"', 'chr1|"x"'],
    ['a\tb\r\n\\t', 'a\\tb\\r\\n\\\\t'],
    ['\x01\x1b[0m\x7f\u009b', '\\x01\\x1b[0m\\x7f\\xc2\\x9b'],
    ['Mü 菌', 'Mü 菌'],
    [Buffer.from('M\xfc', 'latin1'), 'M\\xfc'],
    ['', ''],
  ])('keeps %j in its field', async (value, escaped) => {
    expect(await tableOf((table) => table.text(value).integer(1))).toBe(`${escaped}\t1\n`);
  });

  test('takes fields larger than its buffer', async () => {
    const text = await tableOf((table) =>
      table.text('n'.repeat(3e5)).symbols(Buffer.alloc(3e5, 1), 3e5, true),
    );
    expect(text).toBe(`${'n'.repeat(3e5)}\t${'\\x01'.repeat(3e5)}$\n`);
  });

  test('waits for a slow reader', async () => {
    let release;
    const table = new TableWriter(
      ['a'],
      new Writable({ write: (_, __, done) => (release = done) }),
    );
    const flushed = vi.fn();
    const flushing = table.flush().then(flushed);
    await nextTurn();
    expect(flushed).not.toHaveBeenCalled();
    release();
    await flushing;
  });
});

describe('progress', () => {
  afterEach(() => vi.unstubAllEnvs());

  function report(stream, seconds) {
    let now = 0;
    const reporter = new Reporter(stream, () => now);
    for (; now <= seconds; now++) {
      reporter.show({
        phase: 'phase2',
        done: now * 1e6,
        total: seconds * 1e6,
        unit: 'rows',
        secondsLeft: seconds - now,
      });
    }
    return reporter;
  }

  test('is sparse plain lines in a log', () => {
    const log = sink();
    report(log, 3600);
    const lines = log.text.trimEnd().split('\n');
    expect(lines[0]).toBe('merging: 0%, 1.0M rows/s, 59 min 55 s left');
    expect(lines.length).toBeGreaterThan(10);
    expect(lines.length).toBeLessThan(50);
  });

  test('is a bar on a terminal, which gives way to a warning', async () => {
    vi.stubEnv('TERM', 'xterm');
    const terminal = sink({ isTTY: true, columns: 80 });
    const reporter = report(terminal, 2);
    await vi.waitFor(
      () => expect(terminal.text).toMatch(/merging \[=+\] 100%, 1.0M rows\/s, 0.0 s left/),
      10_000,
    );
    reporter.say('a warning');
    expect(terminal.text.endsWith('\x1b[2Ka warning\n')).toBe(true);
  });
});

test('durations carry over to the next unit', () => {
  const durations = [0.04, 59.96, 119.7, 3599.6].map(formatDuration);
  expect(durations).toEqual(['0.0 s', '1 min 0 s', '2 min 0 s', '1 h 0 min']);
});
