import { complexArray, range, reshape, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { RecentValues } from '../../core/memo.js';
import { withRows } from '../../core/linalg/placed-rows.js';
import { exp } from '../../core/portable-math.js';
import { sinc } from '../../core/signal/pulse.js';
import { ZoomFft } from '../../core/signal/zoom-fft.js';
import { windowStart } from './pilot.js';

/** Between the grid's tones, a windowed sinc over so many on each side is exact to about 1e-12. */
const REACH = 18;
const SHAPE = (Math.PI * REACH) / 2;

export interface PlacedBank extends Pick<ToneBank, 'correlate'> {
  /** Every channel's correlation with any tone in the grid's range, with no further pass over the samples. */
  readonly at: (tone: number) => ComplexVector;
  /** Each tone's correlations, matched to these amplitudes of the channels. */
  readonly along: (amplitudes: ComplexVector) => ComplexVector;
}

const recentZooms = new RecentValues<string, ZoomFft>(4);

/** Every channel's correlation with a grid of tones, two to a resolution cell: B of eq. (44). */
export class ToneBank {
  /** In cycles a sample. */
  readonly tones: readonly number[];
  readonly step: number;
  /** tones × channels */
  readonly correlations: ComplexMatrix;
  private readonly withMargins: ComplexMatrix;
  private readonly zoom: ZoomFft;

  /** @param dechirping what to multiply the rows by, unless they are dechirped */
  constructor(
    rows: ComplexMatrix,
    [leastLag, greatestLag]: readonly [number, number],
    zcLength: number,
    dechirping?: ComplexVector,
  ) {
    const length = rows.shape[1];
    const size = 2 * length;
    this.step = 1 / size;
    const count = Math.min(Math.ceil((greatestLag - leastLag) / zcLength / this.step) + 1, size);
    this.tones = range(count).map((i) => -greatestLag / zcLength + i * this.step);
    const band = { first: this.tones[0] - REACH * this.step, size, count: count + 2 * REACH };
    this.zoom = recentZooms.get(Object.values(band).join(), () => new ZoomFft(band, length, windowStart(length)));
    this.withMargins = this.zoom.of(rows, dechirping);
    this.correlations = withoutMargins(this.withMargins);
  }

  /** The correlation of one more dechirped window with each tone. */
  correlate(window: ComplexVector): ComplexVector {
    return reshape(withoutMargins(this.zoom.of(reshape(window, [1, ...window.shape]))), [this.tones.length]);
  }

  /** Copies the bank to the kernels once, for all that `work` asks of it. */
  use(work: (placed: PlacedBank) => void): void {
    withRows(this.withMargins, (rows) =>
      work({
        correlate: (window) => this.correlate(window),
        at: (tone) => {
          const place = (tone - this.tones[0]) / this.step;
          const nearest = Math.round(place);
          const weights = range(2 * REACH + 1).map((i) => windowedSinc(place - nearest + REACH - i));
          return rows.combine(nearest, weights); // the window starts REACH rows early, and so does the margin
        },
        along: (amplitudes) => rows.correlate(REACH, this.tones.length, amplitudes),
      }),
    );
  }
}

function windowedSinc(offset: number): number {
  return sinc(offset) * exp(SHAPE * (Math.sqrt(Math.max(0, 1 - (offset / REACH) ** 2)) - 1));
}

function withoutMargins({ shape: [count, rows], data }: ComplexMatrix): ComplexMatrix {
  return complexArray([count - 2 * REACH, rows], data.subarray(2 * REACH * rows, 2 * (count - REACH) * rows));
}

/** The energy, in noise powers, that noise in so many channels exceeds once in e²⁰ tries (Laurent and Massart). */
export function noiseCeiling(channels: number): number {
  return channels + Math.sqrt(40 * channels) + 20;
}
