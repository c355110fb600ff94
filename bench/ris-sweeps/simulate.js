/** The measured bench as a rig, and its rows as a `pattern-cut` campaign. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unitVector } from '../../dist/core/antennas/geometry.js';
import { phasor } from '../../dist/core/portable-math.js';
import { runCampaign } from '../../dist/index.js';

/** The twin's S21 for each row. */
export async function simulate(bench, setUp, rows) {
  const placeOf = ({ azimuthDeg, elevationDeg }) => `${azimuthDeg} ${elevationDeg}`;
  const places = new Map(rows.map((row) => [placeOf(row), row]));
  const summary = await run(rigOf(bench, setUp), {
    rig: 'rig.yaml',
    procedure: 'pattern-cut',
    settings: { patterns: Object.fromEntries(Object.entries(bench.patterns).map(([id, hex]) => [id, { hex }])) },
    sweep: [...places.values()].map((row) => ({
      'settings.azimuthDeg': row.azimuthDeg,
      'settings.elevationDeg': row.elevationDeg,
    })),
    metrics: ['s21Db', 's21PhaseDeg'],
    keep: 'metrics',
  });
  const values = new Map(
    summary.map(({ params, estimator, metric, value }) => {
      const place = placeOf({
        azimuthDeg: params['settings.azimuthDeg'],
        elevationDeg: params['settings.elevationDeg'],
      });
      return [`${place} ${estimator} ${metric}`, value];
    }),
  );
  return rows.map((row) => {
    const valueOf = (metric) => values.get(`${placeOf(row)} measured:${row.pattern} ${metric}`);
    return phasor(valueOf('s21PhaseDeg') / 360, 10 ** (valueOf('s21Db') / 20));
  });
}

function rigOf({ distanceM }, setUp) {
  const { mirrorDeg, halfAngleDeg, elevationDeg, patternExponent, offDb, offDeg, strayDbsm, strayDeg } = setUp;
  const poseAt = (azimuthDeg) => ({
    positionM: unitVector({ azimuthDeg, elevationDeg }).map((part) => distanceM * part),
    facingM: [0, 0, 0],
  });
  const states = [
    { gainDb: offDb, phaseDeg: offDeg },
    { gainDb: 0, phaseDeg: 0 },
  ];
  return {
    carrierHz: 5.5e9,
    devices: {
      ris: {
        geometry: { kind: 'planar', rows: 16, columns: 16, pitchM: [0.02, 0.013] },
        surface: { bits: 1 },
        pose: {},
        twin: { states, patternExponent },
      },
      analyser: {
        meter: { quantity: 's21' },
        pose: poseAt(mirrorDeg - halfAngleDeg),
        source: { pose: poseAt(mirrorDeg + halfAngleDeg) },
      },
      table: { positioner: { azimuthDeg: [-10, 190], elevationDeg: [-30, 30], carries: 'ris' } },
    },
    // One far point, which does not turn and never faces the surface, stands for all that reaches the receiver without the surface.
    scene: {
      kind: 'room',
      noiseDbm: -300,
      directBlocked: true,
      scatterers: [
        {
          positionM: unitVector({ azimuthDeg: mirrorDeg, elevationDeg: 0 }).map((part) => -100 * part),
          rcsDbsm: strayDbsm,
          phaseDeg: strayDeg,
        },
      ],
    },
  };
}

async function run(rig, experiment) {
  const folder = await mkdtemp(join(tmpdir(), 'beamrig-'));
  try {
    await writeFile(join(folder, 'rig.yaml'), JSON.stringify(rig));
    await writeFile(join(folder, 'cut.yaml'), JSON.stringify(experiment));
    return (await runCampaign(join(folder, 'cut.yaml'), { db: join(folder, 'log.db') })).summary;
  } finally {
    await rm(folder, { recursive: true });
  }
}
