/** Swept keys and their values, as a paper would write them. */
import type { JsonObject } from '../../core/json.js';
import { splitUnit } from '../../core/names.js';
import type { MetricDescription } from '../../db/records.js';
import { formatParam, shortKey } from '../../db/sweep-keys.js';
import { labelling } from '../figures/scales.js';

const ACRONYMS = /\b(snr|sinr|adc|dac|rf|ris|iq|dc|cfo|los|rms|fft|tx|rx)\b/g;

/** A swept key in words, with the unit that ends it: `scene.snrDb` is "SNR (dB)". */
export function titleOfKey(key: string): string {
  const { words, unit } = splitUnit(key);
  const title = words.join(' ').replace(ACRONYMS, (word) => word.toUpperCase());
  return `${title.charAt(0).toUpperCase()}${title.slice(1)}${unit ? ` (${unit})` : ''}`;
}

/** An imported column has only its name or its header for a title. */
export function titleOfMetric({ name, title }: MetricDescription): string {
  return title === name ? titleOfKey(name) : title.replace(/^[a-z](?=[a-z]{2})/, (first) => first.toUpperCase());
}

const isAmbiguous = (key: string, params: JsonObject): boolean =>
  key.includes('.') && shortKey(key, Object.keys(params)) === key;

/** Its title, or the whole key where another key of the point ends the same way. */
export const nameOfKey = (key: string, params: JsonObject): string =>
  isAmbiguous(key, params) ? key : titleOfKey(key);

function captionOfKey(params: JsonObject, key: string): string {
  const value = params[key];
  if (isAmbiguous(key, params)) return `${key} = ${formatParam(value)}`;
  if (typeof value !== 'number') return `${titleOfKey(key)} = ${formatParam(value)}`;
  const { title, labelOf } = labelling(titleOfKey(key), [value]);
  const [, words = title, unit = ''] = /^(.*) \((.*)\)$/.exec(title) ?? [];
  return `${words} = ${labelOf(value)}${unit === '°' || unit === '' ? '' : ' '}${unit}`;
}

/** Such as `SNR = −10 dB, Paths = 3`. */
export function captionOfPoint(params: JsonObject, keys: readonly string[] = Object.keys(params)): string {
  return keys.map((key) => captionOfKey(params, key)).join(', ');
}
