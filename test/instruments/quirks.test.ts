/** Instruments as a lab finds them: in their last user's modes, with old firmware, and with odd replies. */
import { describe, expect, it } from 'vitest';
import { valueAt } from '../../core/arrays.js';
import { decodeSamples } from '../../core/samples.js';
import { runExperiment } from '../support/experiments.js';
import { bytes, example, instrument, scripted, text } from '../support/instruments.js';

const ANGLES_DEG = [40, 0, 60];
const SPECTRUM = { driver: 'scpi-spectrum-analyser', rangeHz: [9e3, 7e9] };
const network = (dialect) => ({ driver: 'scpi-network-analyser', dialect, rangeHz: [1e6, 6e9], rangeDbm: [-40, 0] });

/** The rig with a tinySA, or with another analyser in its place. */
function spectrumRig({ analyser = {}, generator = {}, startCommands }) {
  const rig = example('rigs/tinysa');
  const { model, ...common } = rig.devices.analyser;
  rig.devices.analyser = { ...common, ...(analyser.driver ? {} : { model }), ...analyser };
  rig.devices.analyser.twin = { ...common.twin, startCommands };
  rig.devices.generator = { ...rig.devices.generator, ...generator };
  return JSON.parse(JSON.stringify(rig));
}

async function expectFriis(rig, offsetDb = 0) {
  const experiment = { procedure: 'pattern-cut', sweep: { 'settings.azimuthDeg': ANGLES_DEG } };
  const { values } = await runExperiment({ rig, experiment });
  const lossDb = 20 * Math.log10((4 * Math.PI * 3 * 433.92e6) / 299_792_458);
  const gainsDb = ANGLES_DEG.map((angle) => 10 * Math.log10(6 * Math.cos((angle * Math.PI) / 180) ** 2));
  const levels = gainsDb.map((gainDb) => expect.closeTo(-10 - lossDb + gainDb + offsetDb, 1));
  expect(values('measured', 'powerDbm')).toEqual(levels);
}

/** Passes what the controller sends, and what the device answers, through a function each. */
const altered =
  (endpoint, { request = (line) => line, reply = (line) => line }) =>
  (send, line) => {
    const take = endpoint((frame) => send(bytes(reply(text(frame)))), line);
    return (frame) => take(bytes(request(text(frame))));
  };

describe("a pattern has Friis's levels", () => {
  it.each(['trace dBuV', 'trace W', 'calc maxh', 'calc aver4', 'trace 1 freeze on'])(
    'on a tinySA that was left with "%s"',
    (command) => expectFriis(spectrumRig({ startCommands: [command] })),
  );

  it.each([
    'DISP:TRAC:MODE MAXH',
    'DISP:TRAC:MODE VIEW',
    'AVER ON',
    'DET NEG',
    'CALC:MARK:FUNC:NOIS ON',
    'UNIT:POW DBUV',
  ])('on a spectrum analyser that was left with "%s"', (command) =>
    expectFriis(spectrumRig({ analyser: SPECTRUM, startCommands: [command] })),
  );

  it.each(['MOD:STAT ON', 'FREQ:MODE SWE', 'POW:MODE SWE'])('from a generator that was left with "%s"', (command) =>
    expectFriis(spectrumRig({ generator: { twin: { startCommands: [command] } } })),
  );

  it("less the unit's offset where the rig's setUp overrides a mode", () =>
    expectFriis(spectrumRig({ analyser: { ...SPECTRUM, setUp: ['UNIT:POW DBUV'] } }), 106.99));
});

describe("another maker's generator", () => {
  const ON = { on: true, carrierHz: 4e8, powerDbm: 0 };
  const foreign = async (request, generator) => {
    const { connect, boot, heard, events } = await instrument(spectrumRig({ generator }), 'generator');
    const { transmitter } = (await connect(altered(boot(), { request }))).roles;
    await transmitter.set(ON);
    heard.length = 0;
    await transmitter.set(ON);
    return { sent: heard.join(''), events };
  };
  const withoutModulation = (line) => line.replace(/^MOD:/m, 'UNKNOWN:');

  it('is sent only the spelling that it knows', async () => {
    const { sent, events } = await foreign((line) => withoutModulation(line).replace('OUTP:MOD', 'MOD'));
    expect([sent.match(/^.*MOD\b.*$/gm), events]).toEqual([['OUTP:MOD OFF'], []]);
  });

  it('is warned of once if it knows none, unless the rig sets it up', async () => {
    expect((await foreign(withoutModulation)).events).toEqual(['DEVICE_SETUP']);
    expect((await foreign(withoutModulation, { setUp: ['FREQ:MODE CW'] })).events).toEqual([]);
  });
});

