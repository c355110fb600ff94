/** Against Analog Devices' own programs. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { runExperiment } from '../support/experiments.js';
import { phaserRig, serveKit, toneOf } from '../support/phaser.js';
import { describeWith, findProgram } from '../support/programs.js';

const SWEEP = {
  procedure: 'beam-sweep',
  settings: { codebook: { kind: 'steered', anglesDeg: [-20, 20] }, snapshots: 64 },
};

const uriOf = ({ host, port }) => `ip:${host}:${port}`;
const tool = (name, link, words, encoding = 'utf8') =>
  promisify(execFile)(name, ['-u', uriOf(link), ...words.split(' ').filter(Boolean)], { encoding });

describeWith(['iio_info', 'iio_attr', 'iio_readdev'], "libiio's tools on the emulators", () => {
  it('list both servers, with no complaint of the XML', async () => {
    const { links } = await serveKit(phaserRig());
    const [pi, pluto] = [await tool('iio_info', links.phaser, ''), await tool('iio_info', links.pluto, '')];
    expect(pi.stdout).toMatch(/adar1000_0 \(label: BEAM0\)/);
    expect(pi.stdout).toMatch(/beam_mem_enable value: 1/);
    expect(pluto.stdout).toMatch(/cf-ad9361-lpc \(buffer capable\)/);
    expect(pluto.stdout).toMatch(/voltage3: +\(input, index: 3, format: le:S12\/16>>0\)/);
    expect(pi.stderr + pluto.stderr).toBe('');
  });

  it('write a phase, read it back snapped, and are refused a gain out of range', async () => {
    const { links } = await serveKit(phaserRig());
    expect((await tool('iio_attr', links.phaser, '-i -c BEAM0 voltage0 phase 44')).stdout).toMatch(/45\.000000/);
    await expect(tool('iio_attr', links.phaser, '-i -c BEAM0 voltage0 hardwaregain 128')).rejects.toThrow();
    expect((await tool('iio_attr', links.phaser, '-i -c BEAM0 voltage0 hardwaregain 127')).stdout).toMatch(
      /-0\.127000/,
    );
  });

  it('stream the mirrored tone through the beam that a campaign left', async () => {
    const { links } = await serveKit(phaserRig());
    const rig = phaserRig({ phaser: { link: links.phaser }, pluto: { link: links.pluto } });
    await runExperiment({ rig, experiment: SWEEP });
    const { stdout } = await tool(
      'iio_readdev',
      links.pluto,
      '-b 256 -s 512 cf-ad9361-lpc voltage2 voltage3',
      'buffer',
    );
    expect(stdout.length).toBe(512 * 4);
    const { amplitude, turns } = toneOf(new Int16Array(Uint8Array.from(stdout).buffer), { samples: 256 });
    expect(turns).toBeCloseTo(-1 / 8, 3);
    expect(amplitude / 2048).toBeCloseTo(0.1 * Math.sqrt(4), 2);
  });
});

/**
 * Puts the real iiod in front of a server. By itself it listens on every interface, so it is run in its terminal mode,
 * in which it listens on none, once for each connection to a loopback port.
 */
async function throughIiod(link) {
  const children = [];
  const server = createServer({ noDelay: true }, (socket) => {
    const child = spawn(findProgram('iiod'), ['--interactive', '--uri', uriOf(link)], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    children.push(child);
    socket.on('error', () => child.kill()).pipe(child.stdin.on('error', () => socket.destroy()));
    child.stdout.pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const child of children) child.kill('SIGKILL');
    server.close();
  });
  return { kind: 'tcp', host: '127.0.0.1', port: server.address().port };
}

describeWith(['iiod'], 'the drivers on a real iiod', () => {
  it('record the bytes that they get from the emulators behind it', async () => {
    const { links } = await serveKit(phaserRig());
    const rig = phaserRig({
      phaser: { link: await throughIiod(links.phaser) },
      pluto: { link: await throughIiod(links.pluto) },
      scene: { link: links.scene },
    });
    const relayed = await runExperiment({ rig, experiment: SWEEP });
    const direct = await runExperiment({ rig: phaserRig(), experiment: SWEEP });
    expect(relayed.capturesSha256).toBe(direct.capturesSha256);
  });
});
