/** Pictures of one capture. The last axis of its shape is time or frequency, and the others count channels. */
import { max, range, sum } from 'd3-array';
import FFT from 'fft.js';
import { sizeOf } from '../../core/arrays.js';
import { nextPowerOfTwo, signedBin } from '../../core/signal/fft.js';
import { fieldOf } from '../../core/json.js';
import { powerToDb } from '../../core/portable-math.js';
import { decodeSamples, SAMPLE_TYPES } from '../../core/samples.js';
import type { Capture, Log } from '../../db/log.js';
import { count } from '../../db/summary-tables.js';
import { withNotes, type Datum, type LineFigure, type Series } from '../figures/figure.js';
import type { ChartKind, Source, Subject } from './chart.js';
import { chooseCapture, chooseChannels, cutOfCapture, nothingToPlot } from './selection.js';

const MAX_CHANNELS = 4;
const MAX_SAMPLES = 1 << 16;
const LONGEST_SEGMENT = 1024;
const FLOOR = 1e-20;

/** What a picture needs of a capture, which need not be in a log. */
export type Pictured = Pick<Capture, 'dtype' | 'shape' | 'scale' | 'unit' | 'data' | 'device' | 'state'>;

interface Channel {
  readonly name: string;
  readonly re: Float64Array;
  /** Zeros, for real samples. */
  readonly im: Float64Array;
  /** How many values were not finite, and stand as zeros. */
  readonly blanks: number;
}

/** A stack of single values, such as one a beam, reads better as one channel. */
export function layoutOf({ shape }: Pick<Capture, 'shape'>): { channels: number; length: number } {
  const length = shape.findLast((size) => size > 1) ?? 1;
  return { channels: sizeOf(shape) / length, length };
}

/** One channel of a capture, or the first samples of one. */
export function channelOf<Samples extends Pictured>(
  capture: Samples,
  channel: number,
  mostSamples = Infinity,
): Samples {
  const { channels, length } = layoutOf(capture);
  const [kept, bytes] = [Math.min(length, mostSamples), capture.data.length / channels];
  return {
    ...capture,
    shape: [kept],
    data: capture.data.subarray(channel * bytes, channel * bytes + (kept * bytes) / length),
  };
}

function readChannel(capture: Pictured, channel: number): Channel {
  const logged = decodeSamples(channelOf(capture, channel, MAX_SAMPLES)).data;
  const values = logged.map((value) => (isFinite(value) ? value : 0));
  const name = layoutOf(capture).channels > 1 ? `channel ${channel}` : 'measured';
  const blanks = logged.filter((value) => !isFinite(value)).length;
  if (!SAMPLE_TYPES[capture.dtype].complex) return { name, blanks, re: values, im: new Float64Array(values.length) };
  return { name, blanks, re: values.filter((_, i) => i % 2 === 0), im: values.filter((_, i) => i % 2 === 1) };
}

type Picture = (capture: Pictured, channels: readonly Channel[]) => Omit<LineFigure, 'form'>;

function captureChart(picture: Picture, maxChannels: number): ChartKind {
  const figureOf = (log: Log, [source]: readonly Source[], subject: Subject): LineFigure => {
    const capture = chooseCapture(log, source, subject);
    if (capture.data.length === 0) throw nothingToPlot(`Capture ${capture.id} is empty.`, 'Choose another.');
    const { channels, length } = layoutOf(capture);
    const { chosen, note } = chooseChannels(capture, channels, maxChannels, subject);
    const caption = length > MAX_SAMPLES ? `The first ${MAX_SAMPLES} of ${length} samples` : undefined;
    const read = chosen.map((channel) => readChannel(capture, channel));
    const blanks = sum(read, (one) => one.blanks);
    return withNotes<LineFigure>(
      { form: 'lines', caption, cut: cutOfCapture(capture), ...picture(capture, read) },
      note,
      blanks > 0 && `Zero stands in for ${count(blanks, 'value')} that the capture lacks.`,
    );
  };
  return { options: ['run', 'capture', 'channel'], overlays: false, figureOf };
}

