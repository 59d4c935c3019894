import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { parseHTML } from 'linkedom';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { writeReport } from '../../src/index.js';
import { storeIndex } from '../finders/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { scratchFolder } from '../support/scratch.js';

async function pageOf(folder, options = {}) {
  const output = join(scratchFolder(), 'report.html');
  await writeReport(folder, { output, ...options });
  const html = fs.readFileSync(output, 'utf8');
  const { document } = parseHTML(html);
  const texts = (selector) => [...document.querySelectorAll(selector)].map((at) => at.textContent);
  return { html, texts };
}

test('the page states the figures of a small collection', async () => {
  const { texts } = await pageOf(storeIndex(['GATAGA', 'TAGAGA']), { top: 1, title: 'two' });
  expect(texts('h1')).toEqual(['two']);
  expect(texts('dd')).toContain('2 sequences, 12 symbols');
  expect(texts('dd')).toContain('10 runs, of mean length 1.40');
  expect(texts('td').slice(0, 6)).toEqual(['1', '4', '2', '2', 's0 2–6s1 0–4', 'TAGA']);
  expect(texts('td').slice(16, 21)).toEqual(['4', '6', '5', '4', '66.67%']);
  expect(texts('svg')).toHaveLength(6);
});

test.each([[['']], [['', '']], [['A']], [['ACGT']], [['NNNN', 'NNNN']]])(
  '%j has a page, without repeats',
  async (collection) => {
    const { html } = await pageOf(storeIndex(collection));
    expect(html).toContain('No string occurs twice.');
    expect(html).not.toMatch(/NaN|Infinity|undefined|⚠/);
  },
);

test('the page says how strands are counted, beside the figures that depend on it', async () => {
  const notesOf = async (bothStrands) =>
    (await pageOf(storeIndex(['GATTACA'], { bothStrands }))).html;
  const [one, both] = [await notesOf(false), await notesOf(true)];
  expect(both.match(/a k-mer and its reverse complement are two/g)).toHaveLength(2);
  expect(both).not.toContain('One strand');
  expect(one).toContain('One strand was searched');
  expect(one).not.toContain('reverse complement');
});

test('strands that are not mirror images cost only the repeats', async () => {
  const warnings = [];
  const folder = storeIndex(['ACGUACGT'], { bothStrands: true });
  const { html } = await pageOf(folder, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('both T and U')]);
  expect(html).toContain('None were sought');
  expect(html).toContain(' rows, of both strands');
});

test('names that are absent, long or not UTF-8 can be read', async () => {
  const names = ['', `x${'é'.repeat(200)}`, Buffer.from([0x61, 0xe9, 0x1b])];
  const { texts } = await pageOf(storeIndex(['ACG', 'ACG', 'ACG'], { names }));
  expect(texts('bdi')).toEqual(['0', `x${'é'.repeat(149)}…`, 'a\\xe9\\x1b']);
});

test('a mistake or an abort writes nothing, and harms nothing', async () => {
  const folder = storeIndex(['GATAGA']);
  const output = join(scratchFolder(), 'report.html');
  const fails = (options) => expect(writeReport(folder, { output, ...options })).rejects;
  await fails({ top: 101 }).toThrow(/from 1 to 100/);
  await fails({ memory: '1M' }).toThrow(/at least 128M/);
  await fails({ output: join(folder, 'text.bin') }).toThrow(/choose another name/);
  await fails({ output: join(output, 'page.html') }).toThrow(/cannot write/);
  const stop = new AbortController();
  await fails({ signal: stop.signal, onProgress: () => stop.abort() }).toThrow(/aborted/);
  expect(fs.existsSync(output)).toBe(false);
});

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => fs.existsSync(path));

test('in Chromium, markup in names runs nothing, loads nothing and shows as it is', async (context) => {
  need(context, executablePath, 'chromium on the PATH');
  const names = [
    '</bdi></td></table><script>window.ran=1</script><img/src="a.png"/onerror="window.ran=1">',
    `"'><svg/onload=window.ran=1><link/rel=stylesheet/href=b.css>&amp;\\n\${1}<!--é`,
  ];
  const [cwd, input, title] = [scratchFolder(), '<img src=c.png>.fa', '</title><iframe src=d>'];
  fs.writeFileSync(join(cwd, input), names.map((name) => `>${name} <b>\nGATTACA\n`).join(''));
  expect(egsa(['build', input, '-o', 'index'], { cwd }).status).toBe(0);
  const { status, stderr } = egsa(['report', 'index', '-o', 'r.html', '--title', title], { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining('wrote r.html')]);

  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking'];
  const browser = await chromium.launch({ executablePath, args });
  onTestFinished(() => browser.close());
  // Without the page's own policy too, which would hide a fault in the escaping.
  for (const bypassCSP of [false, true]) {
    const page = await browser.newPage({ bypassCSP, offline: true });
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    const url = pathToFileURL(join(cwd, 'r.html')).href;
    await page.goto(url);
    expect(await page.evaluate('window.ran')).toBeUndefined();
    expect(await page.locator('script, img, link, iframe, [onload]').count()).toBe(0);
    expect((await page.locator('bdi').allInnerTexts()).slice(0, 2)).toEqual(names);
    expect(await page.locator('dd').first().innerText()).toBe(input);
    expect(await page.title()).toBe(title);
    expect(await page.locator('figure > svg:visible').count()).toBe(6);
    expect(events).toEqual([url]);
  }
});
