import { once } from 'node:events';
import mqtt from 'mqtt';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Devices } from '../../controller/open-rig/devices.js';
import { range, valueAt } from '../../core/arrays.js';
import { decodeSamples } from '../../core/samples.js';
import { mqttSchema } from '../../drivers/links/address.js';
import { routeTo } from '../../drivers/links/route.js';
import { stateReflections } from '../../drivers/roles/surface.js';
import { runExperiment } from '../support/experiments.js';
import { bytes, example, instrument, scripted } from '../support/instruments.js';
import { startMosquitto } from '../support/mosquitto.js';
import { describeWith } from '../support/programs.js';

const open = (rig, name, changes) => instrument(example(`rigs/${rig}`, changes), name);
const ZEROS = '0'.repeat(64);
/** Elements count from the bottom left, seen from the front. */
const patternWhere = (test) => ({
  codes: range(256).map((element) => Number(test(15 - (element >> 4), element & 15))),
});

describe('Open Source RIS', () => {
  it.each([
    ['top left', (row, column) => row === 0 && column === 0, `8${ZEROS.slice(1)}`],
    ['bottom right', (row, column) => row === 15 && column === 15, `${ZEROS.slice(1)}1`],
    ['left half', (_, column) => column < 8, 'FF00'.repeat(16)],
    ['upper half', (row) => row < 8, 'F'.repeat(32) + '0'.repeat(32)],
  ])("switches on the %s by its maker's bit map", async (_, test, digits) => {
    const { connect, heard, world } = await open('open-source-ris', 'ris');
    await (await connect()).roles.surface.set(patternWhere(test));
    expect(heard).toContain(`!0x${digits}\n`);
    expect(world.read('ris', 'surface')).toEqual(patternWhere(test));
  });

  it.each([true, false])('follows each pattern with a query only under readBack, here %s', async (readBack) => {
    const { connect, heard } = await open('open-source-ris', 'ris', { 'devices.ris.readBack': readBack });
    const { surface } = (await connect()).roles;
    const all = patternWhere(() => true);
    heard.length = 0;
    expect(await surface.set(all)).toEqual(all);
    expect(heard).toEqual([`!0x${'F'.repeat(64)}\n`, ...(readBack ? ['?Pattern\n'] : [])]);
  });

  it('has states that are opposite and 3.3 dB apart at 5.53 GHz', async () => {
    const states = stateReflections((await open('open-source-ris', 'ris')).specs.surface, 5.53e9);
    const [off, on] = [0, 1].map((code) => valueAt(states, code));
    expect(Math.atan2(on.im, on.re) - Math.atan2(off.im, off.re)).toBeCloseTo(Math.PI, 1);
    expect(20 * Math.log10(Math.hypot(on.re, on.im) / Math.hypot(off.re, off.im))).toBeCloseTo(3.3, 1);
  });

  it('meets every bad line with silence, and keeps its pattern', async () => {
    const say = (await open('open-source-ris', 'ris')).terminal();
    const ones = 'f'.repeat(64);
    for (const line of [
      `!0x${ones}\r\n`,
      `!0x${ones.slice(1)}\n`,
      `!0x${ones}f\n`,
      `!0xg${ones.slice(1)}\n`,
      '?What\n',
    ]) {
      expect(say(line)).toBe('');
    }
    expect(say('?pattern\n?Vext\n')).toBe(`#0X${ZEROS}\n`);
  });

  it('tells a real board from the twin, and asks firmware 1.0 for no serial number', async () => {
    const { connect, heard } = await open('open-source-ris', 'ris', { 'devices.ris.firmware': 1 });
    expect(await connect()).toMatchObject({ simulated: true });
    expect(heard.join()).not.toContain('SerialNo');
    const real = scripted((line) => (line.includes('Vext') ? '#09.14 V\n' : '#SerNo:  12\n'));
    expect(await (await open('open-source-ris', 'ris')).connect(real)).toMatchObject({
      simulated: false,
      identity: { serial: '12', supplyV: 9.14 },
    });
  });

  it("hangs behind Python_RIS's script after one bad payload", async () => {
    const say = (await open('python-ris', 'ris')).terminal();
    expect([say('?Pattern'), say('?pattern'), say('?Pattern')]).toEqual([ZEROS, '', '']);
  });
});

