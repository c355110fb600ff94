import { describe, expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { runExperiment } from '../support/experiments.js';

const CARRIER_HZ = 10e9;
const [SOURCE_M, PROBE_M] = [
  [0, 0, 2],
  [0.9, 0, 2.5],
];
const DOUBLED_DB = 20 * Math.log10(2);
const FOCUS = { focus: { positionM: PROBE_M } };

const panel = (xM, more) => ({
  geometry: { kind: 'planar', rows: 2, columns: 8, spacing: 0.5 },
  pose: { positionM: [xM, 0, 0] },
  surface: { bits: 3, absorbing: true },
  ...more,
});
const rigOf = (surfaces) => ({
  carrierHz: CARRIER_HZ,
  devices: {
    ...surfaces,
    vna: { meter: { quantity: 's21' }, pose: { positionM: PROBE_M }, source: { pose: { positionM: SOURCE_M } } },
  },
  scene: { kind: 'room', directBlocked: true, noiseDbm: -250 },
});
const PAIR = rigOf({ left: panel(-0.11), right: panel(0.11) });
const cut = (rig, settings, files) =>
  runExperiment({
    rig: { ...rig, devices: { ...rig.devices, table: { positioner: {} } } },
    experiment: { procedure: 'pattern-cut', settings },
    files,
  });

/** Elements in phase, each with the gain 4πA/λ² = π at both its ends. */
function coherentDb(elements) {
  const wavelengthM = 299_792_458 / CARRIER_HZ;
  const [inM, outM] = [SOURCE_M, PROBE_M].map((point) => Math.hypot(...point));
  return 20 * Math.log10((elements * Math.PI * wavelengthM ** 2) / (16 * Math.PI ** 2 * inM * outM));
}

describe('two surfaces', () => {
  it('add in phase at a focus, and take patterns by name', async () => {
    const beam = { beam: { azimuthDeg: 22 } };
    const patterns = {
      both: FOCUS,
      one: { surfaces: { left: beam, right: { all: 'absorbing' } } },
      left: { surfaces: { left: { all: 2 } } },
    };
    const { values, readCaptures } = await cut(PAIR, { patterns });
    const [both, one] = ['both', 'one'].map((name) => values(`measured:${name}`, 's21Db')[0]);
    expect(Math.abs(both - one - DOUBLED_DB)).toBeLessThan(0.4);
    expect(Math.abs(both - coherentDb(32))).toBeLessThan(1);
    const { left, right } = readCaptures('cut:left')[0].state;
    expect([left.surface.codes[0], right.surface.codes[0]]).toEqual([2, 0]);
    await expect(cut(PAIR, { patterns: { x: { surfaces: { lefts: beam } } } })).rejects.toThrow(
      /lefts is no surface.*left/s,
    );
  });

  it.each([
    ['far-field', 60],
    ['greedy-column', 240],
  ])('come near their coherent sum in a search by %s, within its readings', async (method, measurements) => {
    const settings = { method, measurements, baselineReadings: 4, finalReadings: 1, elevationRangeDeg: [0, 0] };
    const { readCaptures } = await runExperiment({ rig: PAIR, experiment: { procedure: 'surface-search', settings } });
    const [final] = readCaptures('final');
    expect(20 * Math.log10(Math.hypot(...final.samples.data))).toBeGreaterThan(coherentDb(32) - 2);
    expect(readCaptures('search').length).toBeLessThanOrEqual(measurements);
    for (const name of ['left', 'right'])
      expect(new Set(readCaptures('baseline').map(({ state }) => String(state[name].surface.codes))).size).toBe(4);
  });
});

describe("a surface's states from Touchstone files", () => {
  /** A cell whose phase falls by 30° a volt and by 40° a GHz, and whose size is 0.9 less 0.02 a volt. */
  const cell = (volts, gigahertz) => `${0.9 - 0.02 * volts} ${-30 * volts - 40 * (gigahertz - 10)}`;
  const filesOf = (ending, row) =>
    Object.fromEntries(
      range(5).map((step) => [
        `V${2.5 * step}.${ending}`,
        [
          '# GHz S MA R 50',
          ...[9, 9.8, 11].map((gigahertz) => `${gigahertz} ${row(cell(2.5 * step, gigahertz))}`),
          '',
        ].join('\n'),
      ]),
    );
  const [ONE_PORT, TWO_PORTS] = [
    filesOf('s1p', (value) => value),
    filesOf('s2p', (value) => `0.1 0 ${value} 0.2 0 0.1 0`),
  ];
  const withTable = (table) =>
    rigOf({ ris: panel(0, { surface: { bits: 2 }, codeTable: { control: [0, 9], ...table } }) });
  const patterns = { low: { all: 0 }, high: { all: 1 }, focus: FOCUS };

  it.each([
    [{ files: 'V*.s1p' }, ONE_PORT],
    [{ files: 'V*.s2p', parameter: 's21' }, TWO_PORTS],
  ])('reach the twin and the beams: %o', async (table, files) => {
    const [measured, ideal] = await Promise.all([
      cut(withTable(table), { patterns, carrierHz: 10.5e9 }, files),
      cut(rigOf({ ris: panel(0, { surface: { bits: 2 } }) }), { patterns, carrierHz: 10.5e9 }),
    ]);
    const change = (name, metric, from = 'low') =>
      measured.values(`measured:${name}`, metric)[0] - ideal.values(`measured:${from}`, metric)[0];
    expect(change('high', 's21Db')).toBeCloseTo(20 * Math.log10(0.84), 4);
    expect((change('high', 's21PhaseDeg') + 720) % 360).toBeCloseTo(360 - 90 - 20, 3);
    // Its phase falls with the code, so a beam from the ideal states would point the other way.
    expect(Math.abs(change('focus', 's21Db', 'focus') - 20 * Math.log10(0.81))).toBeLessThan(0.5);
  });

  it('are refused where the parameter is in doubt, or the carrier is not covered', async () => {
    await expect(cut(withTable({ files: 'V*.s2p' }), { patterns }, TWO_PORTS)).rejects.toThrow(
      /2 ports.*parameter: s11/s,
    );
    await expect(cut(withTable({ files: 'V*.s1p' }), { patterns, carrierHz: 12e9 }, ONE_PORT)).rejects.toThrow(
      /9 GHz to 11 GHz/,
    );
  });
});
