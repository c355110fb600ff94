import { describe, expect, it } from 'vitest';
import { runExperiment } from '../support/experiments.js';
import { db, line, sine } from '../twin/twin-rig.js';

const DESIGN_HZ = 10e9;
const CARRIERS_HZ = [9e9, DESIGN_HZ, 11e9];
const ELEMENTS = 16;

/** Of a half-wavelength line whose phases were set for 30° at `DESIGN_HZ`, towards 30°, against its peak. */
function squintLossDb(carrierHz) {
  const turns = (sine(30) / 2) * (carrierHz / DESIGN_HZ - 1);
  return turns === 0 ? 0 : db((Math.sin(ELEMENTS * Math.PI * turns) / Math.sin(Math.PI * turns) / ELEMENTS) ** 2);
}

const array = { geometry: line(ELEMENTS), beamformer: { chains: 1 } };
const surface = { geometry: { kind: 'planar', rows: 1, columns: ELEMENTS, spacing: 0.5 }, surface: { bits: 8 } };
const table = { positioner: { carries: ['sensor'] } };
const planeWave = { snrDb: 200, paths: [{ angleDeg: 30 }] };
const [far, farAt30] = [{ positionM: [0, 0, 1e4] }, { positionM: [1e4 * sine(30), 0, 1e4 * sine(60)] }];

describe.each([
  {
    name: "a surface's beam",
    devices: { ris: { ...surface, pose: {} }, sensor: { meter: {}, pose: farAt30 }, table },
    scene: { kind: 'room', noiseDbm: -300, directBlocked: true },
    procedure: 'pattern-cut',
    settings: (designHz) => ({ patterns: { b: { beam: { azimuthDeg: 30, designHz } } } }),
    key: 'settings.patterns.b.beam.designHz',
    column: ['measured:b', 'powerDbm'],
  },
  {
    name: "a beamformer's beam",
    devices: { sensor: { ...array, meter: {} }, table },
    scene: planeWave,
    procedure: 'pattern-cut',
    settings: (designHz) => ({ beams: { b: { azimuthDeg: 30, designHz } } }),
    key: 'settings.beams.b.designHz',
    column: ['measured:b', 'powerDbm'],
  },
  {
    name: 'a steered codebook',
    devices: { sensor: { ...array, receiver: {} } },
    scene: planeWave,
    procedure: 'beam-sweep',
    settings: (designHz) => ({ snapshots: 4, codebook: { kind: 'steered', anglesDeg: [30], designHz } }),
    key: 'settings.codebook.designHz',
    column: ['best-beam', 'bestPowerDbfs'],
  },
])('$name across the band', ({ devices, scene, procedure, settings, key, column }) => {
  const run = (designHz, carriersHz = CARRIERS_HZ) =>
    runExperiment({
      rig: { carrierHz: DESIGN_HZ, devices: { ...devices, user: { transmitter: {}, pose: far } }, scene },
      experiment: { procedure, settings: settings(designHz), sweep: { 'settings.carrierHz': carriersHz } },
    });

  it('loses what its squint costs when designHz holds the codes', async () => {
    const campaign = await run(DESIGN_HZ);
    const levelsDb = campaign.values(...column);
    CARRIERS_HZ.forEach((carrierHz, point) =>
      expect(levelsDb[point] - levelsDb[1]).toBeCloseTo(squintLossDb(carrierHz), 1),
    );
    expect(campaign.warnings).toEqual([]);
  });

  it('warns without designHz, but only where the carrier is swept', async () => {
    expect((await run()).warnings).toEqual([{ code: 'BEAM_FOLLOWS_CARRIER', message: expect.stringContaining(key) }]);
    expect((await run(undefined, [9e9])).warnings).toEqual([]);
  });
});
