import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { LossTally } from '../../controller/procedures/tracking/tally.js';
import { applyOverrides } from '../../core/overrides.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { liveView } from '../../dashboard/views/live.js';
import { Log } from '../../db/log.js';
import { beamrigJson, projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';

const example = (name) => projectPath(`examples/tracking/${name}`);
const rigOf = (name, changes = {}) => applyOverrides(parse(readFileSync(example(`${name}-rig.yaml`), 'utf8')), changes);
const degrees = (radians) => (radians * 180) / Math.PI;
const series = (campaign, name, point = 0) =>
  campaign
    .query(`SELECT value FROM metrics WHERE name = 'series.${name}' AND point = ${point}`)
    .map(({ value }) => value);
const track = (rig, settings, rest = {}, options = {}) =>
  runExperiment({ rig, experiment: { procedure: 'tracking', settings, ...rest }, ...options });

/** A user 10 m from a line of 16, with no noise, reflection or blockage. */
const crossing = (array = {}, others = {}) => ({
  carrierHz: 28e9,
  sampleRateHz: 10e3,
  devices: {
    array: {
      geometry: { kind: 'line', elements: 16, spacing: 0.5 },
      beamformer: { chains: 1, phaseBits: 8 },
      receiver: {},
      pose: { positionM: [0, 0, 0] },
      ...array,
    },
    user: {
      transmitter: {},
      pose: { positionM: [0, 0, 10] },
      twin: { motion: { waypointsM: [[10, 0, 10]], speedMPerS: 10 } },
    },
    ...others,
  },
  scene: { kind: 'room', noiseDbm: -200 },
});
const QUICK = { durationS: 0.3, periodS: 0.02, latencyS: 0.005, snapshots: 1, scoreEveryS: 0.005 };

/** Expected values are those of an independent NumPy simulation of the same scenarios, over 40 update phases. */
describe('the examples', () => {
  const expectNear = (campaign, lossesDb, outages, overheads) => {
    const [loss, outage, overhead] = ['lossDb', 'outageShare', 'overheadShare'].map((name) =>
      campaign.values('measured', name),
    );
    lossesDb.forEach((lossDb, point) => {
      expect(Math.abs(loss[point] - lossDb)).toBeLessThan(0.1 + 0.15 * lossDb);
      expect(Math.abs(outage[point] - outages[point])).toBeLessThan(0.03);
      expect(Math.abs(overhead[point] - overheads[point])).toBeLessThan(0.1 * overheads[point] + 1e-9);
    });
  };

  it('keep a surface on a walking user', async () => {
    const sweep = { 'settings.policy': ['local', 'predictive'] };
    const settings = { ...parse(readFileSync(example('surface.yaml'), 'utf8')).settings, scoreEveryS: 0.0173 };
    expectNear(await track(rigOf('surface'), settings, { sweep }), [0.77, 0.16], [0, 0], [0.04, 0.04]);
  });

  it('keep a line on a fast user, and find the reflection while the direct path is blocked', async () => {
    const set = { trials: 2, 'settings.policy': 'predictive', 'settings.scoreEveryS': 0.0023 };
    const campaign = await runExperimentFile(example('line.yaml'), { set });
    expectNear(campaign, [1.3], [0.05], [0.009]);
    expect(Math.abs(campaign.values('measured:blocked', 'recoveryS')[0] - 0.022)).toBeLessThan(0.02);
    // It depends on when the next sweep falls: from 6 to 112 ms in that simulation.
    expect(campaign.values('measured:cleared', 'recoveryS')[0]).toBeLessThan(0.112 + 0.02);
  });
});

describe('projection', () => {
  const { policy } = parse(readFileSync(example('projection.yaml'), 'utf8')).settings;
  const [STALE, ONE_PATTERN, TABLE] = [{ project: false }, {}, { tablePatterns: 16 }];
  const project = (changes, settings, rig) =>
    track(rigOf('projection', { 'scene.snrDb': 20, ...rig }), settings, {
      sweep: { 'settings.policy': changes.map((change) => ({ ...policy, ...change })) },
    });
  const timing = (latencyS, durationS) => ({
    latencyS,
    durationS,
    scoreEveryS: 0.073 * durationS,
    levelEveryS: 0.11 * durationS,
    snapshots: 1088,
  });

  it('measures more power than a stale estimate, and as a table also where one pattern fails', async () => {
    const changes = [STALE, ONE_PATTERN, TABLE];
    const [soon, late] = [await project(changes, timing(0.002, 0.002)), await project(changes, timing(0.005, 0.005))];
    const lossesDb = [soon, late].flatMap((campaign) => campaign.values('measured', 'lossDb'));
    // From an independent NumPy model. With this little noise, a table loses nothing.
    [11, 0.8, 0, 5.9, 5.8, 0].forEach((lossDb, at) =>
      expect(Math.abs(lossesDb[at] - lossDb)).toBeLessThan(0.3 + 0.15 * lossDb),
    );
    const [stale, projected] = soon.values('measured', 'receivedDb');
    expect(projected - stale).toBeGreaterThan(6);
    const [staleLate, projectedLate, tableLate] = late.values('measured', 'receivedDb');
    expect(projectedLate - staleLate).toBeLessThan(1);
    expect(tableLate - staleLate).toBeGreaterThan(3);
  });

  it.each([0.003, 0.001])('keeps its tables in step over several updates, with a period of %d s', async (periodS) => {
    const settings = { ...timing(0.002, 0.011), periodS };
    const campaign = await project([TABLE], settings, { 'devices.ris.twin.stepTimeS': 0.00005 });
    expect(campaign.values('measured', 'achievedPeriodS')[0]).toBeGreaterThan(0.002);
    expect(Math.max(...series(campaign, 'lossDb'))).toBeLessThan(0.5);
    const levelsDb = series(campaign, 'receivedDb');
    expect(Math.max(...levelsDb) - Math.min(...levelsDb)).toBeLessThan(1);
  });

  it.each([
    [TABLE, 0, /tablePatterns is 16, but "ris" has no pattern table.*devices.ris.surface.tablePatterns/s],
    [TABLE, 8, /the table of "ris" holds 8/],
    [{ ...TABLE, ...STALE }, 64, /project is false/],
    [{ symbols: 2000 }, 64, /zc-sage would fail in every run.*2000 symbols/],
    [{ steerBy: 'cascaded-ls' }, 64, /cascaded-ls, which cannot project/],
    [{ steerBy: { use: 'zc-sage', projectSamples: 9 } }, 64, /sets projectSamples/],
  ])('refuses %j on a surface with a table of %d', async (change, size, message) => {
    await expect(project([change], {}, { 'devices.ris.surface.tablePatterns': size })).rejects.toThrow(message);
  });
});

describe('a track', () => {
  it("loses under a frozen beam what the array's pattern says, and logs the user's true direction", async () => {
    const campaign = await track(crossing(), { ...QUICK, policy: 'frozen', durationS: 0.1 });
    const lossAt = (timeS) => {
      const halfTurn = (Math.PI / 2) * Math.sin(Math.atan(timeS));
      return halfTurn === 0 ? 0 : -20 * Math.log10(Math.sin(16 * halfTurn) / (16 * Math.sin(halfTurn)));
    };
    const [timesS, lossesDb, anglesDeg, levelsDb] = ['timeS', 'lossDb', 'trueAzimuthDeg', 'receivedDb'].map((name) =>
      series(campaign, name),
    );
    expect(timesS.length).toBeGreaterThan(10);
    timesS.forEach((timeS, row) => {
      const friisDb = 20 * Math.log10(299_792_458 / 28e9 / (4 * Math.PI * 10 * Math.hypot(1, timeS)));
      expect(Math.abs(lossesDb[row] - lossAt(timeS))).toBeLessThan(0.01);
      expect(Math.abs(levelsDb[row] - (friisDb + 10 * Math.log10(16) - lossAt(timeS)))).toBeLessThan(0.01);
      expect(anglesDeg[row]).toBeCloseTo(degrees(Math.atan(timeS)), 6);
    });
    const meanDb = Array.from({ length: 20 }, (_, at) => lossAt((at + 0.5) * 0.005)).reduce((a, b) => a + b) / 20;
    expect(Math.abs(campaign.values('measured', 'lossDb')[0] - meanDb)).toBeLessThan(0.01);
    expect(campaign.summary.map(({ metric }) => metric).filter((name) => name.startsWith('series'))).toEqual([]);
  });

  it.each([
    ['subarrays', crossing({ beamformer: { chains: 2, phaseBits: 8, architecture: 'subarrays' } })],
    ['a panel', crossing({ geometry: { kind: 'planar', rows: 4, columns: 16, spacing: 0.5 } })],
    [
      'a meter behind the array',
      crossing(
        { receiver: undefined },
        { sensor: { meter: { quantity: 'power', bandwidthHz: 1e4, behind: 'array' } } },
      ),
    ],
    ['a receiver with a clock of its own', crossing({ twin: { startSpreadS: 5, clockErrorPpm: 0.01 } })],
    [
      'an array that transmits',
      crossing(
        { receiver: undefined, transmitter: {} },
        { user: { ...crossing().devices.user, transmitter: undefined, receiver: {} } },
      ),
    ],
  ])('follows with %s', async (_, rig) => {
    const campaign = await track(rig, QUICK, { sweep: { 'settings.policy': ['frozen', 'predictive'] } });
    const [frozen, predictive] = campaign.values('measured', 'lossDb');
    expect(frozen).toBeGreaterThan(10);
    expect(predictive).toBeLessThan(0.1);
    expect(Math.abs(series(campaign, 'azimuthDeg', 1).at(-1) - degrees(Math.atan(0.3)))).toBeLessThan(1);
  });

  it('loses on a surface with coupled elements what the measured level falls by', async () => {
    const coupling = { gainDb: -12, phaseDeg: 40 };
    const rig = rigOf('surface', {
      'scene.noiseDbm': -250,
      'devices.user.twin.motion.speedMPerS': 0,
      'devices.ris.twin.neighbourCoupling': { row: coupling, column: coupling },
    });
    const sweep = [-45, -40].map((azimuthDeg) => ({ 'settings.start': { azimuthDeg, elevationDeg: -7 } }));
    const campaign = await track(rig, { policy: 'frozen', durationS: 0.01, scoreEveryS: 0.01 }, { sweep });
    const [lossesDb, levelsDb] = ['lossDb', 'receivedDb'].map((name) => campaign.values('measured', name));
    expect(lossesDb[1] - lossesDb[0]).toBeGreaterThan(0.5);
    expect(lossesDb[1] - lossesDb[0]).toBeCloseTo(levelsDb[0] - levelsDb[1], 6);
  });

  it('finds a user of a scene without poses by a sweep', async () => {
    const rig = {
      ...crossing({ pose: undefined }, { user: { transmitter: {} } }),
      scene: { paths: [{ angleDeg: -23 }], snrDb: 60 },
    };
    const campaign = await track(rig, { ...QUICK, policy: 'local', durationS: 0.1 });
    expect(series(campaign, 'azimuthDeg').at(-1)).toBeCloseTo(-23, 0);
  });

  it("adds the commands' own time to the latency and the overhead", async () => {
    const campaign = await track(crossing({ twin: { stepTimeS: 0.001 } }), {
      ...QUICK,
      policy: 'local',
      firstUpdateS: 0,
    });
    expect(campaign.values('measured', 'achievedLatencyS')[0]).toBeCloseTo(0.006, 9);
    expect(campaign.values('measured', 'achievedPeriodS')[0]).toBeCloseTo(0.02, 4);
    // Two probes of 1.1 ms, and 1 ms to come back.
    expect(campaign.values('measured', 'overheadShare')[0]).toBeCloseTo(0.0032 / 0.02, 6);
  });

  it('reports the period that a slow real meter allows, and no loss', async () => {
    const plugin = `import { setTimeout as sleep } from 'node:timers/promises';
      export default ({ z, defineDriver, powerReading, nowS }) => ({ drivers: { slow: defineDriver({
        settings: z.strictObject({}),
        specs: () => ({ meter: { quantity: 'power', unit: 'dBm', geometry: { kind: 'free', positionsM: [[0, 0, 0]] }, spanHz: 0, points: 1, bandwidthHz: 1e3, powerDbm: 0 } }),
        async connect() {
          let state = { centerHz: 28e9, spanHz: 0, points: 1, bandwidthHz: 1e3, powerDbm: 0 };
          const meter = { read: async () => state, set: async (next) => (state = next), measure: () => sleep(21).then(() => powerReading(nowS(), -40, 'dBm')) };
          return { identify: async () => ({ identity: { model: 'slow' }, simulated: false, roles: { meter } }), close: async () => {} };
        } }) } });`;
    const rig = rigOf('surface', { plugins: 'slow.mjs' });
    rig.devices.user = {
      driver: 'slow',
      link: { kind: 'serial', path: join(scratchFolder(), 'unused') },
      pose: rig.devices.user.pose,
    };
    const settings = { policy: 'local', durationS: 2, periodS: 0.02, latencyS: 0.01 };
    const campaign = await track(rig, settings, {}, { files: { 'slow.mjs': plugin } });
    expect(campaign.values('measured', 'achievedPeriodS')[0]).toBeGreaterThan(4 * 0.02 + 0.01);
    expect(campaign.values('measured', 'achievedLatencyS')[0]).toBeGreaterThanOrEqual(0.01);
    expect(campaign.values('measured', 'receivedDb')[0]).toBeCloseTo(-40, 6);
    expect(campaign.values('measured', 'lossDb')).toEqual([]);
    expect(campaign.warnings.map(({ code }) => code)).toContain('LOOP_SLOW');
  });

  it("runs a plugin's policy, and draws its pointing beside the truth, also live", async () => {
    const campaign = await track(
      crossing(),
      { ...QUICK, policy: 'hill-climb' },
      { plugins: example('hill-climb.mjs') },
    );
    expect(campaign.values('measured', 'lossDb')[0]).toBeLessThan(1.5);
    const { series: drawn } = await chartOf([1], { db: campaign.db, kind: 'time', metric: 'azimuthDeg' });
    expect(drawn.map(({ name }) => name)).toEqual(['measured', 'truth']);
    for (const { x, y } of drawn[1].data) expect(y).toBeCloseTo(degrees(Math.atan(x)), 6);
    const { charts } = Log.read({ db: campaign.db }, (log) => liveView(log, '1'));
    expect(charts.map(({ kind, metric }) => `${kind} ${metric}`)).toEqual(['time receivedDb', 'time azimuthDeg']);
  });

  it.each([
    [crossing(), { policy: 'predictve' }, /Did you mean "predictive"/],
    [crossing(), { policy: { use: 'local', alpha: 0.5 } }, /settings.policy.alpha/],
    [crossing({ beamformer: undefined }), {}, /nothing on the link can steer/],
    [crossing({ geometry: { kind: 'circle', elements: 8, radius: 1 } }), {}, /a line or a panel/],
    [crossing({ meter: { quantity: 'power' } }), {}, /settings.listener is missing/],
    [crossing(), { policy: 'projection' }, /needs a surface|synchronized/],
  ])('is refused before it starts: %#', async (rig, settings, message) => {
    await expect(track(rig, settings)).rejects.toThrow(message);
  });
});

it('times a recovery from the jump to the first of 10 ms of small loss', () => {
  const tally = new LossTally(0.001);
  const add = (count, best, lossDb) => {
    for (let at = 0; at < count; at++) tally.add({ best, applied: best / 10 ** (lossDb / 10) });
  };
  add(5, 1, 0);
  add(7, 0.1, 20);
  add(9, 0.1, 0);
  add(1, 0.1, 4);
  add(10, 0.1, 0);
  add(8, 1, 10);
  expect(tally.totals).toEqual({
    lossDb: expect.closeTo((140 + 4 + 80) / 40, 9),
    outageShare: 15 / 40,
    recoveries: [
      { after: 'blocked', events: 1, recovered: 1, meanS: expect.closeTo(0.017, 9) },
      { after: 'cleared', events: 1, recovered: 0, meanS: undefined },
    ],
  });
});

it('gives the same hash and score after a kill and a resume, with a twin that ran on meanwhile', async () => {
  const rig = rigOf('line', { 'scene.blockages': [{ between: ['user', 'array'], startS: 0.05, endS: 0.1 }] });
  const experiment = { rig: 'rig.yaml', procedure: 'tracking', settings: { ...QUICK, durationS: 0.15 }, trials: 6 };
  const cwd = scratchFolder({ 'rig.yaml': stringify(rig), 'experiment.yaml': stringify(experiment) });
  const outcome = ({ capturesSha256, summary }) => ({ capturesSha256, values: summary.map(({ value }) => value) });
  const inMemory = outcome(await runExperimentFile(join(cwd, 'experiment.yaml')));

  const served = await serveTwin(join(cwd, 'rig.yaml'), { over: 'tcp', writeRig: join(cwd, 'served.yaml') });
  onTestFinished(() => served.close());
  const command = startBeamrig(['run', 'experiment.yaml', '--rig', 'served.yaml', '--progress', 'jsonl'], { cwd });
  await command.printed('stderr', /"runsSaved":[1-9]/);
  await command.stop('SIGKILL');
  expect((await beamrigJson(['show'], { cwd })).runs).toBeLessThan(6);
  expect(outcome(await beamrigJson(['resume'], { cwd }))).toEqual(inMemory);
});
