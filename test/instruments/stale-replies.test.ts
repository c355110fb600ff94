import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { decodeSamples } from '../../core/samples.js';
import { uniformPattern } from '../../drivers/roles/surface.js';
import { bytes, example, instrument, text } from '../support/instruments.js';

const open = (rig, name) => instrument(example(`rigs/${rig}`), name);

/** A device whose answers are the test's to give. */
function puppet() {
  const device = { answer: '' };
  device.endpoint = (send) => {
    device.say = (words) => send(bytes(words));
    return () => device.say(device.answer);
  };
  return device;
}

it('doubts a reading that another one follows, but not its copy or other words', async () => {
  const { connect } = await open('raw-shifters', 'detector');
  const device = Object.assign(puppet(), { answer: '1.0000 V\n' });
  const { meter } = (await connect(device.endpoint, { timeoutMs: 5 })).roles;
  for (const harmless of ['1.0000 V\n', 'temperature 31 C\n']) {
    await meter.measure();
    device.say(harmless);
    await meter.read();
  }
  await meter.measure();
  device.say('2.0000 V\n');
  await expect(meter.read()).rejects.toMatchObject({
    code: 'DEVICE_DOUBT',
    problem: expect.stringContaining('two different answers to "V?"'),
  });
});

it("does not take a status that comes again for a spectrum analyser's level", async () => {
  const { boot, connect } = await open('arduino-ris', 'analyser');
  const firmware = boot();
  let repeated = false;
  const repeating = (send, line) => {
    const take = firmware(send, line);
    return (frame) => {
      if (text(frame).includes('MARK1:Y?') && !repeated) {
        repeated = true;
        send(bytes('0\n'));
      }
      take(frame);
    };
  };
  const { meter } = (await connect(repeating)).roles;
  await meter.set(await meter.read());
  const [levelDbm] = decodeSamples(await meter.measure()).data;
  expect(levelDbm).toBeLessThan(-70); // nothing transmits, and the noise is at −85 dBm
});

it('notices a preset just before a generator is switched on, and one before its next level', async () => {
  const { boot, connect } = await open('arduino-ris', 'generator');
  const firmware = boot();
  let [upsetAt, upset] = ['OUTP ON'];
  const touched = (send, line) => {
    const take = firmware(send, line);
    upset = (command) => take(bytes(`${command}\n`));
    return (frame) => (text(frame).includes(upsetAt) && upset('FREQ 1e9'), take(frame));
  };
  const { transmitter } = (await connect(touched)).roles;
  const state = { on: true, carrierHz: 3.4e9, powerDbm: -10 };
  await expect(transmitter.set(state)).rejects.toMatchObject({ code: 'DEVICE_DOUBT' });
  upsetAt = 'never';
  expect(await transmitter.set(state)).toEqual(state);
  upset('*RST');
  await expect(transmitter.set({ ...state, powerDbm: -20 })).rejects.toMatchObject({ code: 'DEVICE_DOUBT' });
});

it('lets no command that was given up on overwrite a later one', async () => {
  const { boot, connect, specs, world } = await open('arduino-ris', 'ris');
  const firmware = boot();
  let late;
  const overtaken = (send, line) => {
    const take = firmware(send, line);
    return (frame) =>
      text(frame).startsWith('SET') && !late ? (late = sleep(100).then(() => take(frame))) : take(frame);
  };
  const { surface } = (await connect(overtaken, { timeoutMs: 50 })).roles;
  const [first, second] = [1, 0].map((code) => ({ codes: uniformPattern(specs.surface, code) }));
  await surface.set(first);
  await surface.set(second);
  await late;
  expect(world.read('ris', 'surface')).toEqual(second);
});

it('reads a pattern back before it is replaced, where a restart prints no banner', async () => {
  const { connect, specs, world } = await open('python-ris', 'ris');
  const { surface } = (await connect()).roles;
  const [cleared, allOn] = [0, 1].map((code) => ({ codes: uniformPattern(specs.surface, code) }));
  await surface.set(allOn);
  world.set({ device: 'ris', role: 'surface', state: cleared });
  await expect(surface.set(allOn)).rejects.toMatchObject({ code: 'DEVICE_DOUBT' });
  expect(await surface.set(allOn)).toEqual(allOn);
});
