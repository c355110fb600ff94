/** From a chain's analog signal to the bytes of a capture. Signals are in units of the converter's full scale. */
import type { ComplexArray, ComplexMatrix } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { cosTurns, dbToAmplitude, sinTurns } from '../../core/portable-math.js';
import { bytesOf } from '../../core/samples.js';
import type { Impairments } from './impairments.js';

/** In place, on each chain: I stays, Q becomes g (Q cos φ − I sin φ), and both gain their offset. A flawless one is absent. */
export function demodulatorOf(
  { iqGainDb, iqPhaseDeg, dcOffsetDbfs }: Impairments,
  offsets: readonly Complex[],
): ((chains: ComplexMatrix) => void) | undefined {
  if (iqGainDb === 0 && iqPhaseDeg === 0 && dcOffsetDbfs === undefined) return undefined;
  const gain = dbToAmplitude(iqGainDb);
  const fromQ = gain * cosTurns(iqPhaseDeg / 360);
  const fromI = -gain * sinTurns(iqPhaseDeg / 360);
  return ({ shape: [, samples], data }) =>
    offsets.forEach(({ re, im }, chain) => {
      for (let i = 2 * chain * samples; i < 2 * (chain + 1) * samples; i += 2) {
        data[i + 1] = fromQ * data[i + 1] + fromI * data[i] + im;
        data[i] += re;
      }
    });
}

/** Rounds to the nearest of 2^bits codes and clips at the ends, or without `bits` gives single-precision floats. */
export function digitize({ data }: ComplexArray, bits: number | undefined): Uint8Array {
  if (bits === undefined) return bytesOf(new Float32Array(data));
  const fullScale = 1 << (bits - 1);
  const codes = new Int16Array(data.length);
  for (let i = 0; i < data.length; i++) {
    codes[i] = Math.max(-fullScale, Math.min(fullScale - 1, Math.round(data[i] * fullScale)));
  }
  return bytesOf(codes);
}