describeWith(['mosquitto'], 'Python_RIS through a broker', () => {
  it("uses the script's own topics, and waits for each of two surfaces", async () => {
    const { url } = await startMosquitto();
    const script = mqtt.connect(url);
    onTestFinished(() => script.endAsync(true));
    await once(script, 'connect');
    let held = ZEROS;
    script.on('message', (_, payload) => {
      const command = String(payload);
      if (command === '?Pattern') return script.publish('topic/pattern', held);
      if (command !== '?Params') held = command;
      for (const index of [0, 1]) {
        const lines = [`Voltage: ${index} : #09.14 V\n`, `Serial: ${index} : #SerNo:  1${index}\n`, `Pattern: ${held}`];
        if (command === '?Params') lines.forEach((line) => script.publish('topic/Params', line));
        else script.publish('topic/pattern', held);
      }
    });
    await script.subscribeAsync('topic/command');

    const { connect, events } = await open('python-ris', 'ris', { 'devices.ris.surfaces': 2 });
    const link = mqttSchema.parse({
      kind: 'mqtt',
      url,
      topic: 'topic',
      replyTopics: ['topic/pattern', 'topic/Params'],
    });
    const { identity, simulated, roles } = await connect(routeTo(link), { timeoutMs: 20_000 });
    const left = patternWhere((_, column) => column < 8);
    expect([identity.serial, simulated]).toEqual(['10', false]);
    expect([await roles.surface.set(left), await roles.surface.read()]).toEqual([left, left]);
    expect([held, events]).toEqual(['FF00'.repeat(16), []]);
  });
});

describe('network analysers', () => {
  const DISTANCE_M = 3;
  const facing = (device, carrierHz) => ({
    carrierHz,
    devices: { analyser: { ...device, pose: {}, source: { pose: { positionM: [0, 0, DISTANCE_M] } } } },
    scene: { kind: 'room', noiseDbm: -200 },
  });
  const scpi = (dialect) => ({ driver: 'scpi-network-analyser', dialect, rangeHz: [1e6, 6e9], rangeDbm: [-40, 0] });
  const SWEEP = { centerHz: 1e9, spanHz: 2e8, points: 3, bandwidthHz: 1000, powerDbm: -10 };

  it.each([scpi('rohde-schwarz'), scpi('keysight'), scpi('librevna'), { driver: 'nanovna' }])(
    "$driver $dialect reads Friis's S21",
    async (device) => {
      const { meter } = (await (await instrument(facing(device, 1e9), 'analyser')).connect()).roles;
      expect([await meter.set(SWEEP), await meter.set(SWEEP), await meter.read()]).toEqual([SWEEP, SWEEP, SWEEP]);
      const s21 = decodeSamples(await meter.measure());
      [0.9e9, 1e9, 1.1e9].forEach((frequencyHz, point) => {
        const radians = (2 * Math.PI * DISTANCE_M * frequencyHz) / 299_792_458;
        expect(valueAt(s21, point).re).toBeCloseTo(Math.cos(radians) / (2 * radians), 7);
        expect(valueAt(s21, point).im).toBeCloseTo(-Math.sin(radians) / (2 * radians), 7);
      });
    },
  );

  it('acknowledges the bandwidth that the instrument chose, and quotes its refusals', async () => {
    const { meter } = (await (await instrument(facing(scpi('rohde-schwarz'), 1e9), 'analyser')).connect()).roles;
    expect(await meter.set({ ...SWEEP, bandwidthHz: 1200 })).toMatchObject({ bandwidthHz: 1500 });
    await expect(meter.set({ ...SWEEP, powerDbm: 30 })).rejects.toThrow('-222,"Data out of range"');
  });

  it("refuses another maker's instrument, and a tinySA in a NanoVNA's place", async () => {
    const [keysight, nano] = await Promise.all(
      [scpi('keysight'), { driver: 'nanovna' }].map((each) => instrument(facing(each, 1e9), 'analyser')),
    );
    const [rohde, tiny] = await Promise.all([open('open-source-ris', 'analyser'), open('tinysa', 'analyser')]);
    await expect(keysight.connect(rohde.boot())).rejects.toThrow('it is a ZNB8-2Port by Rohde-Schwarz');
    await expect(nano.connect(tiny.boot())).rejects.toThrow('it is no NanoVNA');
  });

  it("give a NanoVNA's scan in bytes where the mask asks for them", async () => {
    const say = (await instrument(facing({ driver: 'nanovna' }, 1e9), 'analyser')).terminal();
    const command = 'scan 900000000 1100000000 3 133\r';
    const reply = bytes(say(command).slice(command.length + 1, -'ch> '.length));
    expect([reply.length, reply.readUInt16LE(0), reply.readUInt16LE(2)]).toEqual([4 + 3 * 12, 133, 3]);
    const radians = (2 * Math.PI * DISTANCE_M * 1e9) / 299_792_458;
    expect(reply.readUInt32LE(16)).toBe(1e9);
    expect(reply.readFloatLE(20)).toBeCloseTo(Math.cos(radians) / (2 * radians), 7);
  });

  it('are emulated with the syntax, errors and stale traces of SCPI', async () => {
    const say = (await instrument(facing(scpi('keysight'), 1e9), 'analyser')).terminal();
    expect(say('sense:frequency:start 1 GHz;stop 2e9;:SWE:POIN 2;POIN?;:FREQ:STOP?\n')).toBe('2;+2.00000000000E+9\n');
    expect(say('FREQ:STA?\n') + say('FREQ:STAR\n')).toBe('');
    expect(say('*ESR?;SYST:ERR?;ERR?;ERR?\n')).toBe(
      '+32;-113,"Undefined header";-109,"Missing parameter";+0,"No error"\n',
    );
    say("CALC:PAR:EXT 'T',S21;SEL 'T';:FORM REAL,64;:SENS:SWE:MODE SING\n");
    const bigEndian = say('CALC:DATA? SDATA\n');
    const swapped = Buffer.from(say('FORM:BORD SWAP;:CALC:DATA? SDATA\n').slice(4, -1), 'latin1').swap64();
    expect(bigEndian).toBe(`#232${swapped.toString('latin1')}\n`);
  });
});

