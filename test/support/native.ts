/** A native device that only takes notes, and controllers for it. */
import { onTestFinished } from 'vitest';
import { contactOf, contactSchema } from '../../drivers/contact.js';
import { NativeClient } from '../../drivers/native/client.js';
import { handle, NativeServer } from '../../twin/devices/native-server.js';
import { withFaults } from '../../twin/faults/faulty-device.js';
import { faultsSchema } from '../../twin/faults/settings.js';

const text = { encode: (value) => Buffer.from(value), decode: (bytes) => Buffer.from(bytes).toString() };

/** Answers with its text, and "long" with 40,000 bytes. "on" switches on something that a watchdog switches off. */
export const note = { code: 0xf0, name: 'note', request: text, reply: text };

export const LONG_REPLY = Array.from({ length: 8000 }, (_, i) => String(i).padStart(5)).join('');

/** `executed` lists the notes that the device acted on. */
export function noteTaker({ faults, name = 'board' } = {}) {
  const device = { executed: [], on: false };
  const act = (value) => {
    device.executed.push(value);
    device.on ||= value === 'on';
    return value === 'long' ? LONG_REPLY : value;
  };
  const makeSafe = () => {
    const wasOn = device.on;
    device.on = false;
    return wasOn;
  };
  const boot = (power) =>
    new NativeServer({ name, power, makeSafe, roles: () => ({}), handlers: [handle(note, act)] }).endpoint;
  return Object.assign(device, { endpoint: withFaults({ name, boot }, faults && faultsSchema.parse(faults)) });
}

/** How the device "board" is reached on a route. `events` gathers the codes that are reported. */
export function boardContact(route, settings = {}) {
  const events = [];
  const contact = contactOf(['devices', 'board'], contactSchema.parse(settings), route, ({ code }) =>
    events.push(code),
  );
  return { contact, events };
}

/** A client that lasts as long as the current test. */
export async function controllerOn(route, settings) {
  const { contact, events } = boardContact(route, settings);
  const client = await NativeClient.open(contact);
  onTestFinished(() => client.close());
  return { client, events, say: (value, busyMs) => client.call(note, value, busyMs) };
}

/** Resolves with the error of a promise that must fail. */
export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It did not fail, but gave ${value}`)),
    (error) => error,
  );
