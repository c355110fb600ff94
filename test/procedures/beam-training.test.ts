import { describe, expect, it } from 'vitest';
import { range, tabulate, valueAt } from '../../core/arrays.js';
import { sectorBeam } from '../../core/antennas/sectors.js';
import { Random } from '../../core/signal/random.js';
import { pairScores } from '../../estimators/beams/compressive.js';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';

const METHODS = ['exhaustive', 'one-end', 'hierarchical', 'compressive'];
const dB = (power) => 10 * Math.log10(power);
const degreesOf = (sine) => (Math.asin(sine) * 180) / Math.PI;
const line = (elements) => ({ geometry: { kind: 'line', elements, spacing: 0.5 }, beamformer: { chains: 1 } });
const panel = (rows, columns) => ({
  geometry: { kind: 'planar', rows, columns, spacing: 0.5 },
  beamformer: { chains: 2 },
});

function train({ station, user, scene, ...experiment }) {
  const rig = {
    carrierHz: 28e9,
    devices: { station, user: { transmitter: {}, ...user } },
    scene: { snrDb: 60, ...scene },
  };
  return runExperiment({ rig, experiment: { procedure: 'beam-training', seed: 1, ...experiment } });
}

describe('wide beams', () => {
  it.each([64, 32, 8, 2])('cover %d of 64 DFT beams with under 4 dB of ripple', (count) => {
    const beam = sectorBeam(
      [1, 64],
      [
        { first: 0, count: 1 },
        { first: 0, count },
      ],
      6,
    );
    const gainsDb = range(501).map((point) => {
      const sine = -1 + (1 + (2 * (count - 1) * point) / 500) / 64;
      const phases = range(64).map((m) => Math.PI * m * sine - Math.atan2(valueAt(beam, m).im, valueAt(beam, m).re));
      const [re, im] = [Math.cos, Math.sin].map((part) => phases.reduce((sum, phase) => sum + part(phase), 0));
      return dB(((re * re + im * im) / 64) * (count / 64));
    });
    expect(Math.max(...gainsDb) - Math.min(...gainsDb)).toBeLessThan(4);
    expect(Math.min(...gainsDb)).toBeGreaterThan(-3);
  });
});

it.each([20, 21])('the compressive fit of %d readings scores the true pair by their spread', (readings) => {
  const random = new Random(['fit']);
  // A quarter beam beside beam 2 of 4, and beam 0 of 3.
  const ends = [
    [4, 2.25],
    [3, -0.25],
  ].map(([elements, beam]) => {
    const phases = range(readings * elements).map(() => random.uniform(0, 2 * Math.PI));
    const weights = tabulate([readings, elements], (at) => ({ re: Math.cos(phases[at]), im: Math.sin(phases[at]) }));
    const powers = range(readings).map((reading) => {
      const arriving = range(elements).map(
        (m) => phases[reading * elements + m] + Math.PI * m * (-1 + (2 * beam + 1) / elements),
      );
      return (
        Math.hypot(...[Math.cos, Math.sin].map((part) => arriving.reduce((sum, phase) => sum + part(phase), 0))) ** 2
      );
    });
    return { shape: [1, elements], weights, powers };
  });
  const powers = range(readings).map((reading) => ends[0].powers[reading] * ends[1].powers[reading]);
  const average = powers.reduce((a, b) => a + b) / readings;
  const scores = pairScores(powers, ends);
  expect(scores[2 * 3]).toBeCloseTo(Math.hypot(...powers.map((power) => power - average)), 9);
  expect(scores.indexOf(Math.max(...scores))).toBe(2 * 3);
});

