/**
 * Fits the unknowns of the bench. Each trial of the antennas' angles and the element pattern is a campaign on the twin.
 * S21 is linear in the off state and in the stray signal, so those are fitted from that one campaign.
 */
import { Matrix, solve } from 'ml-matrix';
import { simulate } from './simulate.js';

const [ALL_OFF, ALL_ON] = ['1', '2'];
/** With the off state dark, a reading is the stray signal and the elements that are on. */
const BASIS = { offDb: -200, offDeg: 0, strayDbsm: 40, strayDeg: 0 };
/** The amplitude barely tells an off state from its conjugate, so the fit starts on both sides. */
const OFF_STARTS = [-0.5, 0.5].map((im) => [0, im, 0, 0]);
const MAX_ITERATIONS = 20;
const MIN_GAIN = 5e-3;

export function correlation(a, b) {
  const standardB = standardised(b);
  return standardised(a).reduce((sum, value, index) => sum + value * standardB[index], 0);
}

export async function fitSetUp(bench, cut) {
  const strongest = cut
    .filter(({ pattern }) => pattern === ALL_ON)
    .reduce((a, b) => (b.amplitude > a.amplitude ? b : a));
  const geometryOf = ([mirrorDeg, halfAngleDeg, elevationDeg, exponent]) => ({
    mirrorDeg,
    halfAngleDeg,
    elevationDeg,
    patternExponent: Math.abs(exponent),
  });
  const fitStatesAt = async (values) => fitStates(cut, await simulate(bench, { ...geometryOf(values), ...BASIS }, cut));
  const { values, inner } = await minimise([strongest.azimuthDeg, 25, 0, 1], async (trial) => {
    const states = await fitStatesAt(trial);
    return { residuals: states.residuals, inner: states.values };
  });
  const [off, stray] = [polar(inner[0], inner[1]), polar(inner[2], inner[3])];
  return {
    ...geometryOf(values),
    offDb: off.db,
    offDeg: off.deg,
    strayDbsm: BASIS.strayDbsm + stray.db,
    strayDeg: stray.deg,
  };
}

/** The off state's coefficient and the stray signal's factor, as real and imaginary parts. */
async function fitStates(cut, basis) {
  const measured = standardised(cut.map(({ amplitude }) => amplitude));
  const under = (pattern) => {
    const byAzimuth = new Map(
      cut.flatMap((row, index) => (row.pattern === pattern ? [[row.azimuthDeg, basis[index]]] : [])),
    );
    return cut.map(({ azimuthDeg }) => byAzimuth.get(azimuthDeg));
  };
  const [stray, whole] = [under(ALL_OFF), under(ALL_ON)];
  const misfit = ([offRe, offIm, strayRe, strayIm]) => {
    const amplitudes = basis.map(({ re, im }, row) => {
      const [darkRe, darkIm] = [whole[row].re - re, whole[row].im - im];
      return Math.hypot(
        re + offRe * darkRe - offIm * darkIm + (strayRe - 1) * stray[row].re - strayIm * stray[row].im,
        im + offRe * darkIm + offIm * darkRe + (strayRe - 1) * stray[row].im + strayIm * stray[row].re,
      );
    });
    return { residuals: standardised(amplitudes).map((value, row) => value - measured[row]) };
  };
  const fits = await Promise.all(OFF_STARTS.map((start) => minimise(start, misfit, 1e-9)));
  return fits.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
}

/** Gauss-Newton with step halving, until a step lowers the cost by less than `leastGain` of it. */
async function minimise(start, evaluate, leastGain = MIN_GAIN) {
  const at = async (values) => ({ values, ...(await evaluate(values)) });
  let best = await at(start);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const step = await gaussNewtonStep(best, at);
    let next = best;
    for (let share = 1; share > 0.1 && !(costOf(next) < costOf(best)); share /= 2) {
      next = await at(best.values.map((value, index) => value - share * step[index]));
    }
    const gain = 1 - costOf(next) / costOf(best);
    if (gain > 0) best = next;
    if (!(gain > leastGain)) break;
  }
  return best;
}

async function gaussNewtonStep({ values, residuals }, at) {
  const NUDGE = 0.01;
  const slopes = [];
  for (const [index, value] of values.entries()) {
    const nudged = await at(values.with(index, value + NUDGE));
    slopes.push(nudged.residuals.map((residual, row) => (residual - residuals[row]) / NUDGE));
  }
  const jacobian = new Matrix(slopes);
  return solve(jacobian.mmul(jacobian.transpose()), jacobian.mmul(Matrix.columnVector(residuals)), true).to1DArray();
}

function costOf({ residuals }) {
  return residuals.reduce((sum, residual) => sum + residual * residual, 0);
}

/** With a mean of 0 and a norm of 1, so that the squared distance of two such lists is 2 (1 − their correlation). */
function standardised(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const norm = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  return values.map((value) => (value - mean) / norm);
}

function polar(re, im) {
  return { db: 20 * Math.log10(Math.hypot(re, im)), deg: (180 / Math.PI) * Math.atan2(im, re) };
}
