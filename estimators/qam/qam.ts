/**
 * A QAM receiver that shares no clock with its transmitter, and takes each frame on its own: a search for the
 * preambles, then a least-squares fit to the known symbols, and last to its own decisions where those are reliable.
 * It has no equaliser, so it assumes a channel that is flat over the band.
 */
import { z } from 'zod';
import { column, complexArray, copy, range, reshape, setValue, stack, tabulate, valueAt } from '../../core/arrays.js';
import type { ComplexArray, ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, gram, multiply } from '../../core/linalg/matrix.js';
import { mean } from '../../core/statistics.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import type { QamResult } from '../results.js';
import { acquire } from './acquisition.js';
import { Constellation } from './constellation.js';
import { frameOf, frameSettings, requirePilots, type Frame, type FrameFormat } from './frame.js';
import { marginSamples, Synchronizer } from './synchronizer.js';

const PILOT_STEPS = 3;

/** The pilots' error power above which there is no frame: an SNR of −3 dB. Noise alone gives 5 or more. */
const MAX_PILOT_ERROR = 2;

/** Decisions are used where a boundary is this many standard deviations away, so that about 9 in 10 are right. */
const MIN_DECISION_MARGIN = 2;

export const qam = defineEstimator({
  inputs: {
    samples: {
      summary: 'one capture of the looped frame, from any moment',
      axes: ['channels', 'samples'],
      mayOmit: 'channels',
      iq: true,
    },
  },
  settings: frameSettings.extend({
    sampleRateHz: z.number().positive().optional().describe('Of the capture, for the carrier offset in Hz'),
  }),

  estimate({ samples }, { sampleRateHz, ...format }, warn): QamResult {
    requirePilots(format);
    const signal = combineChannels(samples);
    const frame = frameOf(format);
    const frames = receiveAll(signal, frame, format);
    const found = frames.filter((each) => each !== undefined);
    if (found.length < frames.length) {
      warn(
        'FRAME_LOST',
        'A frame was not found, and counts as lost data. The receiver needs an SNR above 0 dB, ' +
          "a carrier offset below a quarter of the symbol rate, and the transmitter's frame settings.",
      );
    }
    const meanOf = (valueOf: (fit: Synchronizer) => number): number => mean(found.map(({ fit }) => valueOf(fit)));
    return {
      modulation: format.modulation,
      symbols: stack(frames.map((each) => each?.payload ?? complexArray([frame.payloadPlaces.length]))),
      frameStartsSamples: frames.map((each) => each?.fit.startSample ?? null),
      ...(found.length > 0 && {
        clockErrorPpm: 1e6 * meanOf(({ periodSamples }) => periodSamples / format.samplesPerSymbol - 1),
        ...(sampleRateHz && { carrierOffsetHz: sampleRateHz * meanOf(({ offsetTurns }) => offsetTurns) }),
      }),
    };
  },
});

interface Received {
  readonly payload: ComplexVector;
  readonly fit: Synchronizer;
}

/** What a capture needs to hold so many whole frames, wherever it starts. */
export function captureSamples(format: FrameFormat, frames: number): number {
  return (frames + 1) * strideSamples(format) + marginSamples(format);
}

function strideSamples(format: FrameFormat): number {
  return format.frameSymbols * format.samplesPerSymbol + marginSamples(format);
}

/** Maximum-ratio combining in white noise, which needs no timing: the covariance's strongest eigenvector. */
function combineChannels(samples: ComplexArray): ComplexVector {
  const length = samples.shape[samples.shape.length - 1];
  if (samples.data.length === 2 * length) return reshape(samples, [length]);
  const channels = samples as ComplexMatrix;
  const strongest = column(hermitianEigen(gram(channels), 1).vectors, 0);
  return reshape(multiply(adjoint(reshape(strongest, [channels.shape[0], 1])), channels), [length]);
}

/** Each search covers one frame's length, from just before where the next frame is due. */
function receiveAll(signal: ComplexVector, frame: Frame, format: FrameFormat): (Received | undefined)[] {
  const [[length], margin] = [signal.shape, marginSamples(format)];
  const frameSamples = format.frameSymbols * format.samplesPerSymbol;
  const count = Math.floor((length - margin) / strideSamples(format)) - 1;
  if (count < 1) {
    const cure = `To hold a whole frame wherever it starts, it needs ${captureSamples(format, 1)}.`;
    throw badInput('samples', `has ${length} samples.`, cure);
  }
  const latest = length - frameSamples - margin;
  let first = margin;
  return range(count).map(() => {
    const span = [Math.min(first, latest), Math.min(first + frameSamples, latest)] as const;
    const received = receive(new Synchronizer(signal, acquire(signal, span, frame, format), format), frame, format);
    first = (received ? Math.round(received.fit.startSample) - margin : first) + frameSamples;
    return received;
  });
}

function receive(fit: Synchronizer, frame: Frame, { modulation }: FrameFormat): Received | undefined {
  const { known, pilotPlaces, payloadPlaces } = frame;
  fit.findCarrier(known);
  for (let step = 0; step < PILOT_STEPS; step++) fit.refine(known);
  let symbols = fit.symbols(known);
  const pilots = pick(symbols, pilotPlaces);
  const pilotError = energy(subtract(pilots, pick(known, pilotPlaces))) / pilotPlaces.length;
  if (energy(pilots) === 0 || pilotError > MAX_PILOT_ERROR) return undefined;

  const constellation = new Constellation(modulation);
  if (constellation.margin > MIN_DECISION_MARGIN * Math.sqrt(pilotError / 2)) {
    const decide = (): ComplexVector => {
      const decided = copy(known);
      for (const place of payloadPlaces) setValue(decided, place, constellation.nearest(valueAt(symbols, place)));
      return decided;
    };
    const decided = decide();
    fit.refine(decided);
    symbols = fit.symbols(decided);
    symbols = fit.symbols(decide());
  }
  return { payload: pick(symbols, payloadPlaces), fit };
}

function pick(symbols: ComplexVector, places: readonly number[]): ComplexVector {
  return tabulate([places.length], (index) => valueAt(symbols, places[index]));
}
