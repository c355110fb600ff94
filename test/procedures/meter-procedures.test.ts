import { describe, expect, it } from 'vitest';
import { greedySearch, groupsOf } from '../../controller/procedures/surface/searches.js';
import { surfaceSearch } from '../../controller/procedures/surface/surface-search.js';
import { range } from '../../core/arrays.js';
import { runExperiment } from '../support/experiments.js';
import { db, line, turn } from '../twin/twin-rig.js';
import { at, CARRIER_HZ, LIGHT_M_PER_S, planar, WAVELENGTH_M } from '../twin/room.js';

const quietRoom = { kind: 'room', noiseDbm: -300 };

describe('surface-search', () => {
  const rig = (sensorPose, scene = { directBlocked: true }) => ({
    carrierHz: CARRIER_HZ,
    devices: {
      tx: { transmitter: {}, pose: at(-5, 0, 10) },
      ris: { geometry: planar(6, 6), surface: { bits: 2 }, pose: {} },
      sensor: { meter: {}, pose: sensorPose },
    },
    scene: { ...quietRoom, ...scene },
  });
  const search = (rigged, points) =>
    runExperiment({
      rig: rigged,
      experiment: { procedure: 'surface-search', settings: { baselineReadings: 1, finalReadings: 1 }, sweep: points },
    });
  const finalDbm = (campaign) => campaign.readCaptures('final').map(({ samples }) => samples.data[0]);

  it('assembles the readings of an older log, whose setup names only a meter', () => {
    const setup = { meter: {}, surface: { device: 'ris', role: 'surface' }, baselineReadings: 1, finalReadings: 1 };
    const captures = [-70, -60, -43].map((powerDbm) => ({
      ...{ dtype: 'rf64_le', shape: [1], scale: 1, unit: 'dBm' },
      data: new Uint8Array(Float64Array.of(powerDbm).buffer),
      state: { ris: { surface: { codes: [0] } } },
    }));
    const { references } = surfaceSearch.assemble(captures, setup).search;
    expect(references).toMatchObject({ measurements: 1, steered: { gainDb: expect.closeTo(17, 9) } });
  });

  it('limits only the methods that hold all their patterns', async () => {
    const points = (method) => [{ 'settings.method': method, 'settings.measurements': 2_000_000 }];
    await expect(search(rig(at(1, 0, 5)), points('sample-mean'))).rejects.toThrow(/this size allows 1864135/);
    const readings = (await search(rig(at(1, 0, 5)), points('greedy-row'))).readCaptures('search');
    expect(readings.length % (1 + 6 * 3)).toBe(0); // whole passes
  });

  it('refuses an estimator, for which it records nothing', async () => {
    const experiment = { procedure: 'surface-search', estimators: ['zc-sage'] };
    await expect(runExperiment({ rig: rig(at(1, 0, 5)), experiment })).rejects.toThrow(/has nothing to work on/);
  });
  /** All 36 cells in phase: A √(cos θ₁ cos θ₂) / (4π d₁ d₂) each. */
  const coherentDbm = ([x, y, z]) => {
    const [d1, d2] = [Math.hypot(5, 10), Math.hypot(x, y, z)];
    return 2 * db((36 * 0.025 ** 2 * Math.sqrt((10 / d1) * (z / d2))) / (4 * Math.PI * d1 * d2));
  };

  it('comes within the rounding loss of the coherent sum, in no more readings than allowed', async () => {
    const sensor = [-2, 3, 10];
    const points = [
      { 'settings.method': 'far-field', 'settings.measurements': 150 },
      { 'settings.method': 'greedy-element', 'settings.measurements': 250 },
      { 'settings.method': 'greedy-lines', 'settings.measurements': 80 },
    ];
    const campaign = await search(rig(at(...sensor)), points);
    for (const dbm of finalDbm(campaign)) expect(Math.abs(coherentDbm(sensor) - dbm - 1)).toBeLessThan(1);
    campaign.values('measured', 'measurements').forEach((count, point) => {
      expect(count).toBeLessThanOrEqual(points[point]['settings.measurements']);
    });
  });

  it('gains by focusing where the meter is in the near field', async () => {
    const settings = { 'settings.azimuthRangeDeg': [0, 0], 'settings.elevationRangeDeg': [0, 0] };
    const points = ['far-field', 'focused'].map((method) => ({ ...settings, 'settings.method': method }));
    const [farDbm, focusedDbm] = finalDbm(await search(rig(at(0, 0, 0.12)), points));
    expect(focusedDbm - farDbm).toBeGreaterThan(0.5);
  });

  it('lines the elements up with a direct path by their sample means, and reports the measured gain', async () => {
    const sensor = [-2, 3, 10];
    const reflected = 10 ** (coherentDbm(sensor) / 20);
    const directLossDb = 2 * db(WAVELENGTH_M / (4 * Math.PI * Math.hypot(3, 3)) / reflected);
    const point = { 'settings.method': 'sample-mean', 'settings.measurements': 600, 'settings.baselineReadings': 50 };
    const campaign = await search(rig(at(...sensor), { directLossDb }), [point]);
    // Two bits keep sin(π/4) / (π/4) of the field, and random patterns add 1/36 of the power.
    expect(campaign.values('measured', 'gainDb')[0]).toBeCloseTo(db(1.9 ** 2 / (1 + 1 / 36)), 0);
  });

  it('finds a hidden pattern of rows greedily, and stops once a pass changes nothing', async () => {
    const spec = { geometry: planar(4, 3), states: range(2) };
    const hidden = [0, 0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0];
    let readings = 0;
    const probe = async (patterns) => {
      readings += patterns.length;
      return patterns.map((codes) => codes.filter((code, element) => code === hidden[element]).length);
    };
    expect(await greedySearch(probe, spec, groupsOf(spec, 'row'), 1000)).toEqual(hidden);
    expect(readings).toBe(10);
  });
});

