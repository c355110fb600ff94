/** Filters and spectra across the face of an array of so many rows, for many blocks, one a row. A line has one row. */
import { complexArray, type ComplexMatrix } from '../arrays.js';
import { placeFft, type PlacedFft } from './fft.js';
import { withScratch, type Scratch } from '../scratch.js';

/** ifft(gains ⊙ fft(x)) of each block x. */
export function filterBins({ shape, data }: ComplexMatrix, gains: Float64Array, rows: number): ComplexMatrix {
  const [, size] = shape;
  return withScratch((scratch, kernels) => {
    const [blocks, filter, transform] = [scratch.put(data), scratch.put(gains), placeFaceFft(scratch, size, rows)];
    for (let x = blocks; x < blocks + data.byteLength; x += 16 * size) {
      transform(x, -1);
      kernels.applyGains(x, filter, size, 1 / size);
      transform(x, 1);
    }
    return complexArray(shape, scratch.take(blocks, data.length));
  });
}

/** factor · Σ |fft(x)|² over the blocks x. On a line, each may be padded with zeros to so many bins. */
export function powerSpectrum(
  { shape: [, size], data }: ComplexMatrix,
  { rows = 1, bins = size, factor = 1 }: { rows?: number; bins?: number; factor?: number },
): Float64Array {
  return withScratch((scratch, kernels) => {
    const [sums, x, transform] = [scratch.zeros(bins), scratch.reserve(2 * bins), placeFaceFft(scratch, bins, rows)];
    for (let at = 0; at < data.length; at += 2 * size) {
      scratch.write(x, data.subarray(at, at + 2 * size), 2 * bins);
      transform(x, -1);
      kernels.addPowers(sums, x, bins);
    }
    kernels.rescale(sums, 8 * bins, factor);
    return scratch.take(sums, bins);
  });
}

function placeFaceFft(scratch: Scratch, size: number, rows: number): PlacedFft {
  const alongRows = placeFft(scratch, size / rows, rows);
  if (rows === 1) return alongRows;
  const alongColumns = placeFft(scratch, rows, 1, size / rows);
  return (x, sign) => {
    alongRows(x, sign);
    alongColumns(x, sign);
  };
}
