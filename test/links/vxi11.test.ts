import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { validate } from '../../core/validation.js';
import { addressSchema } from '../../drivers/links/address.js';
import { RecordDecoder } from '../../drivers/links/onc-rpc.js';
import { routeTo } from '../../drivers/links/route.js';
import { withFaults } from '../../twin/faults/faulty-device.js';
import { faultsSchema } from '../../twin/faults/settings.js';
import { serveOnTcp, serveOnVxi11 } from '../../twin/serve/servers.js';
import { bytes, example, instrument, scripted, text } from '../support/instruments.js';
import { describeWithPython, python } from '../support/python.js';

const VXI11 = { kind: 'vxi11', portMapperPort: 111, device: 'inst0' };

async function served(endpoint, serve = serveOnVxi11) {
  const server = await serve(endpoint);
  onTestFinished(() => server.close());
  return server.address;
}

async function dialled(address) {
  const link = { heard: '' };
  const channel = await routeTo(address).dial({ receive: (data) => (link.heard += text(data)), lost() {} });
  onTestFinished(() => channel.close());
  return Object.assign(link, { send: (line) => channel.send(bytes(line)) });
}

describe('a VISA address', () => {
  it.each([
    ['TCPIP::192.0.2.1::INSTR', { ...VXI11, host: '192.0.2.1' }],
    ['tcpip0::vna.example::inst1::instr', { ...VXI11, host: 'vna.example', device: 'inst1' }],
    ['TCPIP::vna.example', { ...VXI11, host: 'vna.example' }],
    ['TCPIP::vna.example,1024::INSTR', { ...VXI11, host: 'vna.example', port: 1024 }],
    ['TCPIP0::[2001:db8::1]::gpib0,16::INSTR', { ...VXI11, host: '2001:db8::1', device: 'gpib0,16' }],
    ['TCPIP0::vna.example::5025::SOCKET ', { kind: 'tcp', host: 'vna.example', port: 5025 }],
  ])('%s is a link', (name, link) => expect(validate(addressSchema, name)).toEqual(link));

  it.each([
    ['TCPIP::vna.example::hislip0::INSTR', /HiSLIP.*TCPIP::host::INSTR/],
    ['TCPIP::vna.example::SOCKET', /5025::SOCKET/],
    ['TCPIP::vna.example::5025::INSTR', /5025::SOCKET/],
    ['TCPIP::vna.example::70000::SOCKET', /port/],
    ['GPIB0::16::INSTR', /gateway/],
    ['USB0::0x0957::0x1796::MY1::INSTR', /LAN port/],
    ['ASRL3::INSTR', /kind: serial/],
  ])('%s is refused with the alternative', (name, cure) =>
    expect(() => validate(addressSchema, name, ['link'])).toThrow(cure),
  );
});

describe('a VXI-11 link', () => {
  it('asks the port mapper, splits a long line, reads only after a query, and ends a reply that has no line feed', async () => {
    const [messages, long] = [[], 'x'.repeat(150_000)];
    const answer = (message) => (messages.push(message.trim()), { 'A?': '1', 'B?': `${long}\n` })[message.trim()];
    const link = await dialled({ ...(await served(scripted(answer))), port: undefined });
    const lines = [`NAME "why?${'y'.repeat(3000)}"`, 'A?', 'B?'];
    link.send(`${lines.join('\n')}\n`);
    await vi.waitFor(() => expect(link.heard === `1\n${long}\n`).toBe(true), 5000);
    expect(messages).toEqual(lines);
  });

  it('waits for a slow answer, and gives up one that never comes when the next request is sent', async () => {
    const slow = (send) => (frame) => text(frame).startsWith('SLOW') && setTimeout(() => send(bytes('1\n')), 700);
    const link = await dialled(await served(slow));
    link.send('NEVER?\n');
    link.send('SLOW?\n');
    await vi.waitFor(() => expect(link.heard).toBe('1\n'), 5000);
  });

  it('names a wrong device, and a server of another protocol', async () => {
    const address = await served(scripted(() => ''));
    await expect(dialled({ ...address, device: 'gpib0,5' })).rejects.toThrow(
      /gpib0,5::INSTR: it has no device of that name/,
    );
    const { port } = await served(
      scripted(() => '-113,"Undefined header"\n'),
      serveOnTcp,
    );
    await expect(dialled({ ...address, port })).rejects.toThrow(/does not speak ONC RPC.*SOCKET/);
  });

  it('joins the fragments of a record, however they arrive', () => {
    const decoder = new RecordDecoder();
    const records = [...Buffer.from('000000020000' + '80000006000700000009', 'hex')].flatMap((byte) =>
      decoder.push(Buffer.of(byte)),
    );
    expect(records.map((record) => record.words(2))).toEqual([[7, 9]]);
  });

  it('carries a driver through a lost connection', async () => {
    const { boot, connect, events } = await instrument(example('rigs/arduino-ris'), 'generator');
    const faulty = withFaults({ name: 'generator', boot }, faultsSchema.parse({ unplugAt: 5, outageMs: 20 }));
    const { transmitter } = (await connect(routeTo(await served(faulty)))).roles;
    const state = { on: true, carrierHz: 3e9, powerDbm: -5 };
    expect(await transmitter.set(state)).toEqual(state);
    expect(events).toContain('RECONNECTED');
  });
});

const PYVISA = `
import json, sys
import pyvisa
from pyvisa_py.protocols import rpc
rpc.PMAP_PORT = int(sys.argv[1])
device = pyvisa.ResourceManager("@py").open_resource("TCPIP::127.0.0.1::INSTR", timeout=5000)
answers = [device.query("*IDN?")]
device.write("FREQ 2.5e9")
device.write("*IDN?")
device.chunk_size, device.read_termination = 7, "\\n"
answers.append(float(device.query("FREQ?")))
device.timeout = 50
try:
    device.query("NONSENSE?")
except pyvisa.VisaIOError as error:
    answers.append(error.abbreviation)
device.timeout = 5000
device.clear()
answers.append(device.query("SYST:ERR?"))
device.close()
print(json.dumps(answers))
`;

describeWithPython(
  'pyvisa-py',
  () => {
    it('queries the emulator', async () => {
      const { boot, world } = await instrument(example('rigs/arduino-ris'), 'generator');
      const { portMapperPort } = await served(boot());
      const { stdout } = await promisify(execFile)(python, ['-c', PYVISA, String(portMapperPort)]);
      expect(JSON.parse(stdout)).toEqual([
        expect.stringMatching(/,beamrig-twin-generator,1\.0\n$/),
        2.5e9,
        'VI_ERROR_TMO',
        '-113,"Undefined header"',
      ]);
      expect(world.read('generator', 'transmitter').carrierHz).toBe(2.5e9);
    });
  },
  ['pyvisa_py'],
);