describe('pattern-cut', () => {
  const rig = ({ ris, vna, table, scene } = {}) => ({
    carrierHz: CARRIER_HZ,
    devices: {
      ris: { geometry: planar(1, 8), surface: { absorbing: true }, pose: {}, ...ris },
      vna: { meter: { quantity: 's21' }, pose: at(0, 0, 300), source: { pose: at(0, 0, 200) }, ...vna },
      table: { positioner: { azimuthDeg: [-60, 60], carries: ['ris', 'vna.source'] }, ...table },
    },
    scene: { ...quietRoom, directBlocked: true, ...scene },
  });
  const cut = (rigged, settings, anglesDeg = [0], rest = {}) =>
    runExperiment({
      rig: rigged,
      experiment: {
        procedure: 'pattern-cut',
        settings,
        sweep: { 'settings.azimuthDeg': anglesDeg },
        onFailure: 'stop',
      },
      ...rest,
    });
  const plate = { patterns: { plate: { all: 0 } } };
  /** Eight cells, lit head on from 200 m, and seen at an angle from 300 m. */
  const plateDb = (angleDeg) => {
    const [half, cosine] = [(Math.PI / 2) * Math.sin((angleDeg * Math.PI) / 180), Math.cos((angleDeg * Math.PI) / 180)];
    const factor = angleDeg === 0 ? 8 : Math.sin(8 * half) / Math.sin(half);
    return db(((factor * 0.025 ** 2) / (4 * Math.PI * 200 * 300)) ** 2 * cosine);
  };

  it('traces the array factor, from one side whatever the order, and logs the angle read back', async () => {
    const anglesDeg = [20, -8, 40];
    const campaign = await cut(rig({ table: { twin: { backlashDeg: 1 } } }), plate, anglesDeg);
    campaign
      .values('measured:plate', 's21Db')
      .forEach((value, point) => expect(value).toBeCloseTo(plateDb(anglesDeg[point] - 0.5), 2));
    expect(campaign.readCaptures().map(({ state }) => state.table.positioner.azimuthDeg)).toEqual(anglesDeg);
  });

  it('reads hexadecimal and listed patterns from the top left, as seen from the front', async () => {
    const patterns = {
      a: { hex: '0x84' },
      b: {
        codes: [
          [1, 0, 0, 0],
          [0, 1, 0, 0],
        ],
      },
    };
    const campaign = await cut(rig({ ris: { geometry: planar(2, 4) } }), { patterns });
    for (const { state } of campaign.readCaptures()) expect(state.ris.surface.codes).toEqual([0, 1, 0, 0, 1, 0, 0, 0]);
  });

  it('subtracts a background that it measures, or one from a Touchstone file', async () => {
    const leaky = rig({ scene: { directBlocked: false } });
    const { re, im } = turn(-100 / WAVELENGTH_M, WAVELENGTH_M / (400 * Math.PI));
    const files = { 'empty.s2p': `# Hz S RI R 50\n${CARRIER_HZ} 0 0 ${re} ${im} 0 0 0 0\n` };
    for (const background of [{ all: 'absorbing' }, 'empty.s2p']) {
      const campaign = await cut(leaky, { ...plate, background }, [0], { files });
      expect(campaign.values('measured:plate', 's21Db')[0]).toBeCloseTo(plateDb(0), 2);
    }
  });

  it('gates out a direct path that is 76 dB stronger, and keeps gain and phase', async () => {
    const vna = { meter: { quantity: 's21', spanHz: 100e6, points: 401 } };
    const gateS = [-2e-7, 2e-7].map((offsetS) => 500 / LIGHT_M_PER_S + offsetS);
    const campaign = await cut(rig({ vna, scene: { directBlocked: false } }), { ...plate, gateS });
    expect(campaign.values('measured:plate', 's21Db')[0]).toBeCloseTo(plateDb(0), 0);
    expect(Math.abs(campaign.values('measured:plate', 's21PhaseDeg')[0])).toBeLessThan(3);
  });

  it("cuts a beamformer's beam with a power meter", async () => {
    const devices = {
      array: { geometry: line(8), beamformer: {}, meter: {} },
      tx: { transmitter: {} },
      table: { positioner: { carries: 'array' } },
    };
    const scene = { snrDb: 300, paths: [{ angleDeg: 0 }] };
    const campaign = await cut(
      { carrierHz: CARRIER_HZ, devices, scene },
      { beams: { b: { azimuthDeg: 30 } } },
      [-30, 0],
    );
    const [peakDbm, nullDbm] = campaign.values('measured:b', 'powerDbm');
    expect(peakDbm).toBeCloseTo(db(8), 4);
    expect(nullDbm).toBeLessThan(-60);
  });

  it('fails the run of a positioner that stops short', async () => {
    await expect(cut(rig({ table: { twin: { stallDeg: 25 } } }), plate, [30])).rejects.toMatchObject({
      code: 'POSITIONER_SHORT',
      message: expect.stringContaining('stopped at azimuth 25°'),
    });
  });

  it.each([
    ['settings.azimuthDeg is 61', {}, {}, [61]],
    ['needs phase', { vna: { meter: {}, source: undefined }, table: { positioner: {} } }, { gateS: [0, 1] }],
    [
      'spreads each echo over 40 ns',
      { vna: { meter: { quantity: 's21', spanHz: 1e8, points: 11 } } },
      { gateS: [0, 1e-8] },
    ],
    ['repeat every 100 ns', { vna: { meter: { quantity: 's21', spanHz: 1e8, points: 11 } } }, { gateS: [0, 2e-7] }],
    ['has 3 digits', {}, { patterns: { a: { hex: 'fff' } } }],
    ['absorbs, which this surface cannot', { ris: { surface: {} } }, { background: { all: 'absorbing' } }],
    ['Did you mean "ris"', { table: { positioner: { carries: 'riss' } } }, {}],
    ['states lists 1', { ris: { surface: { states: [{ phaseDeg: 0 }] } } }, {}],
  ])('refuses: %s', async (message, changes, settings, anglesDeg) => {
    await expect(cut(rig(changes), settings, anglesDeg)).rejects.toThrow(message);
  });
});
