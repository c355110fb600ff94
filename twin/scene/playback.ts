/** Reads an emission's looped signal at a receiver's sampling instants. */
import { complexArray, tabulate, type ComplexVector } from '../../core/arrays.js';
import { phasor } from '../../core/portable-math.js';
import { spansOf, type Emission, type Span } from './emission.js';
import type { Course, PathFilters } from './filters.js';

/** Interpolating between delays this close together is wrong by less than −65 dB at the edge of the band. */
const LAGS_PER_SAMPLE = 64;
const TURN_BLOCK = 32;

/** Sample n is taken at startSample + n · step on the scene's clock. */
export interface Instants {
  readonly startSample: number;
  readonly step: number;
  readonly samples: number;
}

/** The periods as they arrive, when they are a fraction of a sample later still. */
type Lagged = (lagSamples: number) => readonly ComplexVector[];

/** The signal that arrives along a course. A table's change of state arrives after the delay, and all at once. */
export function play(filters: PathFilters, emission: Emission, course: Course, instants: Instants): ComplexVector {
  const { startSample, step, samples } = instants;
  const { key, delaySamples } = course;
  const lagged: Lagged = (lag) =>
    filters.carry(
      emission,
      lag === 0 ? course : { ...course, key: `${key} +${lag}`, delaySamples: delaySamples + lag },
    );
  const whole = Math.ceil(startSample);
  const signal = complexArray([samples]);
  const inStep = step === 1 ? lagged(whole - startSample) : undefined;
  for (const span of spansOf(emission, whole - Math.round(delaySamples), samples)) {
    const { period, first, end } = span;
    if (inStep) {
      loop(signal.data, span, inStep[period].data, whole);
      continue;
    }
    const output = signal.data.subarray(2 * first, 2 * end);
    resample(output, (lag) => lagged(lag)[period].data, startSample + first * step, step);
  }
  return signal;
}

function loop(output: Float64Array, { first, end }: Span, period: Float64Array, startSample: number): void {
  for (let to = 2 * first, at = (2 * (startSample + first)) % period.length; to < 2 * end; to += 2) {
    output[to] = period[at];
    output[to + 1] = period[at + 1];
    at = at + 2 < period.length ? at + 2 : 0;
  }
}

/** On a clock that runs at another rate every sample has a lag of its own, between two that are worked out exactly. */
function resample(
  output: Float64Array,
  lagged: (lag: number) => Float64Array,
  startSample: number,
  step: number,
): void {
  let [cell, early, late] = [-1, output, output];
  for (let n = 0; 2 * n < output.length; n++) {
    const time = startSample + n * step;
    const whole = Math.ceil(time);
    const fine = (whole - time) * LAGS_PER_SAMPLE;
    if (Math.floor(fine) !== cell) {
      cell = Math.floor(fine);
      early = lagged(cell / LAGS_PER_SAMPLE);
      late = lagged((cell + 1) / LAGS_PER_SAMPLE);
    }
    const at = (2 * whole) % early.length;
    output[2 * n] = early[at] + (fine - cell) * (late[at] - early[at]);
    output[2 * n + 1] = early[at + 1] + (fine - cell) * (late[at + 1] - early[at + 1]);
  }
}

/** exp(j 2π · turnsPerSample · t) at each instant t. A product of two short tables costs far less than the series. */
export function rotation({ startSample, step, samples }: Instants, turnsPerSample: number): ComplexVector {
  const fine = tabulate([Math.min(samples, TURN_BLOCK)], (n) => phasor(turnsPerSample * step * n)).data;
  const result = complexArray([samples]);
  for (let first = 0; first < samples; first += TURN_BLOCK) {
    const { re, im } = phasor(turnsPerSample * (startSample + first * step));
    for (let i = 0, at = 2 * first; i < fine.length && at < 2 * samples; i += 2, at += 2) {
      result.data[at] = re * fine[i] - im * fine[i + 1];
      result.data[at + 1] = re * fine[i + 1] + im * fine[i];
    }
  }
  return result;
}
