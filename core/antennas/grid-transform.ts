/**
 * Sums between the M lags of a line array and a grid of G angles, in O(M log M + G) where the plain ones take M G.
 * The phase steps of the angles are not evenly spaced, so this is a non-uniform FFT: an oversampled FFT, and
 * interpolation by the window of Barnett, Magland and af Klinteberg (SIAM J. Sci. Comput. 41(5), 2019).
 */
import { complexArray, range, type ComplexVector } from '../arrays.js';
import { nextPowerOfTwo, placeFft } from '../signal/fft.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** With twofold oversampling, a window of this width and shape is exact to about 1e-14. Kernels assume the width. */
const WIDTH = 16;
const SHAPE = 2.3 * WIDTH;

function windowAt(offset: number): number {
  return Math.exp(SHAPE * (Math.sqrt(Math.max(0, 1 - ((2 * offset) / WIDTH) ** 2)) - 1));
}

/** `forms` and `lags`, between places in the kernels' memory. */
export interface PlacedGrid {
  readonly addForms: (forms: Address, sums: Address) => void;
  readonly writeLags: (lags: Address, powers: Address) => void;
}

export class GridTransform {
  readonly angles: number;
  private readonly size: number;
  /** For each angle: the first bin under its window, its response at the middle lag, and the window at each bin. */
  private readonly stencils: Float64Array;
  /** The reciprocal of the window's spectrum at each lag. The middle lag is at the spectrum's centre. */
  private readonly corrections: Float64Array;

  /** @param spacing in wavelengths */
  constructor(
    readonly elements: number,
    spacing: number,
    anglesDeg: readonly number[],
  ) {
    const size = (this.size = nextPowerOfTwo(Math.max(2 * elements, WIDTH)));
    const middle = elements >> 1;
    this.angles = anglesDeg.length;
    this.stencils = new Float64Array(this.angles * (3 + WIDTH));
    anglesDeg.forEach((angleDeg, i) => {
      const turns = spacing * Math.sin((angleDeg * Math.PI) / 180);
      const [first, phase] = [Math.ceil(size * turns - WIDTH / 2), 2 * Math.PI * turns * middle];
      const weights = range(WIDTH).map((k) => windowAt(first + k - size * turns));
      this.stencils.set([first & (size - 1), Math.cos(phase), Math.sin(phase), ...weights], i * (3 + WIDTH));
    });
    const half = range(WIDTH / 2).map((bin) => (bin === 0 ? 1 : 2) * windowAt(bin));
    const spectrumAt = (lag: number): number =>
      half.reduce((sum, value, bin) => sum + value * Math.cos((2 * Math.PI * bin * (lag - middle)) / size), 0);
    this.corrections = Float64Array.from(range(elements), (lag) => 1 / spectrumAt(lag));
  }

  /** aᴴ X a at each angle, from the sums of a Hermitian X along its main diagonal and each one above. */
  forms({ data: sums }: ComplexVector): Float64Array {
    return withScratch((scratch) => {
      const forms = scratch.zeros(this.angles);
      this.place(scratch).addForms(forms, scratch.put(sums));
      return scratch.take(forms, this.angles);
    });
  }

  /** The first column of Σ power · a aᴴ, with one power an angle. */
  lags(powers: Float64Array): ComplexVector {
    return withScratch((scratch) => {
      const lags = scratch.reserve(2 * this.elements);
      this.place(scratch).writeLags(lags, scratch.put(powers));
      return complexArray([this.elements], scratch.take(lags, 2 * this.elements));
    });
  }

  /** Gives the kernels the tables, for as many transforms as are wished. */
  place(scratch: Scratch): PlacedGrid {
    const { kernels } = scratch;
    const { size, angles, elements } = this;
    const [stencils, corrections] = [scratch.put(this.stencils), scratch.put(this.corrections)];
    const [circle, transform] = [scratch.reserve(2 * (size + WIDTH)), placeFft(scratch, size)];
    return {
      addForms(forms, sums) {
        kernels.lagsToCircle(circle, size, sums, corrections, elements);
        transform(circle, 1);
        kernels.addInterpolatedForms(forms, stencils, angles, circle, size);
      },
      writeLags(lags, powers) {
        kernels.spreadPowers(circle, size, powers, stencils, angles);
        transform(circle, 1);
        kernels.circleToLags(lags, corrections, elements, circle, size);
      },
    };
  }
}
