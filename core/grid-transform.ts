/**
 * Sums between the M lags of a line array and a grid of G angles, in O(M log M + G) where the plain ones take M G.
 * The phase steps of the angles are not evenly spaced, so this is a non-uniform FFT: an oversampled FFT, and
 * interpolation by the window of Barnett, Magland and af Klinteberg (SIAM J. Sci. Comput. 41(5), 2019).
 */
import { complexArray, range, type ComplexVector } from './arrays.js';
import { nextPowerOfTwo, placeFft } from './fft.js';
import { withScratch } from './scratch.js';

/** With twofold oversampling, a window of this width and shape is exact to about 1e-14. The kernels assume the width. */
const WIDTH = 16;
const SHAPE = 2.3 * WIDTH;

function windowAt(offset: number): number {
  return Math.exp(SHAPE * (Math.sqrt(Math.max(0, 1 - ((2 * offset) / WIDTH) ** 2)) - 1));
}

export class GridTransform {
  readonly angles: number;
  private readonly size: number;
  /** For each angle: the first bin under its window, its response at the middle lag, and the window at each bin. */
  private readonly stencils: Float64Array;
  /** The reciprocal of the window's spectrum at each lag. The middle lag is at the spectrum's centre. */
  private readonly corrections: Float64Array;

  /** @param spacing in wavelengths */
  constructor(elements: number, spacing: number, anglesDeg: readonly number[]) {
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
    const { size, angles, corrections } = this;
    return withScratch((scratch, kernels) => {
      const [bins, forms] = [scratch.zeros(2 * (size + WIDTH)), scratch.reserve(angles)];
      kernels.lagsToCircle(bins, size, scratch.put(sums), scratch.put(corrections), corrections.length);
      placeFft(scratch, size)(bins, 1);
      kernels.interpolateForms(forms, scratch.put(this.stencils), angles, bins, size);
      return scratch.take(forms, angles);
    });
  }

  /** The first column of Σ power · a aᴴ, with one power an angle. */
  lags(powers: Float64Array): ComplexVector {
    const { size, angles, corrections } = this;
    const elements = corrections.length;
    return withScratch((scratch, kernels) => {
      const [bins, lags] = [scratch.zeros(2 * (size + WIDTH)), scratch.reserve(2 * elements)];
      kernels.spreadPowers(bins, size, scratch.put(powers), scratch.put(this.stencils), angles);
      placeFft(scratch, size)(bins, 1);
      kernels.circleToLags(lags, scratch.put(corrections), elements, bins, size);
      return complexArray([elements], scratch.take(lags, 2 * elements));
    });
  }
}
