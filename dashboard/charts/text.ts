import * as vega from 'vega';

export const FONT = 'Helvetica, Arial, sans-serif';
export const FONT_PX = 12;

/** A little over the width of a text in Helvetica. */
export function textWidthPx(text: string, fontPx = FONT_PX): number {
  const narrow = text.match(/[ fijlrtI.,:;()[\]-]/g)?.length ?? 0;
  const wide = text.match(/[A-Zmw%]/g)?.length ?? 0;
  return fontPx * (0.58 * text.length - 0.27 * narrow + 0.2 * wide);
}

interface TextMetrics {
  width: (item: { fontSize?: number }, text: unknown) => number;
}

/** With no canvas to ask, Vega takes every letter for a wide one, and leaves broad margins. */
export function measureTextAsHelvetica(): void {
  const { textMetrics } = vega as unknown as { textMetrics: TextMetrics }; // exported, but missing from its types
  textMetrics.width = ({ fontSize }, text) => textWidthPx(String(text), fontSize);
}

const UNITS: Readonly<Record<string, string>> = {
  ...{ db: 'dB', dbm: 'dBm', dbi: 'dBi', dbc: 'dBc', dbfs: 'dBFS', deg: '°', rad: 'rad', wavelengths: 'λ', ppm: 'ppm' },
  ...{ hz: 'Hz', khz: 'kHz', mhz: 'MHz', ghz: 'GHz', s: 's', ms: 'ms', us: 'µs', ns: 'ns' },
  ...{ m: 'm', cm: 'cm', mm: 'mm', mps: 'm/s', kmh: 'km/h' },
};
const ACRONYMS = /\b(snr|sinr|adc|dac|rf|ris|iq|dc|cfo|los|rms|fft|tx|rx)\b/g;

/** A swept key in words, with the unit that ends it: `scene.snrDb` is "SNR (dB)". */
export function titleOfKey(key: string): string {
  const name = key.slice(key.search(/[^.]*[^.\d][^.]*(\.\d+)*$/));
  const words = name.split(/(?<=[a-z\d])(?=[A-Z])/).map((word) => word.toLowerCase());
  const unit = words.length > 1 && Object.hasOwn(UNITS, words[words.length - 1]) ? UNITS[words.pop() ?? ''] : '';
  const title = words.join(' ').replace(ACRONYMS, (word) => word.toUpperCase());
  return `${title.charAt(0).toUpperCase()}${title.slice(1)}${unit && ` (${unit})`}`;
}
