import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { bytesOf } from '../../core/samples.js';
import { CampaignWriter } from '../../db/writer.js';
import { scratchFolder } from './cli.js';

export const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/** The path of a log that does not exist yet, and lasts as long as the current test. */
export const scratchLog = () => join(scratchFolder(), 'beamrig.db');

export const NMSE = { name: 'nmse', title: 'NMSE', statistics: ['mean'], axis: 'log' };

export function campaignStart({ sweep = [{ 'scene.snrDb': -10 }, { 'scene.snrDb': 0 }], ...changes } = {}) {
  return {
    name: 'sweep',
    source: 'twin',
    experiment: { procedure: 'issac', seed: 1 },
    rig: { name: 'hybrid' },
    devices: {},
    software: {},
    points: sweep.map((params) => ({ params, setup: {} })),
    trials: 3,
    metrics: [NMSE],
    ...changes,
  };
}

export function capture(seq, { data = bytesOf(Int16Array.of(1, -2, 3, -4, 5, seq)), ...changes } = {}) {
  return {
    seq,
    device: 'array',
    tag: 'sweep',
    timeS: seq / 1000,
    state: { beamformer: { phaseCodes: [seq, 1] } },
    dtype: 'ci16_le',
    shape: [1, data.length / 4],
    scale: 1 / 2048,
    unit: 'FS',
    data,
    sha256: sha256(data),
    ...changes,
  };
}

export function runEnd({ point, trial }, changes = {}) {
  return { status: 'done', captures: 2, digest: sha256(`${point}/${trial}`), estimates: [], metrics: [], ...changes };
}

export async function writeRun(writer, run, end = {}) {
  await writer.write({ type: 'run-start', run });
  for (const seq of [0, 1]) await writer.write({ type: 'capture', run, capture: capture(seq) });
  await writer.write({ type: 'run-end', run, end: runEnd(run, end) });
}

/** At point p, `ls` scores 2, 4 and 6 over 10^(p+1), with theory at their mean, and `issac` a quarter as much. */
function scoredRun({ point, trial }) {
  const score = (estimator, value) => ({ estimator, name: 'nmse', value: value / 10 ** (point + 1), weight: 1 });
  const spectrum = { anglesDeg: [-90, -20, 20, 60, 90], powerDb: [-30, -25, 0, -20, -30] };
  return {
    truth: JSON.stringify({ anglesDeg: [21 + trial] }),
    estimates: [
      { estimator: 'ls', result: '{}' },
      { estimator: 'issac', result: JSON.stringify({ anglesDeg: [20], spectrum }) },
    ],
    metrics: [score('ls', 2 + 2 * trial), score('issac', (1 + trial) / 2), score('theory:ls', 4)],
  };
}

/** Writes a whole campaign, and gives its id. `endOf` says how each run ends. */
export async function writeCampaign(path, { endOf = scoredRun, events = [], status = 'done', ...changes } = {}) {
  const start = campaignStart(changes);
  const writer = await CampaignWriter.start(path, start);
  for (const event of events) await writer.write({ type: 'event', event });
  for (const point of start.points.keys()) {
    for (let trial = 0; trial < start.trials; trial++)
      await writeRun(writer, { point, trial }, endOf({ point, trial }));
  }
  await writer.finish(status);
  return writer.campaign;
}

/** Four patterns over azimuth and elevation. Pattern p peaks at an azimuth of 10p degrees, and 3 is the strongest. */
export function writePattern(path) {
  const azimuths = Array.from({ length: 19 }, (_, i) => 10 * i - 90);
  const sweep = [1, 2, 3, 4].flatMap((pattern) =>
    [-10, 0, 10].flatMap((elevationDeg) => azimuths.map((azimuthDeg) => ({ azimuthDeg, elevationDeg, pattern }))),
  );
  const powerOf = ({ azimuthDeg, elevationDeg, pattern }) =>
    -40 + (pattern % 4) - Math.abs(azimuthDeg - 10 * pattern) / 4 - Math.abs(elevationDeg) / 2;
  return writeCampaign(path, {
    ...{ name: 'pattern', source: 'imported', sweep, trials: 1 },
    metrics: [{ name: 'powerDbm', title: 'Power (dBm)', statistics: ['mean'], axis: 'linear' }],
    endOf: ({ point }) => ({ metrics: [{ estimator: 'measured', name: 'powerDbm', value: powerOf(sweep[point]) }] }),
  });
}

/** The start of a query, which gives it a table `counted` of n from 1, by default without end. */
export const counting = (last = -1) =>
  `WITH RECURSIVE counted(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted LIMIT ${last})`;
