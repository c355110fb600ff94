/** Large jobs, each in a process of its own: its peak memory, and its CPU seconds on all threads. */
import { execFile } from 'node:child_process';
import { appendFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectPath } from './support.js';

const CHANNELS = 8;
const REPORT = new URL('size/report.js', import.meta.url).href;

/** 16-bit samples of one source at 30°, in noise. Each megabyte is the same. */
function iqFile(folder, megabytes) {
  const path = join(folder, `${megabytes}.ci16`);
  if (existsSync(path)) return path;
  const block = Int16Array.from({ length: 500_000 }, (_, i) => {
    const phase = Math.floor(i / 2 / CHANNELS) + (Math.PI / 2) * ((i >> 1) % CHANNELS);
    return 8000 * (i % 2 ? Math.sin(phase) : Math.cos(phase)) + 2000 * (Math.random() - 0.5);
  });
  for (let written = 0; written < megabytes; written++) appendFileSync(path, block);
  return path;
}

/** Each row is a point of its own, which is the costly case. */
function tableFile(folder, rows) {
  const path = join(folder, 'sweep.csv');
  const line = (_, row) =>
    [(row % 100) - 50, Math.floor(row / 100), 5.5e9, (-60 - 20 * Math.random()).toFixed(3)].join();
  writeFileSync(path, ['azimuthDeg,pattern,carrierHz,powerDbm', ...Array.from({ length: rows }, line)].join('\n'));
  return path;
}

/** Each has the arguments for Node. `scale` shrinks a job's work, so a side shrinks by its root. */
function jobsIn(folder, scale) {
  const db = join(folder, 'log.db');
  const beamrig = (...args) => [projectPath('bin/beamrig.js'), ...args];
  const run = (example, values) => {
    const sets = Object.entries({ sweep: {}, trials: 1, ...values }).map(
      ([key, value]) => `${key}=${JSON.stringify(value)}`,
    );
    const options = ['--db', db, '--workers', '1', ...sets.flatMap((set) => ['--set', set])];
    return beamrig('run', projectPath(`examples/${example}.yaml`), ...options);
  };
  const [megabytes, tenth, points, rows] = [1000, 100, 10_000, 500_000].map((size) => Math.ceil(size * scale));
  const [beams, hybrid, side] = [4096, 640, 100].map((size) => 4 * Math.ceil((size * Math.sqrt(scale)) / 4));
  const onIq = (command, ...options) => ({
    work: `${command.join(' ')}, ${megabytes} MB of IQ`,
    limit: 400,
    args: () => beamrig(...command, iqFile(folder, megabytes), '--set', `rawChannels=${CHANNELS}`, ...options),
  });
  const [elements, surface] = ['devices.array.geometry.elements', 'devices.ris.geometry'];
  return [
    onIq(['inspect']),
    onIq(['estimate', 'music']),
    onIq(['import'], '--db', db),
    {
      work: `import, ${tenth} MB of IQ as one capture`,
      args: () => beamrig('import', iqFile(folder, tenth), '--set', `rawChannels=${CHANNELS}`, '--db', db),
    },
    ...['scene.snrDb', 'settings.dataLevelDb'].map((key) => ({
      work: `planning ${points} points of ${key}, to the first run`,
      limit: 300,
      args: () => [projectPath('bench/size/planning.js'), String(points), db, key],
    })),
    {
      work: `DFT sweep, ${beams} elements`,
      limit: 500,
      args: () => run('beam-sweep', { [elements]: beams, 'settings.codebook': 'dft' }),
    },
    { work: `import, ${rows} rows`, limit: 500, args: () => beamrig('import', tableFile(folder, rows), '--db', db) },
    {
      work: `greedy pass, ${side} × ${side} surface`,
      args: () => run('surface-search', { [`${surface}.rows`]: side, [`${surface}.columns`]: side }),
    },
    { work: `hybrid ISSAC run, ${hybrid} elements`, args: () => run('first-sweep', { [elements]: hybrid }) },
  ];
}

export async function* measure({ only, scale = 1 }) {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-bench-'));
  try {
    for (const { work, limit, args } of jobsIn(folder, scale)) {
      if (only && !only.test(work)) continue;
      const { stderr } = await promisify(execFile)(process.execPath, ['--import', REPORT, ...args()]);
      const { cpuS, megabytes } = JSON.parse(stderr.trim().split('\n').at(-1));
      const target = limit && { peer: limit, peerName: 'the target', ratio: megabytes / limit, atMost: 1 };
      yield { work, ours: megabytes, unit: 'MB', ...target, cpuS, note: `${cpuS.toFixed(1)} CPU s` };
      rmSync(join(folder, 'log.db'), { force: true });
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
