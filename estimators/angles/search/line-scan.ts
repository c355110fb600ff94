import { tabulate, type ComplexVector } from '../../../core/arrays.js';
import type { Lattice } from '../../../core/antennas/smoothing.js';
import { RecentValues } from '../../../core/memo.js';
import { forScanning, planarForm, type PlanarWaves } from '../../../core/antennas/planar-form.js';
import { phasor } from '../../../core/portable-math.js';
import { toDecibels } from '../../../core/signal/decibels.js';
import { badSetting } from '../../../core/validation.js';
import { anglesOf, turnsBetween, turnsOf } from './line-aliases.js';
import { vertexOffset } from '../quadratic-form.js';
import type { FieldOfView } from '../settings.js';
import type { Spectrum } from './search.js';

export interface LineScan extends FieldOfView {
  readonly stepDeg: number;
}

interface Scan {
  readonly anglesDeg: number[];
  readonly spectrum: Spectrum;
}

interface Grid {
  readonly anglesDeg: Float64Array;
  readonly waves: PlanarWaves;
}

const GRID_POINTS = { least: 3, most: 200_001 };
/** A quadratic form is known to about this share of its mean; an exact null may even come out negative. */
export const FORM_FLOOR = 1e-15;

const grids = new RecentValues<string, Grid>(4);

/**
 * Scans the spectrum aᴴ X a, or its reciprocal, and finds its highest peaks.
 *
 * @param sums the diagonal sums of X
 */
export function scanLine(
  sums: ComplexVector,
  spectrum: 'form' | 'reciprocal',
  peaks: number,
  settings: LineScan,
): Scan {
  const line = { rows: 1, columns: sums.shape[0] };
  const key = [settings.spacing, settings.rangeDeg, settings.stepDeg, line.columns].join();
  const grid = grids.get(key, () => makeGrid(settings, line));
  const form = planarForm(sums, line, grid.waves);
  const sign = spectrum === 'form' ? 1 : -1;
  const inner = interiorPeaks(form, sign);
  const peaksDeg = inner.map(
    (i) => grid.anglesDeg[i] + settings.stepDeg * vertexOffset(form[i - 1], form[i], form[i + 1]),
  );
  const highest = sign * Math.max(...[0, form.length - 1, inner.at(0) ?? 0].map((i) => sign * form[i]));
  toDecibels(form, highest, (FORM_FLOOR * sums.data[0]) / line.columns, sign);
  return {
    anglesDeg: distinctWaves(peaksDeg, peaks, settings),
    spectrum: { anglesDeg: grid.anglesDeg.slice(), powerDb: form },
  };
}

function makeGrid({ spacing, rangeDeg: [low, high], stepDeg }: LineScan, line: Lattice): Grid {
  const points = Math.floor((high - low) / stepDeg + 1e-9) + 1;
  if (points < GRID_POINTS.least || points > GRID_POINTS.most) {
    const problem = `is ${stepDeg}, which cuts rangeDeg into ${points} points.`;
    throw badSetting(['stepDeg'], problem, `Choose a step that gives ${GRID_POINTS.least} to ${GRID_POINTS.most}.`);
  }
  // Rounding makes the grid print as it was meant: 0.3, not 0.2999999999999972.
  const anglesDeg = Float64Array.from({ length: points }, (_, i) => Number((low + i * stepDeg).toFixed(12)));
  const alongRow = tabulate([1, points], (i) => phasor(turnsOf(anglesDeg[i], spacing)));
  return { anglesDeg, waves: forScanning({ betweenRows: tabulate([1], () => phasor(0)), alongRow }, line) };
}

/** The indices of the local maxima of `sign · form`, highest first. */
function interiorPeaks(form: Float64Array, sign: number): number[] {
  const peaks: number[] = [];
  for (let i = 1, wasRising = false; i < form.length; i++) {
    const rises = sign * (form[i] - form[i - 1]) > 0;
    if (wasRising && !rises) peaks.push(i - 1);
    wasRising = rises;
  }
  return peaks.sort((a, b) => sign * (form[b] - form[a]));
}

/** The first `count` peaks, counting a wave and its grating lobes once, so that these crowd out no weaker source. */
function distinctWaves(peaksDeg: readonly number[], count: number, settings: LineScan): number[] {
  const waves: { turns: number; angleDeg: number }[] = [];
  const sameTurns = turnsOf(settings.stepDeg / 2, settings.spacing);
  for (const peakDeg of peaksDeg) {
    if (waves.length === count) break;
    const turns = turnsOf(peakDeg, settings.spacing);
    const aliasesDeg = anglesOf(turns, settings);
    if (aliasesDeg.length > 1 && waves.some((wave) => turnsBetween(wave.turns, turns) < sameTurns)) continue;
    waves.push({ turns, angleDeg: aliasesDeg[0] });
  }
  return waves.map(({ angleDeg }) => angleDeg);
}
