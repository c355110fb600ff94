/**
 * Reads real files of ray tracers and antennas with the command, and runs experiments on them. The project does not
 * carry those files: `node scripts/check-scenes.js FOLDER`. The expected values were read from them with NumPy.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { CDL_TABLES } from '../dist/twin/scene/cdl-tables.js';

const command = fileURLToPath(new URL('../bin/beamrig.js', import.meta.url));
const sample = (name) => resolve(process.argv[2], name);
const cwd = mkdtempSync(join(tmpdir(), 'beamrig-scenes-'));
after(() => rmSync(cwd, { recursive: true }));

const LECTURE_ROOM = sample('nist-qd/LectureRoom.qdOutput.json');
const WALK = sample('nist-qd/L-Room.qdOutput.json');

function beamrig(...args) {
  const options = { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 };
  return JSON.parse(execFileSync(process.execPath, [command, ...args, '--json'], options));
}

/** Each expected value is text, whose last digit sets the tolerance. */
function near(values, expected) {
  const written = expected.split(' ');
  assert.deepEqual(
    values.map((value, index) => value.toFixed(written[index].split('.')[1]?.length ?? 0)),
    written,
  );
}

/** Gives a way to read the summary. */
function run(rig, experiment) {
  writeFileSync(join(cwd, 'rig.yaml'), JSON.stringify(rig));
  writeFileSync(join(cwd, 'experiment.yaml'), JSON.stringify({ rig: 'rig.yaml', ...experiment }));
  const { summary } = beamrig('run', 'experiment.yaml', '--workers', '1');
  return (estimator, metric) => summary.find((row) => row.estimator === estimator && row.metric === metric).value;
}

const rigOf = (carrierHz, scene, pose, elements = 64) => ({
  carrierHz,
  devices: {
    array: {
      geometry: { kind: 'line', elements, spacing: 0.5 },
      beamformer: { chains: 4, phaseBits: 6 },
      receiver: { synchronized: true },
      pose,
    },
    user: { transmitter: {} },
  },
  scene,
});

const anglesOf = ({ thetaDeg, phiDeg }) => [thetaDeg, phiDeg];

test("NIST's lecture room", () => {
  const { carrierHz, paths } = beamrig('inspect', LECTURE_ROOM, '--set', 'link=[0, 1]');
  const [{ gainDb, delayS, departure, arrival }] = paths;
  near([carrierHz / 1e9, paths.length, gainDb, 1e9 * delayS], '60 93 -90.3044 43.4371');
  near([departure, arrival].flatMap(anglesOf), '93.960 67.380 86.040 247.380');
});

test("NIST's walk", () => {
  const { links, paths, stepS } = beamrig('inspect', WALK);
  const [{ gainDb, delayS, arrival }] = paths;
  near([links[0].steps, stepS, paths.length, gainDb, 1e9 * delayS], '200 1.0 18 -76.6022 8.9691');
  near(anglesOf(arrival), '48.013 180.000');
  const last = beamrig('inspect', WALK, '--set', 'step=199').paths;
  near([last.length, last[0].gainDb], '1 -124.5451');
});

test('Wireless InSite', () => {
  const { links, paths } = beamrig('inspect', sample('insite/iter0.paths.t001_05.r006.p2m'));
  near([links.length, links.reduce((sum, link) => sum + link.paths, 0)], '15 375');
  near([paths[0].gainDb, 1e9 * paths[0].delayS, ...anglesOf(paths[0].arrival)], '-94.5871 152.41 85.9851 356.8557');
});

test("the CDL tables are Sionna's", () => {
  const shares = Object.entries(CDL_TABLES).map(([model, { lineOfSight, clusters, spreadsDeg }]) => {
    const table = JSON.parse(readFileSync(sample(`cdl/CDL-${model}.json`), 'utf8'));
    const rows = lineOfSight ? [lineOfSight, ...clusters] : clusters;
    ['delays', 'powers', 'aod', 'aoa', 'zod', 'zoa'].forEach((name, column) => {
      assert.deepEqual(
        rows.map((row) => row[column]),
        table[name],
      );
    });
    assert.deepEqual(
      [...spreadsDeg, clusters.length],
      [table.cASD, table.cASA, table.cZSD, table.cZSA, table.num_clusters],
    );
    const powers = rows.map(([, powerDb]) => 10 ** (powerDb / 10));
    return Math.max(...powers) / powers.reduce((sum, power) => sum + power);
  });
  near(shares, '0.2884 0.1410 0.1702 0.8878 0.8942');
});

test("HFSS's patch", () => {
  const [{ frequencyHz, peakDbi, peak, poleFieldV, cuts }] = beamrig(
    'inspect',
    sample('hfss/exportfield_0.ffd'),
  ).patterns;
  near([frequencyHz / 1e9, poleFieldV[0], poleFieldV[1], cuts[9].inAzimuthDbi], '5.0 8.7014 12.6124 6.89');
  near([peakDbi, ...anglesOf(peak)], '6.92 5 -85');
});

test('an MSI file', () => {
  const [{ peakDbi, cuts }] = beamrig('inspect', sample('msi/anonymous.msi')).patterns;
  const lossDb = (elevationDeg) => peakDbi - cuts.find(({ angleDeg }) => angleDeg === elevationDeg).inElevationDbi;
  near([peakDbi, lossDb(-10), lossDb(10)], '9.84 0.80 2.31');
});

test("a beam follows NIST's walk, round the corner too", (context) => {
  const scene = { kind: 'traced', file: WALK, link: [1, 0], noiseDbm: -130, stepS: 0.1 };
  const rig = { ...rigOf(60e9, scene, { azimuthDeg: 20 }, 32), sampleRateHz: 10e3 };
  const [frozenDb, trackedDb] = ['frozen', 'local'].map((policy) => {
    const settings = { policy, durationS: 20, periodS: 0.1, snapshots: 1, azimuthRangeDeg: [-90, 90] };
    return run(rig, { procedure: 'tracking', settings, metrics: ['lossDb'] })('measured', 'lossDb');
  });
  context.diagnostic(`Mean loss: ${trackedDb} dB beside ${frozenDb} dB`);
  assert.ok(trackedDb < 3 && frozenDb > 10);
});

for (const [name, rig] of Object.entries({
  'the lecture room': rigOf(
    60e9,
    { kind: 'traced', file: LECTURE_ROOM, link: [0, 1], noiseDbm: -80 },
    { azimuthDeg: 270 },
  ),
  'CDL-D': rigOf(28e9, { kind: 'cdl', model: 'D', delaySpreadS: 30e-9, snrDb: -10 }),
})) {
  test(`ISSAC beats least squares on ${name}`, (context) => {
    const value = run(rig, { procedure: 'issac', trials: 10, estimators: ['ls', 'issac'], metrics: ['nmse'] });
    context.diagnostic(`NMSE: ${value('issac', 'nmse')} beside ${value('ls', 'nmse')}`);
    assert.ok(value('issac', 'nmse') < value('ls', 'nmse'));
  });
}