describe('a network analyser', () => {
  const SWEEP = { centerHz: 868e6, spanHz: 2e6, points: 3, bandwidthHz: 10, powerDbm: -10 };
  const FRIIS = (Math.sqrt(6) * 299_792_458) / (4 * Math.PI * 3 * 868e6);
  const open = (analyser, startCommands = []) => {
    const rig = example('rigs/nanovna', { 'devices.analyser.twin.startCommands': startCommands });
    Object.assign(rig.devices.analyser, analyser);
    return instrument(rig, 'analyser');
  };
  const magnitude = async (meter) => {
    const { re, im } = valueAt(decodeSamples(await meter.measure()), 1);
    return Math.hypot(re, im);
  };

  it.each([[[]], [['VNA:TRAC:PAUSE S21']], [['VNA:TRAC:PARAM S21 S11']]])(
    'by LibreVNA, left with %j, sweeps anew for a reading that follows another at once',
    async (startCommands) => {
      const { connect, world } = await open(network('librevna'), startCommands);
      const { meter } = (await connect()).roles;
      await meter.set(SWEEP);
      expect((await magnitude(meter)) / FRIIS).toBeCloseTo(1, 1);
      world.set({ device: 'turntable', role: 'positioner', state: { azimuthDeg: 60, elevationDeg: 0 } });
      expect((await magnitude(meter)) / FRIIS).toBeCloseTo(0.5, 1);
    },
  );

  it('behind an old LibreVNA-GUI is refused with the least version', async () => {
    const old = scripted((line) => line.replace(/\*ESE\?;/g, 'ERROR\n').replace('*IDN?', 'LibreVNA-GUI'));
    await expect((await open(network('librevna'))).connect(old, { timeoutMs: 20 })).rejects.toThrow('1.6.1 or later');
  });

  it('behind LibreVNA-GUI 1.6.0, which cannot be told to sweep linearly, is refused too', async () => {
    const { connect, boot } = await open(network('librevna'));
    const reply = (line) => line.replace(/(?<=LibreVNA-GUI,).*/, '206039903350,1.6.0-a2b3146f1');
    await expect(connect(altered(boot(), { reply }))).rejects.toThrow(/version 1.6.0-a2b3146f1.*1.6.1 or later/);
  });

  it.each(['usage: bandwidth {1000|300|100|30|10}', 'bandwidth?'])(
    'by NanoVNA is refused for its firmware if it says "%s"',
    async (answer) => {
      const { connect, boot } = await open({});
      const original = altered(boot(), { reply: (line) => line.replace(/bandwidth \d+ \(\d+Hz\)/, answer) });
      await expect(connect(original)).rejects.toMatchObject({
        code: 'DEVICE_MISMATCH',
        cure: expect.stringContaining('NanoVNA-D'),
      });
    },
  );

  const ENDINGS = { 'before its line end': '\0\n', 'after it': '\n\0', 'at the start of the next': '\n' };
  it.each(['keysight', 'librevna'].flatMap((dialect) => Object.keys(ENDINGS).map((place) => [dialect, place])))(
    'by %s is read with a zero byte for each reply, %s',
    async (dialect, place) => {
      const { connect, boot, events } = await open(network(dialect));
      const padded = (reply) => (ENDINGS[place] === '\n' ? '\0' : '') + reply.slice(0, -1) + ENDINGS[place];
      const { roles, identity } = await connect(altered(boot(), { reply: padded }));
      await roles.meter.set(SWEEP);
      expect((await magnitude(roles.meter)) / FRIIS).toBeCloseTo(1, 1);
      expect([JSON.stringify(identity).includes('u0000'), events]).toEqual([false, []]);
    },
  );
});
