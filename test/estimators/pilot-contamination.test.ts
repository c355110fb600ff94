import { expect, it } from 'vitest';
import { column, complexArray, range, realArray, tabulate } from '../../core/arrays.js';
import { addScaled, energy, scale, subtract } from '../../core/elementwise.js';
import { multiply, submatrix } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { runEstimator, runPrediction } from '../../estimators/estimator.js';
import { pilotBlind, pilotLs, pilotMmse } from '../../estimators/pilot-contamination/estimators.js';
import { contaminationPrediction } from '../../estimators/pilot-contamination/prediction.js';

const LENGTH = 5;
const filled = (shape, value) => realArray(shape, realArray(shape).data.fill(value));

/** Rows of the DFT matrix, each with its own amplitude. */
const pilotsOf = (amplitudes) =>
  tabulate([amplitudes.length, LENGTH], (at) => {
    const user = Math.floor(at / LENGTH);
    const phase = (2 * Math.PI * user * at) / LENGTH;
    return { re: amplitudes[user] * Math.cos(phase), im: amplitudes[user] * Math.sin(phase) };
  });

const pilots = pilotsOf([1, 2, 0.5]);
const truth = new Random(['quiet']).complexNormals([6, 3]);
const quiet = {
  pilotSnapshots: scale(multiply(truth, pilots), 2),
  pilots,
  ownPower: filled([3], 1),
  crossPower: filled([2, 3], 0.1),
};

it('least squares recovers a channel without noise, from pilots of unequal energy', () => {
  const { channels } = runEstimator(pilotLs, quiet, { pilotPower: 4 }).result;
  expect(energy(subtract(channels, truth))).toBeLessThan(1e-26);
});

it("MMSE counts each user's noise by its pilot's energy", () => {
  const { totalPower } = runEstimator(pilotMmse, quiet, { pilotPower: 4, noisePower: 2 }).result;
  [1.3, 1.225, 1.6].forEach((power, k) => expect(totalPower[k]).toBeCloseTo(power, 12));
});

it('MMSE takes a cell that has no neighbours', () => {
  const alone = { ...quiet, crossPower: realArray([0, 3]) };
  const { totalPower } = runEstimator(pilotMmse, alone, { pilotPower: 4, noisePower: 2 }).result;
  [1.1, 1.025, 1.4].forEach((power, k) => expect(totalPower[k]).toBeCloseTo(power, 12));
});

it('the clamp acts only on users that were heard below their own power plus the noise', () => {
  const ownPower = realArray([3], Float64Array.of(100, 0.001, 0.001));
  const { totalPower } = runEstimator(
    pilotBlind,
    { ...quiet, ownPower },
    { pilotPower: 4, noisePower: 0.2, clamp: true },
  ).result;
  expect(totalPower[0]).toBeCloseTo(100.01, 12);
  expect(totalPower[1]).toBeCloseTo(energy(column(truth, 1)) / 6, 12);
});

it('simulated errors agree with the closed forms', () => {
  const [elements, trials, pilotPower] = [10, 1500, 10];
  const sent = pilotsOf([1, 1, 1, 1, 1]);
  const known = { pilots: sent, ownPower: filled([LENGTH], 2), crossPower: filled([2, LENGTH], 0.25) };
  const measured = { ls: 0, mmse: 0, blind: 0, blindToMmse: 0 };
  for (const trial of range(trials)) {
    const random = new Random(['cells', trial]);
    const [home, ...others] = [2, 0.25, 0.25].map((power) => random.complexNormals([elements, LENGTH], power));
    const pilotSnapshots = random.complexNormals([elements, LENGTH]);
    for (const cell of [home, ...others]) addScaled(pilotSnapshots, multiply(cell, sent), Math.sqrt(pilotPower));
    const [ls, mmse, blind] = [pilotLs, pilotMmse, pilotBlind].map(
      (estimator) => runEstimator(estimator, { pilotSnapshots, ...known }, { pilotPower }).result.channels,
    );
    const pairs = { ls: [ls, home], mmse: [mmse, home], blind: [blind, home], blindToMmse: [blind, mmse] };
    for (const name in pairs) measured[name] += energy(subtract(...pairs[name])) / (trials * elements * LENGTH);
  }
  const settings = { elements, pilotLength: LENGTH, ownPower: 2, crossPower: [0.25, 0.25] };
  const { mse, blindToMmse } = runPrediction(contaminationPrediction, settings).result;
  for (const name in mse) expect(Math.abs(measured[name] / mse[name] - 1)).toBeLessThan(0.03);
  expect(Math.abs(measured.blindToMmse / blindToMmse - 1)).toBeLessThan(0.07);
});

it('the floors keep the contamination and drop the noise', () => {
  const { totalPower, mseFloor } = runPrediction(contaminationPrediction).result;
  expect(totalPower).toBeCloseTo(1.31, 12);
  expect(mseFloor.ls).toBeCloseTo(0.3, 12);
  expect(mseFloor.mmse).toBeCloseTo(1 - 1 / 1.3, 12);
  expect(mseFloor.blind).toBeCloseTo(1 - 68 / (69 * 1.3), 12);
});

it.each([
  [pilotLs, { pilots: new Random(['pilots']).complexNormals([3, LENGTH]) }, /"pilots" is not orthogonal/],
  [pilotLs, { pilots: pilotsOf([1, 0, 1]) }, /"pilots" is all zero in row 1/],
  [pilotMmse, { crossPower: undefined }, /"crossPower" is missing/],
  [pilotMmse, { crossPower: filled([2, 3], -1) }, /"crossPower" is negative/],
  [pilotMmse, { crossPower: filled([3, 2], 1) }, /"crossPower" has the shape/],
  [pilotBlind, { ownPower: filled([3], 0) }, /"ownPower" is 0/],
  [pilotBlind, { pilotSnapshots: submatrix(quiet.pilotSnapshots, 0, 0, 1, LENGTH) }, /one element/],
  [pilotBlind, { pilotSnapshots: complexArray([6, LENGTH]) }, /zero power/],
  [pilotBlind, { pilotSnapshots: multiply(truth, pilotsOf([1, 0, 1])) }, /zero power on the pilot of user 1/],
])('refusal %# names its cause', (estimator, changed, message) => {
  expect(() => runEstimator(estimator, { ...quiet, ...changed })).toThrow(message);
});
