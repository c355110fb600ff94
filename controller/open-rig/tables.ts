/** Turns a sequence of patterns or beams into tables that a device runs by itself, and their captures back into steps. */
import { range } from '../../core/arrays.js';
import { byteLengthOf } from '../../core/samples.js';
import type { ShifterCodes } from '../../drivers/roles/beamformer.js';
import type { SweepRequest, TimedSamples } from '../../drivers/roles/receiver.js';
import type { Change } from '../../drivers/roles/roles.js';
import type { Pattern, RunningTable } from '../../drivers/roles/surface.js';
import type { Rig } from '../rig/rig.js';
import type { IqRecording } from '../procedures/procedure.js';

/** Bounds what is captured during one table. */
const MAX_TABLE_VALUES = 1 << 21;
/** A campaign can pause or stop only between sweeps. */
const MAX_SWEEP_S = 1;

type Step = readonly Change[];

export interface TablePlan {
  readonly device: string;
  readonly tables: readonly RunningTable[];
  /** From the start of each pattern to the first sample that is kept. */
  readonly settleSamples: number;
}

/** Undefined unless every step is a pattern for one surface that has tables, and the receiver shares its clock. */
export function planTables(
  steps: readonly Step[],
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

/** The same steps, with a sweep in place of neighbours that only set a beam of the receiver's own device. */
export function planSweeps(
  steps: readonly Step[],
  { receiver, samples, alignSamples = 1, report }: IqRecording,
  { devices, sampleRateHz }: Rig,
): readonly (Step | SweepRequest)[] {
  const spec = devices[receiver.device].specs.beamformer;
  if (!spec?.sweepStates || report || receiver.spec.staleCaptures > 0) return steps;

  // The product may overshoot a time that is a whole sample on paper.
  const settleSamples = Math.max(0, Math.ceil(spec.settleS * sampleRateHz - 1e-6));
  const most = Math.min(
    spec.sweepStates,
    Math.floor(MAX_TABLE_VALUES / (samples * receiver.spec.channels)),
    Math.floor((MAX_SWEEP_S * sampleRateHz) / (settleSamples + alignSamples + samples)),
  );
  if (most < 2) return steps;
  const parts: (Step | (SweepRequest & { states: ShifterCodes[] }))[] = [];
  for (const step of steps) {
    const [beam, last] = [beamOf(step, receiver.device), parts.at(-1)];
    if (beam && last && 'states' in last && last.states.length < most) last.states.push(beam);
    else parts.push(beam ? { states: [beam], settleSamples, samples, alignSamples } : step);
  }
  return parts;
}

function beamOf(step: Step, device: string): ShifterCodes | undefined {
  if (step.length !== 1 || step[0].device !== device) return undefined;
  const [{ state }] = step;
  return 'phaseCodes' in state && !state.table ? state : undefined;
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
