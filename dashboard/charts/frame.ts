/** What all charts share: size, type, caption and legend. */
import type { Config, Legend, Scale, Spec } from 'vega';
import type { Canvas } from './chart.js';
import type { Look } from './series.js';
import { FONT, FONT_PX, textWidthPx } from './text.js';

export const MARKER_AREA = 40;
export const LINE_PX = 1.5;
/** What the y axis and the margins take of the width. */
const MARGINS_PX = 70;
const LEGEND_KEY_PX = 48;

function configOf({ ink }: Canvas): Config {
  const labels = { labelFont: FONT, labelFontSize: FONT_PX, labelColor: ink };
  return {
    axis: {
      ...labels,
      ...{ titleFont: FONT, titleFontSize: FONT_PX + 1, titleFontWeight: 'normal', titleColor: ink, titlePadding: 8 },
      ...{ domainColor: ink, tickColor: ink, tickSize: 4, gridColor: ink, gridOpacity: 0.12, labelPadding: 4 },
    },
    legend: labels,
    title: { font: FONT, fontSize: FONT_PX, fontWeight: 'normal', color: ink, anchor: 'start', frame: 'group', offset: 8 },
  };
}

/** A legend in which each entry shows its series' line and marker together. */
function legendOf(looks: readonly Look[], widthPx: number): { legend: Legend; scales: Scale[] } {
  const entries = [...new Map(looks.map((look) => [look.label, look])).values()];
  const scale = (name: string, valueOf: (look: Look) => string | readonly number[]): Scale =>
    ({ name, type: 'ordinal', domain: entries.map(({ label }) => label), range: entries.map(valueOf) }) as Scale;
  const entryPx = LEGEND_KEY_PX + Math.max(...entries.map(({ label }) => textWidthPx(label)));
  return {
    scales: [
      scale('keyColour', ({ colour }) => colour),
      scale('keyShape', ({ marker }) => `M-3.8,0H3.8${marker}`),
      scale('keyDash', ({ dash }) => dash),
    ],
    legend: {
      ...{ fill: 'keyColour', stroke: 'keyColour', shape: 'keyShape', strokeDash: 'keyDash' },
      ...{ orient: 'bottom', direction: 'horizontal', offset: 12, rowPadding: 4, columnPadding: 28 },
      columns: Math.max(1, Math.floor(widthPx / entryPx)),
      labelLimit: widthPx - LEGEND_KEY_PX,
      encode: {
        symbols: { update: { size: { value: MARKER_AREA }, strokeWidth: { value: LINE_PX } } },
        labels: { update: { dx: { value: 9 } } },
      },
      symbolOffset: 8,
    },
  };
}

/** Completes a chart's scales, axes and marks. */
export function framed(chart: Spec, looks: readonly Look[], caption: readonly string[], canvas: Canvas): Spec {
  const width = canvas.widthPx - MARGINS_PX;
  const { legend, scales } = legendOf(looks, width);
  return {
    ...chart,
    width: canvas.widthPx,
    height: Math.round(Math.min(300, Math.max(220, 0.66 * width))),
    autosize: { type: 'fit-x', contains: 'padding' },
    padding: 6,
    background: canvas.background,
    config: configOf(canvas),
    title: caption.length > 0 ? { text: [...caption], limit: width } : undefined,
    scales: [...(chart.scales ?? []), ...scales],
    legends: [legend],
  };
}
