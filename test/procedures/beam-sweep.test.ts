import { describe, expect, it } from 'vitest';
import { pointingErrorDeg } from '../../controller/metrics/angles.js';
import { realArray, tabulate } from '../../core/arrays.js';
import { transpose } from '../../core/linalg/matrix.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { runExperiment } from '../support/experiments.js';
import { codesOf, waves } from '../support/line-array.js';
import { npyBytes, npzBytes } from '../support/npy.js';
import { db, line, sine, turn } from '../twin/twin-rig.js';

/** By default 8 elements on 2 chains, which hear one path from 30° at 60 dB. */
function sweep({ array, scene, devices, settings, files, ...experiment } = {}) {
  const rig = {
    carrierHz: 5.8e9,
    devices: {
      array: { geometry: line(8), beamformer: { chains: 2 }, receiver: {}, ...array },
      user: { transmitter: {} },
      ...devices,
    },
    scene: { snrDb: 60, paths: [{ angleDeg: 30 }], ...scene },
  };
  return runExperiment({
    rig,
    files,
    experiment: { procedure: 'beam-sweep', settings: { snapshots: 16, ...settings }, ...experiment },
  });
}

const resultOf = (campaign) => campaign.readResults('best-beam')[0];

/** Of a beam of unit norm whose phase step misses the wave's by `turns`. */
function arrayFactorDb(elements, turns) {
  const ratio = Math.sin(elements * Math.PI * turns) / Math.sin(Math.PI * turns);
  return db((turns === 0 ? elements : ratio) ** 2 / elements);
}

function expectPattern({ powerDb }, elements, missedTurns) {
  expect(powerDb).toHaveLength(missedTurns.length);
  missedTurns.forEach((turns, beam) => expect(powerDb[beam]).toBeCloseTo(arrayFactorDb(elements, turns), 1));
}

