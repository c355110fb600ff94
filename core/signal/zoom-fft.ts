/** A narrow band of the spectrum of many signals, without keeping the rest of it. */
import { complexArray, tabulate, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { hadamard } from '../elementwise.js';
import { placeFft } from './fft.js';
import { phasor } from '../portable-math.js';
import { withScratch } from '../scratch.js';

export interface Band {
  /** The first frequency, in cycles a sample. */
  readonly first: number;
  /** The frequencies lie 1 / size apart. It is at least the signals' length. */
  readonly size: number;
  readonly count: number;
}

/** More parts make the transforms shorter, but joining them takes count × parts terms. It pays up to this many × size. */
const MAX_TERMS_A_BIN = 2.5;

/**
 * Sorensen and Burrus's transform decomposition (IEEE Trans. Signal Process. 41(3), 1993): short transforms of
 * interleaved parts of a signal, which are then joined at the wanted frequencies alone.
 */
export class ZoomFft {
  private readonly before: ComplexVector;
  /** frequencies × parts */
  private readonly after: ComplexMatrix;

  /** @param start the time of a signal's first sample */
  constructor(
    private readonly band: Band,
    length: number,
    start: number,
  ) {
    const { first, size, count } = band;
    let parts = Math.max(1, Math.floor((MAX_TERMS_A_BIN * size) / count));
    while (size % parts !== 0) parts--;
    this.before = tabulate([length], (i) => phasor(-first * (start + i)));
    this.after = tabulate([count, parts], (at) => phasor((-Math.floor(at / parts) * (start + (at % parts))) / size));
  }

  /** Σₙ window[n] · x[n] · exp(−j 2π f n), as frequencies f × rows x. */
  of({ shape: [rows, length], data }: ComplexMatrix, window?: ComplexVector): ComplexMatrix {
    const { size } = this.band;
    const [count, parts] = this.after.shape;
    return withScratch((scratch, kernels) => {
      const before = scratch.put((window ? hadamard(this.before, window) : this.before).data);
      const after = scratch.put(this.after.data);
      const [x, kept] = [scratch.reserve(2 * size), scratch.reserve(2 * count * rows)];
      const transform = placeFft(scratch, size / parts, 1, parts);
      for (let row = 0; row < rows; row++) {
        scratch.write(x, data.subarray(2 * row * length, 2 * (row + 1) * length), 2 * size);
        kernels.multiplyValues(x, 1, length, 1, before, 1, 1);
        transform(x, -1);
        kernels.joinParts(kept + 16 * row, 16 * rows, count, x, size / parts, parts, after);
      }
      return complexArray([count, rows], scratch.take(kept, 2 * count * rows));
    });
  }
}
