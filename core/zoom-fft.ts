/** A narrow band of the spectrum of many signals, without keeping the rest of it. */
import { tabulate, type ComplexMatrix, type ComplexVector } from './arrays.js';
import { hadamard } from './elementwise.js';
import { placeFft } from './fft.js';
import { takeColumns } from './matrix.js';
import { phasor } from './portable-math.js';
import { withScratch } from './scratch.js';

export interface Band {
  /** The first frequency, in cycles a sample. */
  readonly first: number;
  /** The frequencies lie 1 / size apart. It is at least the signals' length. */
  readonly size: number;
  readonly count: number;
}

export class ZoomFft {
  private readonly before: ComplexVector;
  private readonly after: ComplexVector;

  /** @param start the time of a signal's first sample */
  constructor(
    private readonly band: Band,
    length: number,
    start: number,
  ) {
    this.before = tabulate([length], (i) => phasor(-band.first * (start + i)));
    this.after = tabulate([band.count], (k) => phasor((-k * start) / band.size));
  }

  /** Σₙ window[n] · x[n] · exp(−j 2π f n), as frequencies f × rows x. */
  of({ shape: [rows, length], data }: ComplexMatrix, window?: ComplexVector): ComplexMatrix {
    const { size, count } = this.band;
    return withScratch((scratch, kernels) => {
      const before = scratch.put((window ? hadamard(this.before, window) : this.before).data);
      const [x, kept] = [scratch.reserve(2 * size), scratch.reserve(2 * rows * count)];
      const transform = placeFft(scratch, size);
      for (let row = 0; row < rows; row++) {
        scratch.write(x, data.subarray(2 * row * length, 2 * (row + 1) * length), 2 * size);
        kernels.multiplyValues(x, 1, length, 1, before, 1, 1);
        transform(x, -1);
        for (let bin = 0; bin < count; bin += size) {
          scratch.write(kept + 16 * (row * count + bin), scratch.view(x, 2 * Math.min(size, count - bin)));
        }
      }
      kernels.multiplyValues(kept, rows, count, 1, scratch.put(this.after.data), 1, 1);
      return takeColumns(scratch, kept, [count, rows] as const);
    });
  }
}