describe('beam-sweep', () => {
  const at20 = { paths: [{ angleDeg: 20 }] };
  const missesOf = (beams) => Array.from({ length: beams }, (_, beam) => sine(20) / 2 - beam / beams);

  it('sweeps a large array in parts, and logs the codes of every beam', async () => {
    const array = { geometry: line(1024), beamformer: { chains: 2, phaseBits: 10 } };
    const settings = { snapshots: 2, codebook: { kind: 'steered', rangeDeg: [10, 30], stepDeg: 0.1 } };
    const campaign = await sweep({ array, settings, scene: { ...at20, snrDb: 40 } });
    const { powerDb } = resultOf(campaign);
    expect(powerDb).toHaveLength(201);
    expect(powerDb.indexOf(Math.max(...powerDb))).toBe(100);
    expect(campaign.readCaptures('sweep').at(-1).state.array.beamformer.phaseCodes[1]).toBe(768); // −¼ turn at 30°
  });

  it.each([
    { beamformer: { chains: 1 }, captures: 8 },
    { beamformer: { chains: 3 }, captures: 3 },
    { beamformer: { chains: 2, architecture: 'subarrays' }, captures: 8 },
  ])('measures the array factor of each DFT beam in $captures steps: $beamformer', async ({ beamformer, captures }) => {
    const campaign = await sweep({ array: { beamformer }, scene: at20 });
    expect(campaign.captures).toBe(captures);
    expectPattern(resultOf(campaign), 8, missesOf(8));
    expect(resultOf(campaign).bestBeam).toBe(1);
    expect(campaign.values('best-beam', 'pointingErrorDeg')[0]).toBeCloseTo(20 - 14.4775, 3);
    expect(campaign.values('measured', 'meanPowerDbfs')[0]).toBeCloseTo(0, 2);
    expect(campaign.warnings).toEqual([]);
  });

  it('oversamples the DFT', async () => {
    const campaign = await sweep({ scene: at20, settings: { codebook: { kind: 'oversampled', factor: 3 } } });
    expectPattern(resultOf(campaign), 8, missesOf(24));
  });

  it('puts a wave from +20° at +20°: in the twin, the beams, the estimates, the truth and the plot', async () => {
    const campaign = await sweep({
      scene: at20,
      settings: { codebook: { kind: 'steered', rangeDeg: [-60, 60], stepDeg: 5 } },
      estimators: ['best-beam', { use: 'issac', sources: 1 }],
    });
    const { anglesDeg, spectrum } = resultOf(campaign);
    expect(anglesDeg).toEqual([20]);
    expect(spectrum.anglesDeg[spectrum.powerDb.indexOf(0)]).toBe(20);
    expect(Math.abs(campaign.readResults('issac')[0].anglesDeg[0] - 20)).toBeLessThan(0.5);
    expect(campaign.readTruths()[0].anglesDeg[0]).toBeCloseTo(20, 9);
    const figure = await chartOf(campaign.db, ['latest'], { kind: 'spectrum', estimators: ['best-beam'] });
    const [{ data, marked }] = figure.series;
    expect(data.reduce((highest, datum) => (datum.y > highest.y ? datum : highest))).toEqual({ x: 20, y: 0 });
    expect(marked).toEqual([{ x: 20, y: 0 }]);
  });

  it('sweeps a planar array, with beams that are steered off the horizon', async () => {
    const array = { geometry: { kind: 'planar', rows: 2, columns: 4, spacing: 0.5 } };
    const scene = { paths: [{ angleDeg: 40, elevationDeg: 50 }] };
    const codebook = { kind: 'steered', anglesDeg: [-40, 10, 40], elevationDeg: 50 };
    const steered = await sweep({ array, scene, settings: { codebook } });
    expect(resultOf(steered).bestPowerDb).toBeCloseTo(db(8), 2);
    expect(steered.values('best-beam', 'pointingErrorDeg')[0]).toBeCloseTo(0, 9);
    expect(resultOf(await sweep({ array })).bestBeam).toBe(1);
  });

  it.each([
    [40, 30, 20],
    [40, 0, 50],
    // The spherical law of cosines, for two directions 30° apart in azimuth at an elevation of 50°.
    [10, 50, (Math.acos(sine(50) ** 2 + sine(40) ** 2 * sine(60)) * 180) / Math.PI],
  ])('scores a beam at (%i°, %i°) by its angle from the path', async (azimuthDeg, elevationDeg, errorDeg) => {
    const campaign = await sweep({
      array: { geometry: { kind: 'planar', rows: 2, columns: 4, spacing: 0.5 } },
      scene: {
        paths: [
          { angleDeg: 40, elevationDeg: 50 },
          { angleDeg: -80, elevationDeg: -5 },
        ],
      },
      settings: { codebook: { kind: 'steered', anglesDeg: [azimuthDeg], elevationDeg } },
    });
    expect(campaign.values('best-beam', 'pointingErrorDeg')[0]).toBeCloseTo(errorDeg, 9);
    expect(campaign.readTruths()[0]).toMatchObject({
      anglesDeg: [-80, 40],
      directions: [{ elevationDeg: -5 }, { elevationDeg: 50 }],
    });
  });

  it('gives no pointing error where only the estimate has an elevation', () => {
    const score = (elevationDeg) =>
      pointingErrorDeg.score({
        result: { anglesDeg: [20], directions: [{ azimuthDeg: 20, elevationDeg }] },
        reference: { anglesDeg: [25] },
      });
    expect(score(0).value).toBeCloseTo(5, 9);
    expect(() => score(10)).toThrow(/survey\.directions/);
  });

  const panel = { kind: 'planar', rows: 4, columns: 4, spacing: 0.5 };
  const grid = { kind: 'steered', stepDeg: 20, elevationRangeDeg: [0, 60] };
  it.each([
    ['a steered grid', panel, grid, -40, 20],
    // One DFT step along each axis is a sine of 1/2.
    ['the planar DFT', panel, 'dft', (Math.asin(0.5 / Math.sqrt(0.75)) * 180) / Math.PI, -30],
    ['a circle, from behind', { kind: 'circle', elements: 12, radius: 0.9 }, { ...grid, rangeDeg: [0, 360] }, -140, 40],
  ])("gives the best beam's direction for %s", async (_, geometry, codebook, angleDeg, elevationDeg) => {
    const campaign = await sweep({
      array: { geometry },
      scene: { paths: [{ angleDeg, elevationDeg }] },
      settings: { codebook },
    });
    expect(campaign.values('best-beam', 'pointingErrorDeg')[0]).toBeCloseTo(0, 9);
  });

  it('listens through a receiver that is a device of its own', async () => {
    const devices = { radio: { receiver: { behind: 'array', channels: 2 } } };
    const campaign = await sweep({ array: { receiver: undefined }, devices });
    expect(campaign.values('best-beam', 'pointingErrorDeg')[0]).toBeCloseTo(0, 6);
  });

  it('warns when nothing is on the air', async () => {
    expect(codesOf(await sweep({ devices: { user: undefined } }))).toEqual(['NO_SOURCE']);
  });

  it('names the grating lobe of the best beam', async () => {
    const { warnings } = await sweep({ array: { geometry: { ...line(8), spacing: 1 } } });
    expect(warnings).toEqual([{ code: 'GRATING_LOBES', message: expect.stringMatching(/-30° and 30°| 30° and -30°/) }]);
  });

  it('warns of clipping, and names the gain to lower', async () => {
    const at = async (gainDb) => (await sweep({ array: { receiver: { adcBits: 10, gainDb } } })).warnings;
    // The beam's amplitude is √8, which is 9 dB. The tone is then at full scale in I or Q, on one chain of two.
    expect(await at(-9.5)).toEqual([]);
    const message = expect.stringMatching(/clipped 25% .* devices\.array\.receiver\.gainDb/);
    expect(await at(-8.5)).toEqual([{ code: 'CLIPPING', message }]);
  });

  it.each([
    [{ array: { beamformer: undefined } }, /no beamformer feeds "array"/],
    [
      {
        array: {
          geometry: {
            kind: 'free',
            positionsM: [
              [0, 0, 0],
              [1, 0, 0],
            ],
          },
        },
      },
      /needs a line or planar array/,
    ],
    [{ settings: { codebook: { kind: 'steered', elevationDeg: 10 } } }, /elevationDeg.*line array/],
  ])('refuses what it cannot sweep: %#', async (changes, message) => {
    await expect(sweep(changes)).rejects.toThrow(message);
  });
});

