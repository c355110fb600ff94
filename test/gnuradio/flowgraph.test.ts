/** Against GNU Radio itself, running the flowgraph that is shipped. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { projectPath } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { openRadio } from '../support/gnuradio.js';
import { toneOf } from '../support/phaser.js';
import { describeWith, findProgram } from '../support/programs.js';

const HOST = '127.0.0.1';
/** Of the flowgraph's channel model. */
const [NOISE_DB, OFFSET_HZ] = [20 * Math.log10(0.03), 2000];

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

describeWith(['grcc'], 'a flowgraph of GNU Radio', () => {
  let folder, flowgraph, linked;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'beamrig-test-'));
    const options = { cwd: folder, env: { ...process.env, HOME: folder } };
    await promisify(execFile)('grcc', ['-o', '.', projectPath('examples/gnuradio/radio.grc')], options);
    const [control, rx, tx] = await freePorts(3);
    // The Python that has GNU Radio need not be the first on the PATH.
    const [python, ...words] = readFileSync(findProgram('grcc'), 'utf8').split('\n')[0].slice(2).trim().split(' ');
    words.push(...`radio.py --host ${HOST} --control-port ${control} --rx-port ${rx} --tx-port ${tx}`.split(' '));
    flowgraph = spawn(python, words, { ...options, stdio: 'ignore' });
    await vi.waitFor(
      async () => {
        const socket = connect(rx, HOST);
        await once(socket, 'connect').finally(() => socket.destroy());
      },
      { timeout: 60_000, interval: 200 },
    );
    linked = { 'devices.radio.link': { kind: 'tcp', host: HOST, port: control }, 'devices.radio.timeoutMs': 20_000 };
  }, 120_000);

  afterAll(() => {
    flowgraph?.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });

  it("passes data through its channel model, with an EVM within 1 dB of the noise's", async () => {
    const run = await runExperimentFile(projectPath('examples/gnuradio-link.yaml'), { set: { ...linked, trials: 2 } });
    expect(run.source).toBe('hardware');
    expect(run.warnings).toEqual([]);
    expect(run.values('qam', 'ber')).toEqual([0]);
    // A symbol has two samples, and so 3 dB more SNR than one sample.
    expect(Math.abs(run.values('qam', 'evmDb')[0] - (NOISE_DB + 10 - 3.01))).toBeLessThan(1);
  });

  it('gives no sample from before a change of power, and keeps the sign of a frequency', async () => {
    const { radio, levelDb } = await openRadio(linked);
    for (const powerDbm of [0, -12, -3]) {
      await radio.transmit({ powerDbm });
      expect(await levelDb(256)).toBeCloseTo(powerDbm, 0);
    }
    expect(toneOf((await radio.capture(20_000)).data).turns * 1e6).toBeCloseTo(OFFSET_HZ, -2);
    await radio.switchOff();
    expect(await levelDb(4096)).toBeCloseTo(NOISE_DB, 0);
  });
});
