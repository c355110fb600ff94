import { slices } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { byteLengthOf, bytesOf } from '../../core/samples.js';
import type { Contact } from '../contact.js';
import { defineDriver, type Device } from '../driver.js';
import type { ReceiverSpec, ReceiverState } from '../roles/receiver.js';
import type { Roles, RoleSpecs, Stateful } from '../roles/roles.js';
import { meterRole, positionerRole, surfaceRole } from './bench-roles.js';
import { NativeClient } from './client.js';
import { beamformerCommands, receiverCommands, transmitterCommands, type StateCommands } from './commands.js';
import { differences } from './description.js';
import { nativeSettings, nativeSpecs } from './settings.js';

/** At 115,200 baud a piece of waveform this long takes a third of the default time limit. */
const MOST_LOAD_BYTES = 4096;
const LOAD_HEADER_BYTES = 9;
const WAVEFORM_SAMPLE_BYTES = 8;

export const native = defineDriver({
  settings: nativeSettings,
  specs: nativeSpecs,
  async connect(contact) {
    const client = await NativeClient.open(contact);
    return { identify: (specs) => identify(client, contact, specs), close: () => client.close() };
  },
});

async function identify(client: NativeClient, { path }: Contact, specs: Partial<RoleSpecs>): Promise<Device> {
  const { bootId, description } = await client.describe();
  const found = differences(specs, description);
  if (found.length > 0) {
    throw new InputError({
      code: 'DEVICE_MISMATCH',
      problem: `${client.subject} is not what the rig describes: ${found.join('; ')}.`,
      cure: `Correct ${path.join('.')} in the rig, or check that its link leads to the right device.`,
    });
  }
  return {
    identity: { ...description, bootId },
    simulated: description.twin,
    roles: {
      ...(specs.beamformer && { beamformer: stateful(client, beamformerCommands) }),
      ...(specs.receiver && { receiver: receiverRole(client, specs.receiver) }),
      ...(specs.transmitter && { transmitter: transmitterRole(client, description.maxPayloadBytes) }),
      ...(specs.surface && {
        surface: surfaceRole(client, specs.surface, Math.min(description.maxPayloadBytes, MOST_LOAD_BYTES)),
      }),
      ...(specs.meter && { meter: meterRole(client, specs.meter) }),
      ...(specs.positioner && { positioner: positionerRole(client) }),
    },
  };
}

function stateful<State>(client: NativeClient, { read, set }: StateCommands<State>): Stateful<State> {
  return { read: () => client.call(read, undefined), set: (state) => client.call(set, state) };
}

function receiverRole(client: NativeClient, { channels, adcBits }: ReceiverSpec): Roles['receiver'] {
  const role = stateful(client, receiverCommands);
  let held: ReceiverState | undefined;
  return {
    read: async () => (held = await role.read()),
    set: async (state) => (held = await role.set(state)),
    async capture({ samples, alignSamples = 1 }) {
      const { sampleRateHz } = (held ??= await role.read());
      const busyMs = (1000 * (samples + alignSamples)) / sampleRateHz;
      const { startSample, rest: data } = await client.call(
        receiverCommands.capture,
        { samples, alignSamples },
        busyMs,
      );
      const [dtype, scale] =
        adcBits === undefined ? (['cf32_le', 1] as const) : (['ci16_le', 2 / (1 << adcBits)] as const);
      const shape = [channels, samples];
      const expectedBytes = byteLengthOf(dtype, shape);
      if (data.length !== expectedBytes)
        throw client.garbled('capture', `it has ${data.length} bytes of samples, not ${expectedBytes}.`);
      return { timeS: startSample / sampleRateHz, dtype, shape, scale, unit: 'FS', data };
    },
  };
}

function transmitterRole(client: NativeClient, maxPayloadBytes: number): Roles['transmitter'] {
  const piece = Math.floor((Math.min(maxPayloadBytes, MOST_LOAD_BYTES) - LOAD_HEADER_BYTES) / WAVEFORM_SAMPLE_BYTES);
  return {
    ...stateful(client, transmitterCommands),
    async load(waveform) {
      const samples = waveform.shape[1];
      for (const [channel, { data }] of slices(waveform).entries()) {
        for (let firstSample = 0; firstSample < samples; firstSample += piece) {
          const rest = bytesOf(new Float32Array(data.subarray(2 * firstSample, 2 * (firstSample + piece))));
          await client.call(transmitterCommands.load, { channel, samples, firstSample, rest });
        }
      }
    },
  };
}
