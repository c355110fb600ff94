/**
 * Sums between the M lags of a line array and a grid of G angles, in O(M log M + G) where the plain ones take M G.
 * The phase steps of the angles are not evenly spaced, so this is a non-uniform FFT: an oversampled FFT, and
 * interpolation by the kernel of Barnett, Magland and af Klinteberg (SIAM J. Sci. Comput. 41(5), 2019).
 */
import { complexArray, range, type ComplexVector } from '../../core/arrays.js';
import { fftPlan, nextPowerOfTwo } from '../../core/fft.js';

/** With twofold oversampling, a kernel of this width and shape is exact to about 1e-14. */
const WIDTH = 16;
const SHAPE = 2.3 * WIDTH;

function kernel(offset: number): number {
  return Math.exp(SHAPE * (Math.sqrt(Math.max(0, 1 - ((2 * offset) / WIDTH) ** 2)) - 1));
}

export class GridTransform {
  readonly angles: number;
  /** For each angle, the first FFT bin under its kernel, and the kernel's value at each of those bins. */
  private readonly firstBins: Int32Array;
  private readonly weights: Float64Array;
  /** The reciprocal of the kernel's spectrum at each lag. */
  private readonly corrections: Float64Array;
  private readonly size: number;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  /** @param spacing in wavelengths */
  constructor(elements: number, spacing: number, anglesDeg: readonly number[]) {
    this.angles = anglesDeg.length;
    this.size = nextPowerOfTwo(4 * elements); // twice the lags from 1 − M to M − 1
    [this.input, this.output] = [new Float64Array(2 * this.size), new Float64Array(2 * this.size)];
    const bins = anglesDeg.map((angleDeg) => this.size * spacing * Math.sin((angleDeg * Math.PI) / 180));
    this.firstBins = Int32Array.from(bins, (bin) => Math.ceil(bin - WIDTH / 2));
    this.weights = new Float64Array(this.angles * WIDTH).map((_, at) => {
      const angle = Math.floor(at / WIDTH);
      return kernel(this.firstBins[angle] + (at % WIDTH) - bins[angle]);
    });
    for (let bin = -WIDTH / 2; bin < WIDTH / 2; bin++) this.input[this.indexOf(bin)] += kernel(bin);
    const spectrum = this.transform();
    this.corrections = Float64Array.from(range(elements), (lag) => 1 / spectrum[2 * lag]);
  }

  /** aᴴ X a at each angle, from the sums of a Hermitian X along its main diagonal and each one above. */
  forms({ data: sums }: ComplexVector): Float64Array {
    const { input, weights, firstBins, corrections } = this;
    input.fill(0);
    input[0] = sums[0] * corrections[0];
    for (let i = 2; i < sums.length; i += 2) {
      input[i] = 2 * sums[i] * corrections[i >> 1];
      input[i + 1] = -2 * sums[i + 1] * corrections[i >> 1];
    }
    const samples = this.transform();
    const forms = new Float64Array(this.angles);
    for (let angle = 0, at = 0; angle < forms.length; angle++) {
      let sum = 0;
      for (let k = 0, bin = firstBins[angle]; k < WIDTH; k++) sum += weights[at++] * samples[this.indexOf(bin++)];
      forms[angle] = sum;
    }
    return forms;
  }

  /** The first column of Σ power · a aᴴ, with one power an angle. */
  lags(powers: Float64Array): ComplexVector {
    const { input, weights, firstBins, corrections } = this;
    input.fill(0);
    for (let angle = 0, at = 0; angle < powers.length; angle++) {
      const power = powers[angle];
      for (let k = 0, bin = firstBins[angle]; k < WIDTH; k++) input[this.indexOf(bin++)] += weights[at++] * power;
    }
    const spectrum = this.transform();
    const lags = complexArray([corrections.length]);
    for (let lag = 0; lag < corrections.length; lag++) {
      lags.data[2 * lag] = spectrum[2 * lag] * corrections[lag];
      lags.data[2 * lag + 1] = -spectrum[2 * lag + 1] * corrections[lag];
    }
    return lags;
  }

  /** Where the real part of a bin is kept. Bins wrap around. */
  private indexOf(bin: number): number {
    return 2 * (bin & (this.size - 1));
  }

  private transform(): Float64Array {
    fftPlan(this.size)(this.output, this.input);
    return this.output;
  }
}