const inUnit = (title: string, { unit }: Pictured): string => (unit ? `${title} (${unit})` : title);
const line = (name: string, data: readonly Datum[]): Series => ({
  name,
  group: '',
  data,
  marked: data.length > 1 ? [] : undefined,
});

export const samples = captureChart((capture, [{ name, re, im }]) => {
  const parts: Record<string, Float64Array> = SAMPLE_TYPES[capture.dtype].complex ? { I: re, Q: im } : { measured: re };
  return {
    x: { title: name === 'measured' ? 'Sample' : `Sample of ${name}`, scale: 'linear' },
    y: { title: inUnit('Value', capture), scale: 'linear' },
    series: Object.entries(parts).map(([part, values]) =>
      line(
        part,
        Array.from(values, (y, x) => ({ x, y })),
      ),
    ),
  };
}, 1);

export const iq = captureChart((capture, channels) => {
  const reach =
    1.1 *
    (max(
      channels.flatMap(({ re, im }) => [re, im]),
      (part) => max(part, Math.abs),
    ) || 1);
  const [x, y] = ['I', 'Q'].map(
    (part) => ({ title: inUnit(part, capture), scale: 'linear', range: [-reach, reach] }) as const,
  );
  const series = channels.map(({ name, re, im }): Series => {
    const data = Array.from(re, (real, i) => ({ x: real, y: im[i] }));
    return { name, group: '', style: data.length > 32 ? 'dots' : 'markers', data };
  });
  return { x, y, series, square: true };
}, MAX_CHANNELS);

/**
 * Welch's method with a Hann window and half overlap, scaled so that a tone at the centre of a bin reads its power.
 * A short capture is padded with zeros to a power of two.
 */
function powerByBin({ re, im }: Channel): Float64Array {
  const length = Math.min(re.length, LONGEST_SEGMENT);
  const window = range(length).map((i) => Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
  const starts = range(0, re.length - length + 1, Math.ceil(length / 2));
  const divisor = window.reduce((sum, weight) => sum + weight) ** 2 * starts.length;
  const bins = nextPowerOfTwo(Math.max(length, 2));
  const fft = new FFT(bins);
  const [segment, spectrum, power] = [new Float64Array(2 * bins), new Float64Array(2 * bins), new Float64Array(bins)];
  for (const start of starts) {
    for (let i = 0; i < length; i++) {
      segment[2 * i] = window[i] * re[start + i];
      segment[2 * i + 1] = window[i] * im[start + i];
    }
    fft.transform(spectrum, segment);
    for (let bin = 0; bin < bins; bin++) power[bin] += (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2) / divisor;
  }
  return power;
}

const spectrumPicture: Picture = (capture, channels) => {
  const logged = fieldOf(capture.state, capture.device, 'receiver', 'sampleRateHz');
  const rate = typeof logged === 'number' ? logged : 1;
  const series = channels.map((channel) => {
    const data = Array.from(powerByBin(channel), (power, bin) => ({ bin, y: powerToDb(Math.max(power, FLOOR)) }));
    const placed = data.map(({ bin, y }) => ({ x: (rate * signedBin(bin, data.length)) / data.length, y }));
    return line(
      channel.name,
      placed.sort((a, b) => a.x - b.x),
    );
  });
  return {
    x: { title: typeof logged === 'number' ? 'Offset from the carrier (Hz)' : 'Cycles a sample', scale: 'linear' },
    y: { title: capture.unit === 'FS' ? 'Power (dBFS)' : 'Power (dB)', scale: 'linear' },
    series,
  };
};

export const periodogram = captureChart(spectrumPicture, MAX_CHANNELS);

export function spectrumOf(capture: Pictured): LineFigure {
  const { channels } = layoutOf(capture);
  const read = range(Math.min(channels, MAX_CHANNELS)).map((channel) => readChannel(capture, channel));
  const note = channels > MAX_CHANNELS && `Only the first ${MAX_CHANNELS} of ${channels} channels.`;
  return withNotes<LineFigure>({ form: 'lines', ...spectrumPicture(capture, read) }, note);
}
