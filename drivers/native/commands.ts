/** The native protocol's commands and their payloads. docs/protocol.md is their specification. */
import { z } from 'zod';
import { range } from '../../core/arrays.js';
import type { BeamformerState, ShifterCodes } from '../roles/beamformer.js';
import type { ReceiverState, SweepRequest } from '../roles/receiver.js';
import type { Change } from '../roles/roles.js';
import type { RunSeed, SceneTruth, TruthQuery, WaveformChange } from '../roles/scene.js';
import type { TransmitterState } from '../roles/transmitter.js';
import { f64, flag, json, nothing, rawBytes, struct, structWithRest, u32, u64, u8, type Codec } from './codec.js';

export interface Command<Request, Reply> {
  readonly code: number;
  readonly name: string;
  readonly request: Codec<Request>;
  readonly reply: Codec<Reply>;
}

export function command<Request, Reply>(
  code: number,
  name: string,
  request: Codec<Request>,
  reply: Codec<Reply>,
): Command<Request, Reply> {
  return { code, name, request, reply };
}

export interface StateCommands<State> {
  readonly read: Command<void, State>;
  readonly set: Command<State, State>;
}

/** Every role's first two codes read and set its state. */
export function stateCommands<State>(code: number, role: string, state: Codec<State>): StateCommands<State> {
  return { read: command(code, `read ${role}`, nothing, state), set: command(code + 1, `set ${role}`, state, state) };
}

/** The JSON in a `describe` reply. Keys that this release does not know are kept. */
export const descriptionSchema = z.looseObject({
  model: z.string(),
  serial: z.coerce.string().optional(),
  twin: z.boolean().default(false),
  maxPayloadBytes: z.int().min(64),
  roles: z.record(z.string(), z.record(z.string(), z.unknown())),
});

export type Description = z.output<typeof descriptionSchema>;

const countedCodes = structWithRest({ shifters: u32 });

const bytesOfState = ({ phaseCodes, gainCodes }: ShifterCodes): number =>
  u32.bytes + 2 * phaseCodes.length + gainCodes.length;

function joinStates(states: readonly ShifterCodes[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(states.reduce((sum, state) => sum + bytesOfState(state), 0));
  let at = 0;
  for (const { phaseCodes, gainCodes } of states) {
    at = bytes.writeUInt32LE(phaseCodes.length, at);
    for (let index = 0; index < phaseCodes.length; index++) {
      bytes[at++] = phaseCodes[index];
      bytes[at++] = phaseCodes[index] >> 8;
    }
    for (let index = 0; index < gainCodes.length; index++) bytes[at++] = gainCodes[index];
  }
  return bytes;
}

const beamformerState: Codec<BeamformerState> = {
  encode: (state) => joinStates([state]),
  decode(bytes) {
    const { shifters, rest } = countedCodes.decode(bytes);
    if (rest.length !== 2 * shifters && rest.length !== 3 * shifters) {
      throw new RangeError(`${rest.length} bytes are not the codes of ${shifters} shifters`);
    }
    const [phaseCodes, gainCodes]: number[][] = [[], []];
    for (let at = 0; at < 2 * shifters; at += 2) phaseCodes.push(rest[at] | (rest[at + 1] << 8));
    for (let at = 2 * shifters; at < rest.length; at++) gainCodes.push(rest[at]);
    return { phaseCodes, gainCodes };
  },
};

function splitStates(bytes: Uint8Array, count: number): ShifterCodes[] {
  const size = bytes.length / count;
  if (size === 0 || !Number.isInteger(size)) throw new RangeError(`${bytes.length} bytes are not ${count} states`);
  return range(count).map((index) => beamformerState.decode(bytes.subarray(index * size, (index + 1) * size)));
}

const timedStates = structWithRest({ dwellSamples: u32, periodSamples: u32, count: u32 });

/** The resting state, and then the table's. A count of 0 means no table. */
const beamformerTable: Codec<BeamformerState> = {
  encode: ({ table = { dwellSamples: 0, periodSamples: 0, states: [] }, ...resting }) =>
    timedStates.encode({
      ...table,
      count: table.states.length,
      rest: joinStates([resting, ...table.states]),
    }),
  decode(bytes) {
    const { count, rest, ...timing } = timedStates.decode(bytes);
    const [resting, ...states] = splitStates(rest, count + 1);
    return count === 0 ? resting : { ...resting, table: { ...timing, states } };
  },
};

export const beamformerCommands = stateCommands(0x10, 'beamformer', beamformerState);

/** In place of those, for a beamformer that has `tableStates`. */
export const beamformerTableCommands = stateCommands(0x12, 'beamformer table', beamformerTable);

const sweepFields = structWithRest({ samples: u32, alignSamples: u32, settleSamples: u32, count: u32 });

const sweepRequest: Codec<SweepRequest> = {
  encode: ({ states, ...timing }) => sweepFields.encode({ ...timing, count: states.length, rest: joinStates(states) }),
  decode(bytes) {
    const { count, rest, ...timing } = sweepFields.decode(bytes);
    return { ...timing, states: splitStates(rest, count) };
  },
};

export const receiverCommands = {
  ...stateCommands(0x20, 'receiver', struct<ReceiverState>({ carrierHz: f64, sampleRateHz: f64, gainDb: f64 })),
  capture: command(0x22, 'capture', struct({ samples: u32, alignSamples: u32 }), structWithRest({ startSample: u64 })),
  report: command(
    0x23,
    'report',
    struct({ samples: u32, alignSamples: u32, subcarriers: u32, cyclicPrefixSamples: u32 }),
    structWithRest({ startSample: u64, step: f64 }),
  ),
  /** Its reply is that of `capture` for each state, one after the other. */
  sweep: command(0x24, 'sweep', sweepRequest, rawBytes),
};

export const transmitterCommands = {
  ...stateCommands(0x30, 'transmitter', struct<TransmitterState>({ on: flag, carrierHz: f64, powerDbm: f64 })),
  load: command(0x32, 'load waveform', structWithRest({ channel: u8, samples: u32, firstSample: u32 }), nothing),
};

/** Only the twin has a scene, so these may be JSON. */
export const sceneCommands = {
  configure: command(0x70, 'configure scene', json<object>(), nothing),
  start: command(0x71, 'start run', json<RunSeed>(), nothing),
  branch: command(0x72, 'branch', json<string>(), nothing),
  advance: command(0x73, 'advance clock', json<number>(), nothing),
  mirror: command(0x74, 'mirror', json<Change | WaveformChange>(), nothing),
  truth: command(0x75, 'truth', json<TruthQuery>(), json<SceneTruth>()),
  now: command(0x76, 'read clock', nothing, json<number>()),
  /** A piece of the payload of `configure`, where that is too long for a frame. The last piece applies it. */
  configureInPieces: command(0x77, 'configure scene in pieces', structWithRest({ bytes: u32, offset: u32 }), nothing),
};
