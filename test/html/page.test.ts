import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { markup } from '../../src/html/markup.js';
import { facts, note, page, section, table } from '../../src/html/page.js';
import { Plot, figure } from '../../src/html/plot.js';

const NAME = `"'></title></text></svg><script>alert(1)</script><img src=x>&amp;`;

test('values are escaped once, however deep they are nested', () => {
  const inner = markup`<b title="${'"'}">${'<&'}</b>`;
  expect(markup`${[inner, [1, undefined], '\x01']}`.source).toBe(
    '<b title="&quot;">&lt;&amp;</b>1\\x01',
  );
});

test('a name full of markup stays text in every part of a page', () => {
  const bars = Plot.barX([{ name: NAME }], { x: 1, y: 'name', fill: 'name', title: 'name' });
  const { document } = parseHTML(
    page(
      NAME,
      section(NAME, note(NAME), facts([[NAME, NAME]])),
      table([{ heading: NAME, cell: (row) => row }], [NAME]),
      figure({ title: NAME, note: NAME, legend: [NAME], plot: { marks: [bars] } }),
    ),
  );
  expect(document.querySelectorAll('script, img')).toHaveLength(0);
  const places = 'h1,h2,.note,dt,dd,th,td,figcaption b,figcaption p,.legend,svg text,rect title';
  for (const place of places.split(',')) {
    expect(document.querySelector(place).textContent, place).toBe(NAME);
  }
});
