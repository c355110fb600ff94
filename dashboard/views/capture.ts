import { sizeOf } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { powerToDb } from '../../core/portable-math.js';
import { clippedShare, SAMPLE_TYPES, storedNumbers } from '../../core/samples.js';
import type { CampaignListing, Capture, Log } from '../../db/log.js';
import { beamformersOf } from '../charts/beam.js';
import { channelOf, layoutOf } from '../charts/samples.js';
import { picturedDevices } from '../charts/state.js';
import { chooseChannels } from '../charts/selection.js';
import { sweepOf } from '../charts/trace.js';
import { fieldsOf, type Field } from './fields.js';
import type { ChartQuery } from './run.js';

const MIN_SPECTRUM_SAMPLES = 8;

export interface CaptureView extends Omit<Capture, 'data' | 'campaign' | 'state'> {
  readonly campaign: CampaignListing;
  readonly bytes: number;
  readonly channels: number;
  /** The one that was asked for, if any, to which the next two figures then apply. */
  readonly channel?: number;
  /** The mean of |sample|², in dB over one unit squared. Null for silence. */
  readonly powerDb: number | null;
  /** The share of I and Q values at an end of the converter's range. */
  readonly clippedShare: number;
  /** Where it is one real number, such as a power meter's. */
  readonly reading?: number;
  /** The ids of its neighbours in its run. */
  readonly previous?: number;
  readonly next?: number;
  /** The kinds of chart that suit its samples. */
  readonly kinds: readonly string[];
  readonly stateCharts: readonly ChartQuery[];
  readonly state: readonly Field[];
}

export function requireCapture(log: Log, id: number): Capture {
  const capture = log.capture(id);
  if (capture) return capture;
  const cure = "Each run's page lists its captures.";
  throw new InputError({ code: 'UNKNOWN_CAPTURE', problem: `There is no capture ${id}.`, cure });
}

function meanPowerDb(capture: Capture): number | null {
  const numbers = storedNumbers(capture);
  let sum = 0;
  for (const number of numbers) sum += number * number;
  const power = (sum * capture.scale ** 2 * (SAMPLE_TYPES[capture.dtype].complex ? 2 : 1)) / numbers.length;
  return power > 0 ? powerToDb(power) : null;
}

const isReading = ({ dtype, shape }: Capture): boolean => !SAMPLE_TYPES[dtype].complex && sizeOf(shape) === 1;

/** The most telling first. */
export function kindsOfCapture(capture: Capture): string[] {
  if (isReading(capture)) return [];
  if (sweepOf(capture)) return ['trace', 'iq'];
  if (!SAMPLE_TYPES[capture.dtype].complex) return ['samples'];
  return [...(layoutOf(capture).length < MIN_SPECTRUM_SAMPLES ? [] : ['periodogram']), 'samples', 'iq'];
}

export function stateCharts(capture: Capture): ChartQuery[] {
  return picturedDevices(capture).map((device) => ({ kind: 'state', capture: capture.id, device }));
}

function beamCharts(log: Log, capture: Capture, channel = -1): ChartQuery[] {
  return beamformersOf(log, log.campaign(capture.campaign), capture).map(({ device, spec }) => ({
    ...{ kind: 'beam', capture: capture.id, device },
    channel: channel >= 0 && spec.chains === layoutOf(capture).channels ? channel : undefined,
  }));
}

export function captureView(log: Log, id: number, channel?: number): CaptureView {
  const capture = requireCapture(log, id);
  const { data, state, ...facts } = capture;
  const { channels } = layoutOf(capture);
  const measured =
    channel === undefined ? capture : channelOf(capture, chooseChannels(capture, channels, 1, { channel }).chosen[0]);
  const atSeq = (seq: number): number | undefined =>
    log.rows<{ id: number }>('SELECT id FROM captures WHERE run_id = ? AND seq = ?', capture.run, seq).at(0)?.id;
  return {
    ...facts,
    campaign: log.listing(capture.campaign),
    bytes: data.length,
    channels,
    channel,
    powerDb: meanPowerDb(measured),
    clippedShare: clippedShare(measured),
    reading: isReading(capture) ? capture.scale * storedNumbers(capture)[0] : undefined,
    previous: atSeq(capture.seq - 1),
    next: atSeq(capture.seq + 1),
    kinds: kindsOfCapture(capture),
    stateCharts: [...beamCharts(log, capture, channel), ...stateCharts(capture)],
    state: fieldsOf(state),
  };
}
