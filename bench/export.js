// The time and peak memory of exporting a campaign of 16 KB captures, in each binary format.
// Usage: node bench/export.js [GB, by default 2]. It needs twice that much room in the temporary folder.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { sha256Hex } from '../dist/core/hash.js';
import { CampaignWriter } from '../dist/db/writer.js';
import { inScratchFolder, projectPath } from './support.js';

const CAPTURE_BYTES = 16384;
const CAPTURES_A_RUN = 32;
const MAX_MEGABYTES = 300;

const REPORT_USAGE = `data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))`;

async function writeLog(db, bytes) {
  const trials = Math.ceil(bytes / (CAPTURES_A_RUN * CAPTURE_BYTES));
  const empty = { experiment: {}, rig: {}, devices: {}, software: {}, metrics: [] };
  const points = [{ params: {}, setup: {} }];
  const writer = await CampaignWriter.start(db, { name: 'large', source: 'twin', ...empty, points, trials });
  const data = new Uint8Array(new Float32Array(new Int16Array(randomBytes(CAPTURE_BYTES / 2).buffer)).buffer);
  const samples = { dtype: 'cf32_le', shape: [4, 512], scale: 1, unit: 'FS', data, sha256: sha256Hex(data) };
  for (let trial = 0; trial < trials; trial++) {
    const run = { point: 0, trial };
    await writer.write({ type: 'run-start', run });
    for (let seq = 0; seq < CAPTURES_A_RUN; seq++) {
      const state = { array: { receiver: { carrierHz: 28e9 }, beamformer: { phaseCodes: Array(64).fill(seq) } } };
      const capture = { ...samples, seq, state, device: 'array', tag: 'sweep', timeS: seq };
      await writer.write({ type: 'capture', run, capture });
    }
    const end = { status: 'done', captures: CAPTURES_A_RUN, digest: '', estimates: [], metrics: [] };
    await writer.write({ type: 'run-end', run, end });
  }
  await writer.finish('done');
}

/** In a process of its own, so that the peak is the export's alone. */
function measure(db, out) {
  const args = ['--import', REPORT_USAGE, projectPath('bin/beamrig.js'), 'export', '--db', db, '--out', out, '--json'];
  const [exported, usage] = execFileSync(process.execPath, args, { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map(JSON.parse);
  rmSync(out);
  return {
    format: exported.format,
    'size (GB)': Number((exported.bytes / 1e9).toFixed(2)),
    'CPU (s)': Number(((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1)),
    'peak (MB)': Math.round((usage.maxRSS * 1024) / 1e6),
  };
}

await inScratchFolder(async (folder) => {
  const db = join(folder, 'large.db');
  await writeLog(db, Number(process.argv[2] ?? 2) * 1e9);
  const rows = ['npz', 'mat', 'sigmf', 'db'].map((format) => measure(db, join(folder, `out.${format}`)));
  console.table(rows);
  if (rows.some((row) => row['peak (MB)'] > MAX_MEGABYTES)) process.exitCode = 1;
});
