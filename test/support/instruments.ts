/** One device of a rig, with its driver on one side of an in-memory link and its emulator on the other. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { resolveRig, twinConfigOf } from '../../controller/rig/rig.js';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { partsOfRig } from '../../controller/rig/parts.js';
import { applyOverrides } from '../../core/overrides.js';
import { contactOf } from '../../drivers/contact.js';
import { Wire } from '../../drivers/dialogue/wire.js';
import { memoryRoute } from '../../drivers/links/memory.js';
import { World } from '../../twin/world.js';
import { projectPath, scratchFolder } from './cli.js';

export const text = (bytes) => Buffer.from(bytes).toString('latin1');
export const bytes = (characters) => Buffer.from(characters, 'latin1');

/** A file in examples/, with changes such as `{ 'devices.ris.timeoutMs': 50 }`. */
export const example = (path, changes = {}) =>
  applyOverrides(parse(readFileSync(projectPath(`examples/${path}.yaml`), 'utf8')), changes);

export async function instrument(written, name) {
  const file = await YamlFile.read(join(scratchFolder({ 'rig.yaml': stringify(written) }), 'rig.yaml'), 'rig');
  const parts = await partsOfRig(file);
  const rig = await resolveRig(file.value, file, parts);
  const device = rig.devices[name];
  const world = new World(twinConfigOf(rig), await parts.scenes.load(rig.scene.kind));
  const emulator = await parts.emulators.load(device.driver);
  const boot = () => emulator.endpoint(name, { world }, new AbortController().signal);
  const [heard, events] = [[], []];

  /** Identifies the device at the end of a route, or else behind an endpoint. */
  const connect = async (far = boot(), timeouts = {}) => {
    const overhearing = (send, line) => {
      const take = far(send, line);
      return (frame) => (heard.push(text(frame)), take(frame));
    };
    const route = typeof far === 'function' ? memoryRoute(overhearing) : far;
    const contact = contactOf(['devices', name], { ...device, ...timeouts }, route, ({ code }) => events.push(code));
    const connection = await (await parts.drivers.load(device.driver)).connect(contact, device.settings);
    onTestFinished(() => connection.close());
    return connection.identify(device.specs);
  };

  /** A function that sends text to the emulator, and gives its answer. */
  const terminal = () => {
    let answer = '';
    const take = boot()((frame) => (answer += text(frame)), { closed: new AbortController().signal, hangUp() {} });
    return (line) => {
      answer = '';
      take(bytes(line));
      return answer;
    };
  };
  return { rig, world, specs: device.specs, boot, connect, terminal, heard, events };
}

/** A device that is made of one function from each command to its answer. */
export const scripted = (answer) => (send) => (frame) => {
  const reply = answer(text(frame));
  if (reply) send(bytes(reply));
};

/** Lets a parser read text that arrives in pieces of the given lengths. It fails if the parser wants more. */
export async function parseInPieces(whole, lengths, parser) {
  const wire = new Wire(() => {});
  const result = parser(wire);
  result.catch(() => {});
  for (let at = 0, piece = 0; at < whole.length; piece++) {
    wire.push(whole.slice(at, (at += lengths[piece % lengths.length])));
    await Promise.resolve();
  }
  await new Promise(setImmediate);
  wire.fail(new Error('it waits for more'));
  return result;
}