describe('beam-training', () => {
  const sweep = { 'settings.method': METHODS };
  const onBeams = { paths: [{ angleDeg: degreesOf(7 / 12), departureDeg: degreesOf(-2 / 5) }] };

  it.each([
    ['receiver', { receiver: {} }, 'powerDbfs'],
    ['power meter', { meter: {} }, 'powerDbm'],
  ])('gains both lines in full by every method, from a %s', async (_, listener, level) => {
    const run = await train({ station: { ...line(12), ...listener }, user: line(5), scene: onBeams, sweep });
    expect(run.values('measured', 'lossDb')).toEqual([0, 0, 0, 0]);
    expect(run.values('measured', 'measurements')).toEqual([60, 17, 2 * (4 + 3), 48]);
    for (const levelDb of run.values('measured', level)) expect(levelDb).toBeCloseTo(dB(60), 1);
  });

  it('reads the same through an array that sweeps by itself', async () => {
    const hashWith = async (beamformer) => {
      const station = { ...line(12), beamformer, receiver: {} };
      return (await train({ station, user: line(5), scene: onBeams, sweep })).capturesSha256;
    };
    expect(await hashWith({ chains: 1, sweepStates: 8 })).toBe(await hashWith({ chains: 1 }));
  });

  it('steers panels in both axes', async () => {
    const [elevationDeg, departureElevationDeg] = [degreesOf(1 / 4), degreesOf(-1 / 2)];
    const [angleDeg, departureDeg] = [degreesOf(-3 / 8 / Math.sqrt(15 / 16)), degreesOf(1 / 4 / Math.sqrt(3 / 4))];
    const scene = { paths: [{ angleDeg, elevationDeg, departureDeg, departureElevationDeg }] };
    const run = await train({ station: { ...panel(4, 8), receiver: {} }, user: panel(2, 4), scene, sweep });
    expect(run.values('measured', 'powerDbfs').map((levelDb) => Math.round(10 * levelDb))).toEqual(range(4).fill(241));
  });

  it.each([
    ['receiving', { ...line(12), receiver: {} }, {}, 12],
    ['sending', { receiver: {} }, line(5), 5],
  ])('steers the %s end alone', async (_, station, user, elements) => {
    const run = await train({ station, user, scene: onBeams, sweep });
    for (const levelDb of run.values('measured', 'powerDbfs')) expect(levelDb).toBeCloseTo(dB(elements), 1);
    expect(run.values('measured', 'measurements').slice(0, 2)).toEqual([elements, elements]);
  });

  it('scores the beams that it set, and caps the loss', async () => {
    const paths = [...onBeams.paths, { angleDeg: degreesOf(-1 / 12), gainDb: -6 }];
    const run = await train({
      station: { ...line(12), receiver: {} },
      user: line(5),
      scene: { paths, snrDb: -19 },
      settings: { method: 'exhaustive', snapshots: 1 },
      trials: 60,
    });
    const losses = run.query("SELECT DISTINCT round(value, 1) AS dB FROM metrics WHERE name = 'lossDb' ORDER BY 1");
    expect(losses.map(({ dB }) => dB)).toEqual([0, 6, 20]);
  });

  it('loses what the model does on three paths', async () => {
    const points = [
      ['one-end', 80],
      ['hierarchical', 20],
    ];
    const set = {
      trials: 150,
      sweep: points.map(([method, count]) => ({ 'settings.method': method, 'settings.measurements': count })),
    };
    const run = await runExperimentFile(projectPath('examples/beam-training.yaml'), { set });
    const [oneEnd, hierarchical] = run.values('measured', 'lossDb');
    // From 2,000 trials of an independent NumPy model.
    expect(Math.abs(oneEnd - 0.1)).toBeLessThan(0.22);
    expect(Math.abs(hierarchical - 7.9)).toBeLessThan(1.8);
  });

  it.each([
    [{ station: { receiver: {} } }, /neither end of the link can steer/],
    [
      { station: { geometry: line(4).geometry, receiver: {} }, user: line(4) },
      /"station" is an array with no beamformer/,
    ],
    [{ station: { ...line(8), beamformer: { chains: 2, architecture: 'subarrays' }, meter: {} } }, /only the first/],
    [{ station: { ...line(8), receiver: {} }, settings: { measurements: 7 } }, /one-end needs at least 8/],
    [{ station: { ...line(512), receiver: {} }, settings: { method: 'hierarchical' } }, /up to 256 elements/],
  ])('refuses %j', async (experiment, message) => {
    await expect(train(experiment)).rejects.toThrow(message);
  });
});
