import { complexArray, formatShape, realArray, sizeOf, type NumericArray, type Shape } from './arrays.js';

/** Little-endian sample formats, by their SigMF names: complex (I then Q) or real, integer or float, bits a part. */
export const SAMPLE_TYPES = {
  ci16_le: { complex: true, view: Int16Array },
  cf32_le: { complex: true, view: Float32Array },
  cf64_le: { complex: true, view: Float64Array },
  rf64_le: { complex: false, view: Float64Array },
} as const;

export type SampleType = keyof typeof SAMPLE_TYPES;

/** Half of what SQLite, as built into Node programs, takes in one value. */
export const MAX_CAPTURE_BYTES = 1 << 28;

/** Samples as a device delivered them. */
export interface RawSamples {
  readonly dtype: SampleType;
  readonly shape: Shape;
  /** A stored number times `scale` is a value in `unit`. */
  readonly scale: number;
  /** `FS` is a fraction of the converter's full scale. */
  readonly unit: string;
  readonly data: Uint8Array;
}

export function byteLengthOf(dtype: SampleType, shape: Shape): number {
  const { complex, view } = SAMPLE_TYPES[dtype];
  return sizeOf(shape) * view.BYTES_PER_ELEMENT * (complex ? 2 : 1);
}

/** The stored numbers, unscaled, with I and Q side by side. They may share the samples' memory. */
export function storedNumbers({ dtype, shape, data }: RawSamples): Int16Array | Float32Array | Float64Array {
  if (data.length !== byteLengthOf(dtype, shape)) {
    throw new RangeError(`${data.length} bytes are not ${formatShape(shape)} samples of ${dtype}`);
  }
  const { view } = SAMPLE_TYPES[dtype];
  const { buffer, byteOffset } = data.byteOffset % view.BYTES_PER_ELEMENT === 0 ? data : new Uint8Array(data);
  return new view(buffer as ArrayBuffer, byteOffset, data.length / view.BYTES_PER_ELEMENT);
}

/** The values in the samples' unit, times an optional further factor. */
export function decodeSamples(samples: RawSamples, factor = 1): NumericArray {
  const array = (SAMPLE_TYPES[samples.dtype].complex ? complexArray : realArray)(samples.shape);
  decodeInto(array.data, 0, samples, factor);
  return array;
}

/** The same numbers, written into a larger array from the index `first` on. */
export function decodeInto(values: Float64Array, first: number, samples: RawSamples, factor: number): void {
  const stored = storedNumbers(samples);
  values.set(stored, first);
  const scale = samples.scale * factor;
  if (scale !== 1) for (let i = first; i < first + stored.length; i++) values[i] *= scale;
}

/** The share of I and Q values that sit at an end of an integer converter's range. */
export function clippedShare(samples: RawSamples): number {
  if (samples.dtype !== 'ci16_le' || samples.unit !== 'FS') return 0;
  const codes = storedNumbers(samples);
  const fullScale = Math.round(1 / samples.scale);
  let clipped = 0;
  for (let i = 0; i < codes.length; i++) if (codes[i] >= fullScale - 1 || codes[i] <= -fullScale) clipped++;
  return clipped / codes.length;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
