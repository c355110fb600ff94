/** States and levels in a line of text. */
import type { Level } from '../../controller/procedures/device-handle.js';
import { formatHz } from '../../drivers/ranges.js';
import { formatNumber } from '../output.js';

const MAX_CODES_SHOWN = 16;

export function describeState(state: object): string {
  const parts = Object.entries(state).flatMap(([key, value]: [string, unknown]) => {
    if (key === 'on') return value ? 'on' : 'off';
    if (Array.isArray(value)) {
      const more = value.length > MAX_CODES_SHOWN ? ` … (${value.length})` : '';
      return value.length > 0 ? `${key} ${value.slice(0, MAX_CODES_SHOWN).join(' ')}${more}` : [];
    }
    if (typeof value !== 'number') return value === true ? key : [];
    return key.endsWith('Hz') ? `${key.slice(0, -2)} ${formatHz(value)}` : `${key} ${formatNumber(value)}`;
  });
  return parts.join(', ');
}

export function describeLevel({
  device,
  value,
  unit,
  clipped,
  peak,
}: Omit<Level, 'capture'> & { peak?: number }): string {
  const ofPeak = peak === undefined ? '' : `, peak ${peak.toFixed(2)} ${unit}`;
  return `${device}: ${value.toFixed(2)} ${unit}${ofPeak}${clipped ? ' (clipping: lower the gain)' : ''}`;
}
