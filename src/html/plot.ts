/**
 * Figures drawn by Observable Plot, as inline SVG. Its libraries are slow to load and large, so
 * import this file only when a page is written.
 */
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Markup, markup } from './markup.js';

export { Plot };

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLORS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#777777'];

const WIDTH = 540;
const WIDE_WIDTH = 1110;

export interface Figure {
  title: string;
  /** How to read it. */
  note?: string;
  /** Takes a whole line of the page, not half. */
  wide?: boolean;
  /** The values of the colour channel. They take `COLORS` in turn, and are listed above the plot. */
  legend?: readonly string[];
  /** Users' text in it is escaped. Its own title, caption and legends are not for use here. */
  plot: Plot.PlotOptions;
}

export function figure({ title, note, wide = false, legend, plot }: Figure): Markup {
  const { document } = parseHTML('<html></html>');
  const svg = Plot.plot({
    document,
    width: wide ? WIDE_WIDTH : WIDTH,
    height: 300,
    marginLeft: 56,
    marginTop: 28,
    marginBottom: 42,
    ariaLabel: title,
    style: { fontSize: '12px', overflow: 'visible' },
    ...(legend && { color: { type: 'ordinal', domain: legend, range: COLORS } }),
    ...plot,
  });
  return markup`<figure class="${wide ? 'wide' : 'half'}">
<figcaption><b>${title}</b>${note && markup`<p>${note}</p>`}</figcaption>
${legend && drawLegend(legend)}${new Markup(svg.outerHTML)}
</figure>
`;
}

function drawLegend(names: readonly string[]): Markup {
  const keys = names.map((name, index) => {
    const color = COLORS[index % COLORS.length];
    return markup`<span><i style="background: ${color}"></i>${name}</span>`;
  });
  return markup`<div class="legend">${keys}</div>\n`;
}
