/** Turns a sequence of surface patterns into tables that run on the devices' clock, and their captures back into steps. */
import { range } from '../../core/arrays.js';
import { byteLengthOf } from '../../core/samples.js';
import type { TimedSamples } from '../../drivers/roles/receiver.js';
import type { Change } from '../../drivers/roles/roles.js';
import type { Pattern, RunningTable } from '../../drivers/roles/surface.js';
import type { Rig } from '../rig/rig.js';
import type { IqRecording } from '../procedures/procedure.js';

/** Bounds the one capture that spans a table. */
const MAX_TABLE_VALUES = 1 << 21;

export interface TablePlan {
  readonly device: string;
  readonly tables: readonly RunningTable[];
  /** From the start of each pattern to the first sample that is kept. */
  readonly settleSamples: number;
}

/** Undefined unless every step is a pattern for one surface that has tables, and the receiver shares its clock. */
export function planTables(
  steps: readonly (readonly Change[])[],
  { receiver, samples, alignSamples = 1 }: IqRecording,
  { devices, sampleRateHz }: Rig,
): TablePlan | undefined {
  if (steps.length < 2 || !receiver.spec.synchronized) return undefined;
  const device = steps[0].at(0)?.device ?? '';
  const patterns = steps.flatMap((step): Pattern[] =>
    step.length === 1 && step[0].device === device && 'codes' in step[0].state ? [step[0].state.codes] : [],
  );
  const spec = patterns.length === steps.length ? devices[device].specs.surface : undefined;
  if (!spec) return undefined;

  const aligned = (length: number): number => alignSamples * Math.max(0, Math.ceil(length / alignSamples - 1e-9));
  const settleSamples = aligned(spec.settleS * sampleRateHz);
  const dwellSamples = settleSamples + aligned(samples);
  const most = Math.min(spec.tablePatterns, Math.floor(MAX_TABLE_VALUES / (dwellSamples * receiver.spec.channels)));
  if (most < 2) return undefined;
  const tables = range(Math.ceil(patterns.length / most)).map((index) => ({
    table: patterns.slice(index * most, (index + 1) * most),
    dwellSamples,
  }));
  return { device, tables, settleSamples };
}

/** A span of every channel of a capture, with its own start time. */
export function excerpt(whole: TimedSamples, firstSample: number, samples: number, sampleRateHz: number): TimedSamples {
  const [channels, length] = whole.shape;
  const width = byteLengthOf(whole.dtype, [1]);
  const data = new Uint8Array(channels * samples * width);
  for (let channel = 0; channel < channels; channel++) {
    const from = (channel * length + firstSample) * width;
    data.set(whole.data.subarray(from, from + samples * width), channel * samples * width);
  }
  return { ...whole, shape: [channels, samples], timeS: whole.timeS + firstSample / sampleRateHz, data };
}