it("gives a spectrum analyser's peak in its trace too, and in the tinySA's raw bytes", async () => {
  const transmitting = async (rig) => {
    const { world, terminal } = await open(rig, 'analyser');
    const state = { on: true, carrierHz: world.config.carrierHz, powerDbm: 0 };
    world.transmitter('generator').load(0, 1, 0, Float32Array.of(1, 0));
    world.set({ device: 'generator', role: 'transmitter', state });
    return [terminal(), state.carrierHz];
  };
  const [scpi, carrierHz] = await transmitting('arduino-ris');
  const [marker, trace] = scpi(`FREQ:CENT ${carrierHz};:INIT;:CALC:MARK1:MAX;Y?;:TRAC:DATA? TRACE1\n`).split(';');
  expect(Math.max(...trace.split(',').map(Number))).toBe(Number(marker));

  const [shell] = await transmitting('tinysa');
  const [, raw] = /^scanraw .*\r\n\{((?:x[^]{2}){3})\}ch> $/.exec(shell('scanraw 433420000 434420000 3\r'));
  const friisDbm = 10 * Math.log10(6) - 20 * Math.log10((4 * Math.PI * 3 * 433.92e6) / 299_792_458);
  expect(bytes(raw).readUInt16LE(4) / 32 - 174).toBeCloseTo(friisDbm, 1);
});

describe('sources', () => {
  it('are all off after makeSafe', async () => {
    const [analyser, generator] = await Promise.all([open('open-source-ris', 'analyser'), open('tinysa', 'generator')]);
    const devices = { analyser: await analyser.connect(), generator: await generator.connect() };
    const connections = Object.entries(devices).map(([name, device]) => [name, { identify: async () => device }]);
    const rigDevices = new Devices({ devices: new Map(connections) });
    await rigDevices.adopt({
      devices: { analyser: analyser.rig.devices.analyser, generator: generator.rig.devices.generator },
    });
    await rigDevices.set({
      device: 'generator',
      role: 'transmitter',
      state: { on: true, carrierHz: 4e8, powerDbm: 0 },
    });
    expect(generator.world.read('generator', 'transmitter').on).toBe(true);
    expect(await rigDevices.makeSafe()).toEqual([]);
    expect(generator.world.read('generator', 'transmitter').on).toBe(false);
    expect(analyser.heard.at(-2)).toContain('OUTP OFF');
  });

  it('a generator is sent no level beyond its range, and takes no waveform', async () => {
    const { connect, heard } = await open('tinysa', 'generator');
    const { transmitter } = (await connect()).roles;
    await expect(transmitter.set({ on: true, carrierHz: 4e8, powerDbm: 19 })).rejects.toThrow('cannot give 19 dBm');
    expect(heard.join()).not.toMatch(/POW|OUTP/);
    await expect(transmitter.load({ data: Float64Array.of(1, 0, 0, 1) })).rejects.toThrow('cannot play a waveform');
  });
});

it.each([
  ['open-source-ris', { carrierHz: 6e9 }, 'devices.ris works from 5.15 GHz to 5.875 GHz, and is needed at 6 GHz'],
  ['open-source-ris', { 'devices.analyser.meter.powerDbm': 11 }, 'powerDbm is 11. The device gives from -55 to 10'],
  ['nanovna', { carrierHz: 1.495e9 }, 'is needed at 1.485 GHz to 1.505 GHz'],
  ['nanovna', { 'devices.analyser.meter.points': 402 }, 'at most 401'],
  ['tinysa', { 'devices.analyser.model': 'basic' }, 'works from 100 kHz to 350 MHz'],
  ['tinysa', { 'devices.generator.transmitter.powerDbm': 20 }, 'The device gives from -120 to 18'],
  ['raw-shifters', { carrierHz: 2.4e9 }, 'devices.array works from 1.7 GHz to 2.2 GHz'],
])('%s with %j is refused when it is planned', async (rig, changes, message) => {
  const running = runExperiment({ rig: example(`rigs/${rig}`, changes), experiment: { procedure: 'pattern-cut' } });
  await expect(running).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
});
