/** What the bench page shows of an open rig. */
import { isDeepStrictEqual } from 'node:util';
import type { LevelWatch, WatchedLevel } from '../../controller/open-rig/level-watch.js';
import type { OpenRig } from '../../controller/open-rig/open-rig.js';
import type { DeviceHandle } from '../../controller/procedures/device-handle.js';
import { slices } from '../../core/arrays.js';
import type { JsonObject } from '../../core/json.js';
import type { CampaignSource } from '../../db/records.js';
import { movingAxes, type PositionerAxis } from '../../drivers/roles/positioner.js';
import { antennasOf, type RoleStates } from '../../drivers/roles/roles.js';
import { patternFigure } from '../charts/beam.js';
import { spectrumOf } from '../charts/samples.js';
import { sweepOf, traceOf } from '../charts/trace.js';
import type { LineFigure } from '../figures/figure.js';

export interface BenchDevice {
  readonly name: string;
  readonly state: Partial<RoleStates>;
  /** Where it is a surface. */
  readonly grid?: { readonly rows: number; readonly columns: number; readonly codes: number };
  /** Where it is a positioner: those that have travel. */
  readonly axes?: readonly PositionerAxis[];
}

export interface BenchView {
  readonly campaign: number;
  readonly source: CampaignSource;
  readonly carrierHz: number;
  readonly devices: readonly BenchDevice[];
  readonly watching?: LevelWatch['watching'];
  readonly level?: Omit<WatchedLevel, 'capture'>;
  /** Of the watched receiver, or the trace of the watched network analyser. */
  readonly spectrum?: LineFigure;
  /** Why the last watch ended, if it failed. */
  readonly watchError?: string;
}

function deviceView({ name, state, specs: { surface, positioner } }: DeviceHandle): BenchDevice {
  const view = { name, state, axes: positioner && movingAxes(positioner) };
  if (!surface) return view;
  const { rows, columns } = surface.geometry;
  return { ...view, grid: { rows, columns, codes: surface.states.length + Number(surface.absorbing) } };
}

export function benchView(rig: OpenRig, { watching, latest, failure }: LevelWatch): BenchView {
  const { campaign, source, carrierHz } = rig;
  const view = { campaign, source, carrierHz, devices: rig.devices.map(deviceView), watching, watchError: failure };
  if (!watching || !latest) return view;
  const { capture: measured, ...level } = latest;
  const capture = { ...measured, state: measured.state as JsonObject };
  const sweep = sweepOf(capture);
  const spectrum = sweep ? traceOf(capture, sweep) : capture.shape.length > 1 ? spectrumOf(capture) : undefined;
  return { ...view, level, spectrum };
}

/** The pattern that a beamformer's or a surface's present codes stand for. Chains that are alike are drawn once. */
export function beamView(device: DeviceHandle, carrierHz: number): LineFigure {
  const rows = slices(device.apertureWeights());
  const areAlike = rows.every((row) => isDeepStrictEqual(row.data, rows[0].data));
  const beams = areAlike
    ? [{ name: 'beam', weights: rows[0] }]
    : rows.map((weights, chain) => ({ name: `chain ${chain}`, weights }));
  return patternFigure(antennasOf(device.specs).geometry, beams, carrierHz);
}
