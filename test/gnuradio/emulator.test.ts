import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Pull } from 'zeromq';
import { dialZeroMq, withLength } from '../../drivers/links/zeromq.js';
import { decodePdu, encodePdu } from '../../drivers/gnuradio/pdu.js';
import { projectPath } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { openRadio } from '../support/gnuradio.js';
import { serveKit } from '../support/phaser.js';

const QUICK = { 'devices.radio.queuedSamples': 1024 };
const link = (options) => runExperimentFile(projectPath('examples/gnuradio-link.yaml'), options);

it('writes and reads a message as pmt.serialize_str of GNU Radio 3.10.5 does', () => {
  const bytes = Buffer.from('0703000000070a0a0000000201003f800000400000000000000040400000', 'hex');
  const pdu = { id: 7, values: Float32Array.of(1, 2, 0, 3) };
  expect(encodePdu(pdu)).toEqual(bytes);
  expect(decodePdu(bytes)).toEqual(pdu);
  expect(() => decodePdu(bytes.subarray(0, -8))).toThrow(/not a pair/);
  expect(() => decodePdu(Buffer.of(6))).toThrow(/not a pair/);
});

it('sends data with the EVM of its SNR, and the same bytes in memory and over TCP', async () => {
  const set = { ...QUICK, trials: 2 };
  const inMemory = await link({ set });
  expect(Math.abs(inMemory.values('qam', 'evmDb')[0] + (-10 + 30 + 3.01))).toBeLessThan(0.5);
  const served = await link({ set, rig: (await serveKit(projectPath('examples/rigs/gnuradio.yaml'))).rigPath });
  expect(served.warnings).toEqual([]);
  expect(served.capturesSha256).toBe(inMemory.capturesSha256);
});

it.each([
  [1024, -20],
  [0, -5],
])('with queuedSamples at %d, hears %d dB after a step from −5 to −20 dBm', async (queuedSamples, heardDb) => {
  const { radio, levelDb } = await openRadio({ 'devices.radio.queuedSamples': queuedSamples, 'scene.snrDb': 80 });
  await radio.transmit({ powerDbm: -5 });
  await levelDb(2048);
  await radio.transmit({ powerDbm: -20 });
  expect(await levelDb(512)).toBeCloseTo(heardDb, 1);
});

it('refuses a waveform whose peaks would pass full scale', async () => {
  const { radio } = await openRadio(QUICK);
  const waveform = { kind: 'complex', shape: [1, 4], data: Float64Array.of(2, 0, 0, 0, 0, 0, 0, 0) };
  await expect(radio.transmit({ waveform, powerDbm: -3 })).rejects.toThrow(/its peaks allow -6.0 dBm/);
});

it('refuses a ZeroMQ socket of the wrong type or one that is gone, and tells of one that goes', async () => {
  const far = new Pull({ linger: 0 });
  onTestFinished(() => far.close());
  await far.bind('tcp://127.0.0.1:*');
  const listener = { receive: vi.fn(), lost: vi.fn() };
  const port = Number(far.lastEndpoint.split(':').at(-1));
  const dial = (type) => dialZeroMq('127.0.0.1', port, type, listener);
  await expect(dial('PULL')).rejects.toThrow(/No ZeroMQ PUSH socket/);

  const channel = await dial('PUSH');
  onTestFinished(() => channel.close());
  for (const byte of withLength(Buffer.from('samples'))) channel.send(Buffer.of(byte));
  expect(String(await far.receive())).toBe('samples');
  far.close();
  await vi.waitFor(() => expect(listener.lost).toHaveBeenCalled(), 10_000);
  await expect(dial('PUSH')).rejects.toThrow(/No ZeroMQ PULL socket/);
});

it('names the variable that a server lacks', async () => {
  const fault = '<methodResponse><fault><value><struct></struct></value></fault></methodResponse>';
  const server = createServer((_, response) => response.setHeader('Content-Length', fault.length).end(fault));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const set = { 'devices.radio.link': { kind: 'tcp', host: '127.0.0.1', port: server.address().port } };
  await expect(openRadio(set)).rejects.toThrow(/no number in a variable rx_port/);
});
