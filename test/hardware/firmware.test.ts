import { execFileSync, spawn } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished, vi } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';
import { breachesOf, POLLING, reach, rigFile } from './rigs.js';

const SOURCES = ['beamrig.c', 'array_board.c', 'shifter_board.c', 'surface_board.c', 'host/main.c'];
const FLAGS = ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Wconversion', '-Werror'];
const SURFACE = { geometry: { kind: 'planar', rows: 16, columns: 16, spacing: 0.5 }, surface: { bits: 1 } };
const SHIFTERS = { geometry: { kind: 'line', elements: 8, spacing: 0.5 }, beamformer: { phaseBits: 6 } };

/** Compiles the firmware with the given changes to one file, and starts it on a pseudo-terminal. */
async function startBoard(kind, changes = {}, file = 'beamrig.c') {
  const cwd = scratchFolder();
  cpSync(projectPath('examples/firmware'), cwd, { recursive: true });
  let source = readFileSync(join(cwd, file), 'utf8');
  for (const [from, to] of Object.entries(changes)) source = source.replace(from, to);
  writeFileSync(join(cwd, file), source);
  execFileSync('gcc', [...FLAGS, '-o', 'board', ...SOURCES], { cwd });

  const board = spawn(join(cwd, 'board'), [kind]);
  onTestFinished(() => void board.kill());
  const lines = [];
  createInterface(board.stdout).on('line', (line) => lines.push(line));
  await vi.waitUntil(() => lines.length === 2, POLLING);
  return { link: { kind: 'serial', path: lines[0] }, latches: () => lines.slice(2) };
}

describeWith(['gcc'], 'the C firmware, over a pseudo-terminal', () => {
  it('passes check as a surface, which latches nothing, and then latches a pattern top bit first', async () => {
    const { link, latches } = await startBoard('surface');
    const [report] = (await checkRig(rigFile({ devices: { ris: { link, ...SURFACE } } }))).devices;
    expect(report).toMatchObject({ ok: true, simulated: false, identity: { model: 'Surface board', serial: '1' } });
    expect([report.conformance.length, breachesOf(report)]).toEqual([10, []]);

    const { surface } = (await reach({ link, ...SURFACE })).roles;
    const codes = Array.from({ length: 256 }, (_, element) => Number(element === 0 || element === 254));
    await surface.set({ codes });
    expect(await surface.read()).toEqual({ codes });
    await vi.waitUntil(() => latches().length > 0, POLLING);
    expect(latches()).toEqual([`8${'0'.repeat(62)}2`]);
  });

  it('steers a simulated receiver in a mixed rig, as the twin of its shifters does', async () => {
    const { link, latches } = await startBoard('shifters');
    const rig = (array) => ({
      carrierHz: 5.8e9,
      devices: { array, radio: { receiver: { behind: 'array', adcBits: 12, gainDb: -30 } }, user: { transmitter: {} } },
      scene: { paths: 1 },
    });
    const experiment = { procedure: 'beam-sweep', settings: { snapshots: 16 }, trials: 2 };
    const mixed = await runExperiment({ rig: rig({ ...SHIFTERS, link }), experiment });
    const simulated = await runExperiment({ rig: rig(SHIFTERS), experiment });
    expect(mixed).toMatchObject({ status: 'done', source: 'mixed', capturesSha256: simulated.capturesSha256 });
    const logged = mixed
      .readCaptures()
      .map(({ state }) => Buffer.from(state.array.beamformer.phaseCodes).toString('hex'));
    await vi.waitFor(() => expect(latches()).toEqual(logged), POLLING);

    const { beamformer } = (await reach({ link, ...SHIFTERS })).roles;
    const held = await beamformer.read();
    const refusal = await failureOf(beamformer.set({ phaseCodes: [1, 1, 1, 1, 1, 1, 1, 64], gainCodes: [] }));
    expect([refusal.code, await beamformer.read()]).toEqual(['DEVICE_REFUSED', held]);
  });

  it('sweeps as an array board, in as many requests as its memory needs', async () => {
    // A busy host misses milliseconds, which a board does not.
    const { link } = await startBoard('array', { 'return past_ms == 0': 'return true' }, 'array_board.c');
    const array = { ...SHIFTERS, beamformer: { phaseBits: 6, sweepStates: 4 }, receiver: { adcBits: 10 } };
    const { receiver, beamformer } = (await reach({ link, ...array })).roles;
    await receiver.set({ carrierHz: 5.8e9, sampleRateHz: 1000, gainDb: 0 });
    const states = [1, 2, 3, 4].map((code) => ({ phaseCodes: [code, 60 - code, 0, 0, 0, 0, 0, 0], gainCodes: [] }));
    const captures = await receiver.sweep({ states, samples: 8, alignSamples: 8, settleSamples: 2 });
    expect(captures.map(({ data }) => [...new Int16Array(new Uint8Array(data).buffer)])).toEqual(
      states.map(({ phaseCodes }) => Array(8).fill(phaseCodes.slice(0, 2)).flat()),
    );
    expect(captures.map(({ timeS }) => Math.round(1000 * timeS) % 8)).toEqual([0, 0, 0, 0]);
    expect(await beamformer.read()).toEqual(states[3]);
    const refusal = await failureOf(receiver.sweep({ states, samples: 23, alignSamples: 1, settleSamples: 0 }));
    expect(refusal.message).toContain('do not fit its memory');
  });

  it('fails check by the very rules that it is made to break', async () => {
    const { link } = await startBoard('shifters', {
      'crc32(frame, length) == beamrig_get(frame + length, BEAMRIG_CRC_BYTES)': 'length > 0',
      'if (id != session.last_id) {': '{',
      'id < session.last_id || is_late()': 'id < session.last_id',
      'silent_ms < session.watchdog_ms': 'true',
    });
    const { ok, devices } = await checkRig(rigFile({ devices: { array: { link, ...SHIFTERS } } }));
    expect([ok, devices[0].error.code]).toEqual([false, 'DEVICE_NONCONFORMING']);
    expect(breachesOf(devices[0])).toEqual([
      'drops damaged frames',
      'executes a repeated id once',
      'executes nothing late or out of order',
      'lets go of a silent controller',
    ]);
  });
});
