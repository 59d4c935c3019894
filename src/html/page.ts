/** A page in one file, and its parts. It has no script and loads nothing, so it works offline. */
import { Markup, markup, type Content } from './markup.js';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const STYLE = new Markup(`
body { margin: 0 auto; padding: 24px; max-width: 1120px; color: #1e293b; background: white;
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 16px; font-size: 26px; }
h2 { margin: 32px 0 12px; padding-bottom: 4px; font-size: 19px; border-bottom: 1px solid #cbd5e1; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 24px; margin: 0; }
dt, figcaption p, .note { color: #64748b; }
dd { margin: 0; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 12px; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e8f0; }
th, .number { white-space: nowrap; }
.number { text-align: right; }
.code { font-family: ui-monospace, monospace; font-size: 13px; }
.figures { display: flex; flex-wrap: wrap; gap: 24px 32px; }
figure { margin: 0; min-width: 0; max-width: 100%; flex: 1 1 480px; }
figure.wide { flex-basis: 100%; }
figcaption p { margin: 0 0 6px; font-size: 13px; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 4px 0; font-size: 13px; }
.legend i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; }
`);

export function page(title: string, ...body: Content[]): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${body}</body>
</html>
`.source;
}

export function section(heading: string, ...body: Content[]): Markup {
  return markup`<section>\n<h2>${heading}</h2>\n${body}</section>\n`;
}

export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>\n`;
}

/** Names and values in two columns. */
export function facts(pairs: readonly (readonly [name: string, value: Content])[]): Markup {
  const items = pairs.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>\n`);
  return markup`<dl>\n${items}</dl>\n`;
}

export interface Column<Row> {
  heading: string;
  /** Numbers are set to the right, code in a fixed width. Default: text. */
  kind?: 'text' | 'number' | 'code';
  cell(row: Row): Content;
}

export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): Markup {
  const headings = columns.map(
    ({ heading, kind }) => markup`<th class="${kind === 'number' ? kind : 'text'}">${heading}</th>`,
  );
  const lines = rows.map((row) => {
    const cells = columns.map(
      ({ cell, kind = 'text' }) => markup`<td class="${kind}">${cell(row)}</td>`,
    );
    return markup`<tr>${cells}</tr>\n`;
  });
  return markup`<div class="table"><table>\n<tr>${headings}</tr>\n${lines}</table></div>\n`;
}

/** Sets figures side by side where there is room. */
export function figures(...items: Content[]): Markup {
  return markup`<div class="figures">\n${items}</div>\n`;
}
