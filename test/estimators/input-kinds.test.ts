/** Input of another kind than an estimator expects must never pass in silence. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { estimateFile } from '../../controller/analysis/recordings/estimate-file.js';
import { realArray, tabulate } from '../../core/arrays.js';
import { addScaled } from '../../core/elementwise.js';
import { Random } from '../../core/signal/random.js';
import { estimate } from '../../estimators/by-name.js';
import { scratchFolder } from '../support/cli.js';
import { codesOf, dftCodebook, hear, sweepThrough, turn, waves } from '../support/line-array.js';

const real = (shape, values) => realArray(shape, Float64Array.from(values));

function record(angleDeg, snrDb, seed = 0) {
  const random = new Random(['input kinds', seed]);
  return hear(random, waves(8, [angleDeg]), random.complexNormals([1, 400]), snrDb);
}

describe('best-beam on real values', () => {
  const levels = real([3, 2], [-80, -80, -30, -40, -70, -70]);
  const powers = real([3, 2], [1e-3, 1e-3, 0.1, 0.3, 2e-3, 2e-3]);
  const best = (beamOutputs, settings?) => estimate('best-beam', { beamOutputs }, settings);

  it('refuses levels in decibels until it is told, and then averages them as powers', async () => {
    await expect(best(levels)).rejects.toThrow(/decibels.*quantity=db/);
    const { result, warnings } = await best(levels, { quantity: 'db' });
    expect(result).toMatchObject({ bestBeam: 1, bestPowerDb: expect.closeTo(10 * Math.log10(0.55e-3), 9) });
    expect(warnings).toEqual([]);
  });

  it('squares other real values with a warning, unless they are said to be powers or amplitudes', async () => {
    expect(codesOf(await best(powers))).toEqual(['REAL_DATA']);
    expect((await best(powers, { quantity: 'power' })).result.bestPowerDb).toBeCloseTo(10 * Math.log10(0.2), 9);
    expect((await best(powers, { quantity: 'amplitude' })).warnings).toEqual([]);
  });

  it('refuses a quantity that the values cannot be', async () => {
    await expect(best(levels, { quantity: 'power' })).rejects.toThrow(/negative/);
    await expect(best(record(0, 0), { quantity: 'db' })).rejects.toThrow(/complex/);
  });

  it('takes the beams from the axis that is chosen, and doubts a single row', async () => {
    const path = join(scratchFolder({ 'levels.csv': '-80,-70,-30\n' }), 'levels.csv');
    expect((await estimateFile('best-beam', path, { quantity: 'db', elementAxis: 1 })).result.bestBeam).toBe(2);
    expect(codesOf(await best(real([1, 3], [-80, -70, -30]), { quantity: 'db' }))).toEqual(['PROBABLY_TRANSPOSED']);
  });
});

describe.each(['bartlett', 'capon', 'music', 'root-music', 'esprit', 'issac'])('%s', (name) => {
  it('warns of a DC offset, and finds the source once the mean is removed', async () => {
    const snapshots = record(33, 0);
    addScaled(
      snapshots,
      tabulate(snapshots.shape, () => turn(0.1)),
      3,
    );
    expect(codesOf(await estimate(name, { snapshots }, { sources: 1 }))).toContain('DC_OFFSET');
    expect(codesOf(await estimate(name, { snapshots }, { sources: 1, removeMean: false }))).not.toContain('DC_OFFSET');
    const { result, warnings } = await estimate(name, { snapshots }, { sources: 1, removeMean: true });
    expect(Math.abs(result.anglesDeg[0] - 33)).toBeLessThan(0.7); // five times the Cramér-Rao deviation
    expect(warnings).toEqual([]);
  });
});

it("issac warns of a DC offset in a hybrid array's chains", async () => {
  const combiners = dftCodebook(8, 2);
  const sweep = sweepThrough(combiners, () => record(33, 0));
  addScaled(
    sweep,
    tabulate(sweep.shape, () => turn(0.1)),
    3,
  );
  const run = (more?) => estimate('issac', { combiners, sweep }, { sources: 1, reconstruction: 'signal', ...more });
  expect(codesOf(await run())).toContain('DC_OFFSET');
  expect(Math.abs((await run({ removeMean: true })).result.anglesDeg[0] - 33)).toBeLessThan(0.7);
});

it.each(['esprit', 'root-music'])('%s names the other end of the array for a source at 90°', async (name) => {
  for (const seed of [0, 1, 2, 3]) {
    const { result, warnings } = await estimate(name, { snapshots: record(90, 10, seed) }, { sources: 1 });
    const { message } = warnings.find(({ code }) => code === 'ENDFIRE_ALIAS');
    expect(message).toContain(result.anglesDeg[0] < 0 ? ' 90°' : '-90°');
  }
  expect((await estimate(name, { snapshots: record(70, 10) }, { sources: 1 })).warnings).toEqual([]);
});

it.each([
  ['ls', { pilotSnapshots: real([2, 2], [1, 2, 3, 4]), pilots: real([2], [1, 1]) }, {}],
  ['pilot-ls', { pilotSnapshots: real([2, 2], [1, 2, 3, 4]), pilots: real([1, 2], [1, 1]) }, {}],
  ['holographic', { samples: real([4], [1, 2, 3, 4]) }, { method: 'ls' }],
])('%s warns of magnitudes in place of IQ samples', async (name, inputs, settings) => {
  expect(codesOf(await estimate(name, inputs, settings))).toEqual(['REAL_DATA']);
});

it('array-response refuses powers in decibels', async () => {
  const inputs = {
    powers: real([2, 4, 1], [-30, -33, -50, -33, -30, -33, -50, -33]),
    turns: tabulate([4], (k) => turn(k / 4)),
    rest: real([1, 2], [1, 1]),
  };
  await expect(estimate('array-response', inputs)).rejects.toThrow(/linear, not dB/);
});