describe('a codebook from a file', () => {
  const beams = waves(8, [-10, 30, 50]);
  const fromFile = (name, bytes, codebook, array) =>
    sweep({ array, files: { [name]: bytes }, settings: { codebook: { kind: 'file', path: name, ...codebook } } });

  it.each([
    ['beams.npy', npyBytes(beams), {}],
    ['beams.npz', npzBytes({ other: beams, rows: transpose(beams) }), { variable: 'rows', elementAxis: 1 }],
  ])('is read from %s', async (name, bytes, codebook) => {
    const missedTurns = [-10, 30, 50].map((angleDeg) => (sine(30) - sine(angleDeg)) / 2);
    expectPattern(resultOf(await fromFile(name, bytes, codebook)), 8, missedTurns);
  });

  it('is quantised, and the capture holds the codes: 90° for 100° on two bits', async () => {
    // A beam hears wᴴ y, so this asks the second shifter for +100° and −4.4 dB.
    const beam = tabulate([2], (m) => turn((-m * 100) / 360, 0.6 ** m));
    const array = { geometry: line(2), beamformer: { phaseBits: 2, gainBits: 3, gainStepDb: 2 } };
    const campaign = await fromFile('beam.npy', npyBytes(beam), {}, array);
    expect(campaign.readCaptures()[0].state.array.beamformer).toEqual({ phaseCodes: [0, 1], gainCodes: [0, 2] });
    // The second element leads by 90° and is advanced by 90° more, so it opposes the first.
    expect(resultOf(campaign).bestPowerDb).toBeCloseTo(db((1 - 10 ** (-4 / 20)) ** 2 / 2), 1);

    const [{ devices }] = campaign.query('SELECT devices FROM campaigns');
    expect(JSON.parse(devices).array.state.beamformer).toEqual({ phaseCodes: [0, 0], gainCodes: [0, 0] });
  });

  it.each([
    [npzBytes({ codebook: transpose(beams) }), /is \[3, 8\].*8 elements along elementAxis/s],
    [npzBytes({ a: beams, b: beams }), /variable.*must name an array/],
    [npzBytes({ codebook: realArray([8, 1], new Float64Array(8).fill(NaN)) }), /not finite/],
    [npzBytes({ codebook: tabulate([8, 2], (i) => turn(0, 1 - (i % 2))) }), /beam 1 is all zero/],
  ])('is refused if it is unfit: %#', async (bytes, message) => {
    await expect(fromFile('beams.npz', bytes)).rejects.toThrow(message);
  });
});
