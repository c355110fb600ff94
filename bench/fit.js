/**
 * Imports the sweeps of two real surfaces, fits the twin to them with the command line, and fails if a held-out score
 * misses its mark. docs/twin-validation.md has the sources and the method.
 *
 *   node bench/fit.js FOLDER [SPLIT…]      FOLDER holds ris-sweeps/ and openris/
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openRisPatterns } from './fit/openris-patterns.js';

/** The scores of a fit and of a run of its rig differ only by the twin's noise. */
const SAME_NMSE_DB = 0.01;

const [folder, ...chosen] = process.argv.slice(2);
if (folder === undefined) {
  console.error('Usage: node bench/fit.js FOLDER [SPLIT…]');
  process.exit(2);
}
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const sweeps = (name) => resolve(folder, 'ris-sweeps', name);
const turntable = (name) => ({
  file: sweeps(name),
  settings: ['columns=[azimuthDeg,elevationDeg,pattern,frequencyHz,powerDbm]'],
  patterns: sweeps('RIS_patterns.json'),
  rig: here('fit/ris-sweeps.yaml'),
});
const far = turntable('27_10_3D_5_5Ghz_2m_new_ant.csv');
const near = { ...turntable('24_10_3D_5_5Ghz_1_5m_new_ant_clear.csv'), rig: 'A.yaml' };
const tile = {
  file: resolve(folder, 'openris', 'tx120.npz'),
  settings: ['variable=s43', 'axes=[targetDeg,rxDeg,frequencyHz]', 'columns=[pattern,azimuthDeg,frequencyHz,s21]'],
  patterns: 'openris-patterns.json',
  rig: here('fit/openris.yaml'),
};
const SPLITS = {
  A: { ...far, holdOut: 'pattern=3:3:27', marks: [0.965, -16.5] },
  A2: { ...far, holdOut: 'pattern=21:27', marks: [0.95, -15] },
  B: { ...far, holdOut: 'azimuthDeg=3.6:7.2:180', marks: [0.88, -10] },
  C: { ...near, holdOut: 'pattern=3:3:27', fix: ['--fix', 'states,patternExponent,coupling'], marks: [0.97, -16] },
  OpenRIS: { ...tile, holdOut: 'pattern=30:45:165', marks: [0.96, -11.5] },
};

const work = mkdtempSync(join(tmpdir(), 'beamrig-'));
process.on('exit', () => rmSync(work, { recursive: true }));
writeFileSync(join(work, tile.patterns), JSON.stringify(openRisPatterns()));

const imports = new Map();
for (const [name, split] of Object.entries(SPLITS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const { file, settings, patterns, rig, holdOut, fix = [], marks } = split;
  if (!imports.has(file)) imports.set(file, beamrig('import', file, ...settings.flatMap((each) => ['--set', each])));
  const imported = imports.get(file);
  const options = ['--rig', rig, '--patterns', patterns, '--hold-out', holdOut, '--out', `${name}.yaml`, ...fix];
  const fit = beamrig('fit', String(imported.campaign), ...options);
  console.log(`${name}: ${imported.cpuS.toFixed(1)} CPU s to import, and ${fit.cpuS.toFixed(1)} to fit`);
  for (const key of ['heldOut', 'nominal', 'mean']) {
    console.log(
      `  ${key.padEnd(8)}`,
      ...Object.entries(fit[key]).map(([score, value]) => `${score} ${value.toFixed(3)}`),
    );
  }
  const { correlation, nmseDb, complexNmseDb = nmseDb } = fit.heldOut;
  check(correlation >= marks[0] && complexNmseDb <= marks[1], `${name} misses ${marks[0]} or ${marks[1]} dB`);
  check(fit.stuckElements.length === 0, `${name} takes the model's own errors for stuck elements`);
  if (name !== 'A') continue;
  const runDb = nmseOfRunDb(`${name}.yaml`);
  console.log(`  a run of the fitted rig has nmseDb ${runDb.toFixed(3)}`);
  check(Math.abs(runDb - nmseDb) < SAME_NMSE_DB, 'The fitted rig does not give the predictions of its fit');
}

function check(holds, problem) {
  if (holds) return;
  console.error(`${problem}.`);
  process.exitCode = 1;
}

/** The command's JSON, and the CPU time that the shell counts for it. */
function beamrig(...words) {
  const command = ['-c', '"$@" --json && times >&2', 'bash', process.execPath, here('../bin/beamrig.js'), ...words];
  const { status, stdout, stderr } = spawnSync('bash', command, { cwd: work, encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) throw new Error(`beamrig ${words.join(' ')} failed:\n${stderr}`);
  const times = [
    ...stderr
      .trim()
      .split('\n')
      .at(-1)
      .matchAll(/(\d+)m([\d.]+)s/g),
  ];
  return { ...JSON.parse(stdout), cpuS: times.reduce((sum, [, minutes, s]) => sum + 60 * minutes + Number(s), 0) };
}

/** Measures split A's held-out patterns on a rig, and compares that with the file, which is read here anew. */
function nmseOfRunDb(rig) {
  const isHeldOut = (id) => id % 3 === 0;
  const listed = JSON.parse(readFileSync(far.patterns, 'utf8')).PATTERNS.filter(({ ID }) => isHeldOut(ID));
  const lines = readFileSync(far.file, 'utf8').trim().split(/\s+/);
  const rows = lines.map((line) => line.split(';').map(Number)).filter(([, , id]) => isHeldOut(id));
  const experiment = {
    rig,
    procedure: 'pattern-cut',
    settings: { patterns: Object.fromEntries(listed.map(({ ID, HEX }) => [ID, { hex: HEX }])) },
    sweep: {
      'settings.azimuthDeg': [...new Set(rows.map(([azimuthDeg]) => azimuthDeg))],
      'settings.elevationDeg': [...new Set(rows.map(([, elevationDeg]) => elevationDeg))],
    },
    metrics: ['powerDbm'],
    keep: 'metrics',
  };
  writeFileSync(join(work, 'cut.yaml'), JSON.stringify(experiment));
  const { summary } = beamrig('run', 'cut.yaml', '--workers', '1');
  const levelsDbm = new Map(
    summary.map(({ params, estimator, value }) => [`${Object.values(params)} ${estimator}`, value]),
  );
  let [error, power] = [0, 0];
  for (const [azimuthDeg, elevationDeg, id, , dbm] of rows) {
    error += (10 ** (levelsDbm.get(`${azimuthDeg},${elevationDeg} measured:${id}`) / 20) - 10 ** (dbm / 20)) ** 2;
    power += 10 ** (dbm / 10);
  }
  return 10 * Math.log10(error / power);
}
