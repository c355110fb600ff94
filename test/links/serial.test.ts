import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { routeTo } from '../../drivers/links/route.js';
import { openPtyPair, ptyPaths } from '../../twin/serve/pty-pair.js';
import { scratchFolder } from '../support/cli.js';
import { failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';

const POLLING = { timeout: 20_000, interval: 10 };

async function cable() {
  const folder = scratchFolder();
  const pair = await openPtyPair(folder);
  onTestFinished(() => pair.close());
  return { ...ptyPaths(folder), unplug: () => pair.close() };
}

async function openPort(path, baudRate = 115_200, onData = () => {}) {
  const port = { text: '', lost: undefined };
  const channel = await routeTo({ kind: 'serial', path, baudRate }).dial({
    receive(bytes) {
      port.text += bytes;
      onData();
    },
    lost: (reason) => (port.lost = reason),
  });
  onTestFinished(() => channel.close());
  return Object.assign(port, channel);
}

/** The far end as a plain file, which reads only when it is told to. */
function openRaw(path) {
  const file = openSync(path, constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY);
  onTestFinished(() => closeSync(file));
  const drain = () => {
    let bytes = 0;
    try {
      for (const buffer = Buffer.alloc(65_536); ;) bytes += readSync(file, buffer);
    } catch {
      return bytes;
    }
  };
  return { write: (text) => writeSync(file, text), drain };
}

describeWith(['socat'], 'a serial link', () => {
  it('reads while a write is blocked, and finishes that write afterwards', async () => {
    const { controller, device } = await cable();
    const [port, far] = [await openPort(controller), openRaw(device)];
    const bytes = 1 << 18;
    port.send(Buffer.alloc(bytes, 'x'));
    let received = 0;
    await vi.waitUntil(() => (received += far.drain()) > 0, POLLING);
    for (const line of ['one', 'two', 'three']) {
      await new Promise((resolve) => setTimeout(resolve, 30)); // lets the line fill up again
      far.write(line);
      await vi.waitUntil(() => port.text.endsWith(line), POLLING);
    }
    expect(received).toBeLessThan(bytes);
    await vi.waitUntil(() => (received += far.drain()) === bytes, POLLING);
  });

  it('hears each reply with no timer to wake it', async () => {
    const { controller, device } = await cable();
    let answered;
    const echo = await openPort(device, 115_200, () => echo.send(Buffer.from('!')));
    const port = await openPort(controller, 115_200, () => answered());
    for (let trip = 0; trip < 200; trip++) {
      port.send(Buffer.from('?'));
      await new Promise((resolve) => (answered = resolve));
    }
    expect(port.text).toBe('!'.repeat(200));
  });

  it('notices a far end that vanishes while it is being read', async () => {
    const { controller, device, unplug } = await cable();
    const far = openRaw(device);
    const port = await openPort(controller, 115_200, () => {
      void unplug();
      spawnSync('sleep', ['0.1']); // so that the next read starts when the far end has gone
    });
    far.write('last words');
    await vi.waitUntil(() => port.lost, POLLING);
    expect(port.lost).toMatch(/unplugged|hung up/);
  });

  it.runIf(process.platform === 'linux')(
    'names the holder of a busy port, and leaves its baud rate alone',
    async () => {
      const { controller } = await cable();
      await openPort(controller, 9600);
      const { code, problem } = await failureOf(openPort(controller, 115_200));
      expect([code, problem]).toEqual(['DEVICE_BUSY', expect.stringContaining(`pid ${process.pid} on `)]);
      const since = Date.parse(problem.match(/since (.*)\.$/)[1]);
      expect(Math.abs(since - (Date.now() - 1000 * process.uptime()))).toBeLessThan(10_000);
      expect(String(spawnSync('stty', ['-F', controller, 'speed']).stdout)).toBe('9600\n');
    },
  );

  it('says what to check when there is no such port', async () => {
    const { code, cure } = await failureOf(openPort(`${scratchFolder()}/ttyUSB9`));
    expect([code, cure]).toEqual(['LINK_UNAVAILABLE', expect.stringContaining('plugged in')]);
  });
});
