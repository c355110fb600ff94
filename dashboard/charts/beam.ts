/** The array factor that a beamformer's codes stand for. It is worked out, and not measured. */
import { greatest, range, sum } from 'd3-array';
import { slice, type ComplexVector } from '../../core/arrays.js';
import { fieldOf } from '../../core/json.js';
import {
  elementPositionsM,
  unitVector,
  wavelengthM,
  type Direction,
  type Geometry,
  type Vector3,
} from '../../core/antennas/geometry.js';
import { powerToDb } from '../../core/portable-math.js';
import type { Campaign, Capture, Log } from '../../db/log.js';
import { isCalled } from '../../db/sweep-keys.js';
import {
  appliedWeights,
  portsPerChain,
  type BeamformerSpec,
  type BeamformerState,
} from '../../drivers/roles/beamformer.js';
import { withNotes, type LineFigure, type Series } from '../figures/figure.js';
import { DEPTH_DB, spanOf } from '../figures/scales.js';
import type { ChartKind } from './chart.js';
import { chooseCapture, chooseChannels, cutOfCapture, nothingToPlot } from './selection.js';
import { specAt } from './state.js';
import { captionOfPoint } from './titles.js';

const MAX_CHAINS = 8;
const STEPS_A_DEGREE = { least: 3, most: 40 };
/** An exact null has no level in dB. */
const MIN_POWER = 1e-30;

interface Beamformer {
  readonly device: string;
  readonly spec: BeamformerSpec;
  readonly state: BeamformerState;
}

/** Those whose layout is known, and that held one state for the whole capture. */
export function beamformersOf(log: Log, campaign: Campaign, capture: Capture): Beamformer[] {
  return Object.keys(capture.state).flatMap((device) => {
    const state = fieldOf(capture.state, device, 'beamformer') as BeamformerState | undefined;
    const spec = state && (specAt(log, campaign, capture, device, 'beamformer') as BeamformerSpec | undefined);
    const known = spec?.geometry && !state?.table && state?.phaseCodes?.length === spec.chains * portsPerChain(spec);
    return known ? { device, spec, state } : [];
  });
}

/** What a receiver or transmitter of the rig was tuned to. Behind a mixer, that is not the frequency on the air. */
function carrierHzOf(log: Log, { rig }: Campaign, capture: Capture, { ifHz }: BeamformerSpec): number {
  const tuned = ['receiver', 'transmitter'].map((role) => fieldOf(capture.state, capture.device, role, 'carrierHz'));
  const swept = Object.entries(log.run(capture.run)?.params ?? {}).find(([key]) => isCalled(key, 'carrierHz'))?.[1];
  const known = [...(ifHz ? [] : [...tuned, fieldOf(capture.state, capture.device, 'meter', 'centerHz')]), swept];
  return Number(known.find((hertz) => typeof hertz === 'number') ?? rig.carrierHz);
}

/** |Σₘ wₘ exp(+j 2π pₘ · u / λ)|² over some elements, whose positions are in wavelengths. */
function powerFrom(
  direction: Direction,
  weights: Float64Array,
  positions: readonly Vector3[],
  elements: number[],
): number {
  const [u, v, w] = unitVector(direction);
  let [re, im] = [0, 0];
  for (const m of elements) {
    const phase = 2 * Math.PI * (positions[m][0] * u + positions[m][1] * v + positions[m][2] * w);
    re += weights[2 * m] * Math.cos(phase) - weights[2 * m + 1] * Math.sin(phase);
    im += weights[2 * m] * Math.sin(phase) + weights[2 * m + 1] * Math.cos(phase);
  }
  return re * re + im * im;
}

/** Four for the width of a beam, which is about a radian over the aperture in wavelengths. */
function stepsADegree(positions: readonly Vector3[]): number {
  const [left, right] = spanOf(positions.map(([x]) => x));
  return Math.max(STEPS_A_DEGREE.least, Math.ceil((4 * (right - left) * Math.PI) / 180));
}

/** A planar array is cut at the elevation from which its columns take the most power. */
function lineOf(geometry: Geometry, weights: Float64Array, positions: readonly Vector3[]): Omit<Series, 'name'> {
  const elements = range(positions.length);
  const width = geometry.kind === 'planar' && geometry.rows > 1 ? geometry.columns : 0;
  const columns = range(width).map((column) => range(column, positions.length, width));
  const byColumns = (elevationDeg: number): number =>
    sum(columns, (column) => powerFrom({ azimuthDeg: 0, elevationDeg }, weights, positions, column));
  const elevationDeg =
    width > 0
      ? (greatest(
          range(-89, 90).sort((a, b) => a * a - b * b),
          byColumns,
        ) ?? 0)
      : 0;
  const steps = Math.min(stepsADegree(positions), STEPS_A_DEGREE.most);
  const anglesDeg = range(-90 * steps, 90 * steps + 1).map((step) => step / steps);
  const data = anglesDeg.map((azimuthDeg) => ({
    x: azimuthDeg,
    y: powerToDb(Math.max(powerFrom({ azimuthDeg, elevationDeg }, weights, positions, elements), MIN_POWER)),
  }));
  return { group: geometry.kind === 'line' ? '' : captionOfPoint({ elevationDeg }), data, marked: [] };
}

export function patternFigure(
  geometry: Geometry,
  beams: readonly { readonly name: string; readonly weights: ComplexVector }[],
  carrierHz: number,
): LineFigure {
  const scale = 1 / wavelengthM(carrierHz);
  const positions = elementPositionsM(geometry).map(([x, y, z]): Vector3 => [x * scale, y * scale, z * scale]);
  const series = beams.map(({ name, weights }) => {
    const { group, ...line } = lineOf(geometry, weights.data, positions);
    return { name: [name, group].filter(Boolean).join(', '), group: '', ...line };
  });
  const [, peakDb] = spanOf(series.flatMap((one) => one.data.map(({ y }) => y)));
  const figure: LineFigure = {
    form: 'lines',
    x: { title: 'Azimuth (°)', scale: 'linear', ticks: range(-90, 91, 30), range: [-90, 90] },
    y: { title: 'Array gain (dB)', scale: 'linear', range: [peakDb - DEPTH_DB, peakDb + 2] },
    series,
  };
  return withNotes(
    figure,
    'Worked out from the codes, for isotropic elements. It is not a measurement.',
    stepsADegree(positions) > STEPS_A_DEGREE.most && 'The beams are too narrow for their peaks to be drawn in full.',
  );
}

export const beam: ChartKind = {
  options: ['run', 'capture', 'device', 'channel'],
  overlays: false,
  figureOf(log, [source], subject) {
    const capture = chooseCapture(log, source, subject);
    const found = beamformersOf(log, source, capture).find(({ device }) => device === (subject.device ?? device));
    if (!found) throw nothingToPlot(`Capture ${capture.id} holds no beamformer's codes.`, 'Choose another --kind.');
    const { device, spec, state } = found;
    const carrierHz = carrierHzOf(log, source, capture, spec);
    const applied = appliedWeights(spec, state);
    const { chosen, note } = chooseChannels(capture, spec.chains, MAX_CHAINS, subject);
    const beams = chosen.map((chain) => ({ name: `chain ${chain}`, weights: slice(applied, chain) }));
    const caption = `${device} (${capture.tag}), ${captionOfPoint({ carrierHz })}`;
    return withNotes({ ...patternFigure(spec.geometry, beams, carrierHz), caption, cut: cutOfCapture(capture) }, note);
  },
};
