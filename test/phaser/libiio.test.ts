/** Against Analog Devices' own programs. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { runExperiment } from '../support/experiments.js';
import { phaserRig, serveKit, toneOf } from '../support/phaser.js';
import { twoPlutos } from '../support/pluto.js';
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

describeWith(['iio_attr', 'iio_readdev', 'iio_writedev'], "libiio's tools on two emulated Plutos", () => {
  /** 7 dBm at full scale, 10 dB of attenuation, a path of −40 dB, and 30 dB of gain. */
  const LINK_GAIN = 10 ** ((7 - 10 - 40 + 30) / 20);
  /** Their crystals differ by up to 20 ppm. */
  const MAX_OFFSET_TURNS = (20e-6 * 2.45e9) / 4e6;

  async function tunedPair() {
    const { links } = await serveKit(twoPlutos());
    await tool('iio_attr', links.sender, '-i -c ad9361-phy voltage0 sampling_frequency 4000000');
    for (const words of [
      '-o -c ad9361-phy RX_LO frequency 2450000000',
      '-i -c ad9361-phy voltage0 gain_control_mode manual',
      '-i -c ad9361-phy voltage0 hardwaregain 30',
    ]) {
      await tool('iio_attr', links.listener, words);
    }
    const listen = async () => {
      const { stdout } = await tool('iio_readdev', links.listener, '-b 256 -s 256 cf-ad9361-lpc', 'buffer');
      const { amplitude, turns } = toneOf(new Int16Array(Uint8Array.from(stdout).buffer));
      return { amplitude: amplitude / 2048 / LINK_GAIN, turns };
    };
    return { sender: links.sender, listen };
  }

  it('send a tone from a cyclic buffer, for as long as the writer lives', async () => {
    const { sender, listen } = await tunedPair();
    const words = ['-u', uriOf(sender), '-c', '-b', '1024', 'cf-ad9361-dds-core-lpc'];
    const writer = spawn('iio_writedev', words, { stdio: ['pipe', 'ignore', 'ignore'] });
    onTestFinished(() => void writer.kill('SIGKILL'));
    const part = (i) => 2 ** 14 * Math.cos((2 * Math.PI * (i >> 1)) / 8 - ((i % 2) * Math.PI) / 2);
    writer.stdin.write(Buffer.from(Int16Array.from({ length: 2048 }, (_, i) => part(i)).buffer));
    await expect.poll(async () => (await listen()).amplitude, { timeout: 20_000 }).toBeCloseTo(0.5, 2);
    expect(Math.abs((await listen()).turns - 1 / 8)).toBeLessThan(MAX_OFFSET_TURNS);
    writer.kill('SIGKILL');
    await expect.poll(async () => (await listen()).amplitude, { timeout: 20_000 }).toBeLessThan(0.01);
  });

  it("send the FPGA's own tone", async () => {
    const { sender, listen } = await tunedPair();
    for (const [channel, phase] of Object.entries({ TX1_I_F1: 90_000, TX1_Q_F1: 0 })) {
      for (const words of ['frequency 500000', `phase ${phase}`, 'scale 0.25']) {
        await tool('iio_attr', sender, `-o -c cf-ad9361-dds-core-lpc ${channel} ${words}`);
      }
    }
    const { amplitude, turns } = await listen();
    expect(amplitude).toBeCloseTo(0.25, 2);
    expect(Math.abs(turns - 1 / 8)).toBeLessThan(MAX_OFFSET_TURNS);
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

  it('loop a waveform on a Pluto behind it, and find it still playing', async () => {
    const experiment = { procedure: 'record', settings: { transmit: true, samples: 255 }, trials: 2 };
    const { links } = await serveKit(twoPlutos());
    const rig = twoPlutos({
      sender: { link: await throughIiod(links.sender) },
      listener: { link: links.listener },
      scene: { link: links.scene },
    });
    const relayed = await runExperiment({ rig, experiment });
    expect(relayed.warnings).toEqual([]);
    expect(relayed.capturesSha256).toBe((await runExperiment({ rig: twoPlutos(), experiment })).capturesSha256);
  });
});
