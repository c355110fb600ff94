import { storedNumbers, type RawSamples } from '../../core/samples.js';

/** The share of I and Q values that sit at an end of an integer converter's range. */
export function clippedShare(samples: RawSamples): number {
  if (samples.dtype !== 'ci16_le' || samples.unit !== 'FS') return 0;
  const codes = storedNumbers(samples);
  const fullScale = Math.round(1 / samples.scale);
  let clipped = 0;
  for (let i = 0; i < codes.length; i++) if (codes[i] >= fullScale - 1 || codes[i] <= -fullScale) clipped++;
  return clipped / codes.length;
}
