import { sizeOf, slices, type Shape } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { symbolSamples } from '../../core/signal/ofdm.js';
import { byteLengthOf, bytesOf, type RawSamples } from '../../core/samples.js';
import type { Contact } from '../contact.js';
import { defineDriver, type Device } from '../driver.js';
import { nameIdentity } from '../identity.js';
import { converterFormat, type ReceiverSpec, type ReceiverState, type TimedSamples } from '../roles/receiver.js';
import type { Roles, RoleSpecs } from '../roles/roles.js';
import type { Stateful } from '../roles/rules.js';
import { u64 } from './codec.js';
import { meterRole, positionerRole, surfaceRole } from './instrument-roles.js';
import { NativeClient } from './client.js';
import {
  beamformerCommands,
  beamformerTableCommands,
  receiverCommands,
  transmitterCommands,
  type StateCommands,
} from './commands.js';
import { differences } from './description.js';
import { SAFE_REQUEST_BYTES } from './request-budget.js';
import { nativeSettings, nativeSpecs } from './settings.js';

const LOAD_HEADER_BYTES = 9;
const WAVEFORM_SAMPLE_BYTES = 8;
const SWEEP_HEADER_BYTES = 16;

/** The most that one `sweep` may carry each way. */
interface SweepLimits {
  readonly requestBytes: number;
  readonly replyBytes: number;
}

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
      problem: `${client.subject} is not what the rig describes: ${found.join('; ')}. It is ${nameIdentity(description)}.`,
      cure: `Correct ${path.join('.')} in the rig, or check that its link leads to the right device.`,
    });
  }
  const sweepLimits = {
    requestBytes: description.maxPayloadBytes,
    replyBytes: Number(description.roles.receiver?.maxSweepBytes) || Infinity,
  };
  return {
    identity: { ...description, bootId },
    simulated: description.twin,
    roles: {
      ...(specs.beamformer && {
        beamformer: stateful(client, specs.beamformer.tableStates ? beamformerTableCommands : beamformerCommands),
      }),
      ...(specs.receiver && { receiver: receiverRole(client, specs.receiver, sweepLimits) }),
      ...(specs.transmitter && { transmitter: transmitterRole(client, description.maxPayloadBytes) }),
      ...(specs.surface && {
        surface: surfaceRole(client, specs.surface, Math.min(description.maxPayloadBytes, SAFE_REQUEST_BYTES)),
      }),
      ...(specs.meter && { meter: meterRole(client, specs.meter) }),
      ...(specs.positioner && { positioner: positionerRole(client, specs.positioner) }),
    },
  };
}

function stateful<State>(client: NativeClient, { read, set }: StateCommands<State>): Stateful<State> {
  return { read: () => client.call(read, undefined), set: (state) => client.call(set, state) };
}

function receiverRole(
  client: NativeClient,
  { channels, adcBits }: ReceiverSpec,
  limits: SweepLimits,
): Roles['receiver'] {
  const role = stateful(client, receiverCommands);
  const { dtype, scale, unit } = converterFormat(adcBits);
  let held: ReceiverState | undefined;
  return {
    read: async () => (held = await role.read()),
    set: async (state) => (held = await role.set(state)),
    async capture({ samples, alignSamples = 1, report }) {
      const { sampleRateHz } = (held ??= await role.read());
      const busyMs = (1000 * (samples + alignSamples)) / sampleRateHz;
      if (report) {
        const reply = await client.call(receiverCommands.report, { samples, alignSamples, ...report }, busyMs);
        const shape = [samples / symbolSamples(report), report.subcarriers];
        return { timeS: reply.startSample / sampleRateHz, ...reportedValues(client, reply, shape) };
      }
      const { startSample, rest: data } = await client.call(
        receiverCommands.capture,
        { samples, alignSamples },
        busyMs,
      );
      const shape = [channels, samples];
      const expectedBytes = byteLengthOf(dtype, shape);
      if (data.length !== expectedBytes)
        throw client.garbled('capture', `it has ${data.length} bytes of samples, not ${expectedBytes}.`);
      return { timeS: startSample / sampleRateHz, dtype, scale, unit, shape, data };
    },
    async sweep({ states, ...timing }) {
      const { sampleRateHz } = (held ??= await role.read());
      const stepMs = (1000 * (timing.settleSamples + timing.alignSamples + timing.samples)) / sampleRateHz;
      const shape = [channels, timing.samples];
      const captureBytes = u64.bytes + byteLengthOf(dtype, shape);
      const stateBytes = beamformerCommands.set.request.encode(states[0]).length;
      const captures: TimedSamples[] = [];
      const startMs = performance.now();
      while (captures.length < states.length) {
        const requestBytes = Math.min(limits.requestBytes, client.sweepBudget.bytesFor(timing.samples));
        const fitting = Math.min((requestBytes - SWEEP_HEADER_BYTES) / stateBytes, limits.replyBytes / captureBytes);
        const some = states.slice(captures.length, captures.length + Math.max(1, Math.floor(fitting)));
        const rest = await client.call(receiverCommands.sweep, { ...timing, states: some }, some.length * stepMs);
        client.sweepBudget.noteCarried(SWEEP_HEADER_BYTES + some.length * stateBytes);
        if (rest.length !== some.length * captureBytes)
          throw client.garbled('sweep', `it has ${rest.length} bytes, not ${some.length * captureBytes}.`);
        for (let at = 0; at < rest.length; at += captureBytes) {
          const { startSample, rest: data } = receiverCommands.capture.reply.decode(
            rest.subarray(at, at + captureBytes),
          );
          captures.push({ timeS: startSample / sampleRateHz, dtype, scale, unit, shape, data });
        }
      }
      client.sweepBudget.noteSpeed(timing.samples, states.length * stateBytes, performance.now() - startMs);
      return captures;
    },
  };
}

/** Level n stands for step · (n + ½), so it is kept as the odd number 2n + 1. */
function reportedValues(
  client: NativeClient,
  { step, rest }: { step: number; rest: Uint8Array },
  shape: Shape,
): RawSamples {
  const expectedBytes = 2 * sizeOf(shape);
  if (rest.length !== expectedBytes)
    throw client.garbled('report', `it has ${rest.length} levels, not ${expectedBytes}.`);
  if (!(step >= 0 && step < Infinity)) throw client.garbled('report', `its step is ${step}.`);
  const odd = new Int16Array(new Int8Array(rest)).map((level) => 2 * level + 1);
  return { dtype: 'ci16_le', shape, scale: step / 2, unit: 'FS on a subcarrier', data: bytesOf(odd) };
}

function transmitterRole(client: NativeClient, maxPayloadBytes: number): Roles['transmitter'] {
  const piece = Math.floor((Math.min(maxPayloadBytes, SAFE_REQUEST_BYTES) - LOAD_HEADER_BYTES) / WAVEFORM_SAMPLE_BYTES);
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
