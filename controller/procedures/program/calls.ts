/** What a client may ask of a rig. The handles check the values. */
import { z } from 'zod';
import { formatShape, isNumericArray, realArray } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { suggestName } from '../../../core/names.js';
import { badSetting, validate } from '../../../core/validation.js';
import type { DeviceHandle } from '../device-handle.js';
import type { RigHandle } from '../rig-handle.js';
import type { Request } from './messages.js';

/** A rig as its client has it: an open rig, or one run of a campaign. */
export interface ServedRig {
  readonly handle: RigHandle;
  /** What the reply to `open` says besides the devices. */
  readonly facts: { readonly seed: number; readonly parameters: object; readonly campaign?: number };
  readonly calls?: OwnCalls;
  /** Whether all that was measured is now on disk. */
  saved(): Promise<boolean>;
  makeSafe(): Promise<void>;
  /** Called once, however the client leaves, and perhaps during a call. Gives the reply to `close`. */
  close(cause?: unknown): Promise<object>;
}

/** Further calls, of the procedure that lends a run. */
export type OwnCalls = Readonly<Record<string, (args: Args) => Promise<object>>>;

type Args = Request['args'];
type Call = (rig: ServedRig, args: Args, signal: AbortSignal) => Promise<object | void>;

const CODE_KEYS = ['codes', 'phaseCodes', 'gainCodes'];

const noArgs = z.strictObject({});

/** A misspelt argument would otherwise change what is measured without a word. */
function only<Key extends string>(args: Args, ...keys: Key[]): Record<Key, never> {
  const stray = Object.keys(args).find((key) => !keys.includes(key as Key));
  if (stray !== undefined) throw badSetting([stray], 'is not a known argument.', suggestName(stray, keys));
  return args as Record<Key, never>;
}

function onDevice(call: (device: DeviceHandle, args: Args, signal: AbortSignal) => Promise<object>): Call {
  return ({ handle }, { device, ...args }, signal) => call(handle.device(device as string), args, signal);
}

/** JSON has no infinity. */
function sendable(value: number | object): number | object {
  return typeof value !== 'number' || Number.isFinite(value) ? value : realArray([], Float64Array.of(value));
}

const CALLS: Readonly<Record<string, Call>> = {
  set: onDevice(async (device, args) => withCodesAsBytes(await device.set(withFlatCodes(args, device.name)))),
  steer: onDevice(async (device, args) => withCodesAsBytes(await device.steer(args))),
  move: onDevice((device, args, signal) => device.move(args, { signal })),
  transmit: onDevice((device, args) => device.transmit(args)),
  switchOff: onDevice((device, args) => (validate(noArgs, args), device.switchOff())),
  state: onDevice((device, args) => (validate(noArgs, args), Promise.resolve(device.state))),
  capture: onDevice(async (device, { samples, ...options }) => ({
    samples: await device.capture(samples as number, options),
  })),
  read: onDevice(async (device, args) => ({ value: sendable(await device.read(only(args, 'tag').tag)) })),
  level: onDevice(async (device, args) => {
    const { value, unit, clipped } = await device.level(args);
    return { value: sendable(value), unit, clipped };
  }),
  tune: ({ handle }, args) => handle.tune(only(args, 'carrierHz').carrierHz),
  wait: ({ handle }, args, signal) => handle.wait(only(args, 'seconds').seconds, { signal }),
  logMetric({ handle }, args) {
    const { name, value } = only(args, 'name', 'value');
    return handle.logMetric(name, value);
  },
  saved: async (rig) => ({ saved: await rig.saved() }),
  makeSafe: (rig) => rig.makeSafe(),
};

export async function answer(rig: ServedRig, { call, args }: Request, signal: AbortSignal): Promise<object> {
  if (Object.hasOwn(CALLS, call)) return (await CALLS[call](rig, args, signal)) ?? {};
  const { calls = {} } = rig;
  if (Object.hasOwn(calls, call)) return calls[call](args);
  const cure = suggestName(call, [...Object.keys({ ...CALLS, ...calls }), 'close']);
  throw new InputError({ code: 'UNKNOWN_CALL', problem: `There is no call "${call}".`, cure });
}

export function describeServedRig({ handle, facts }: ServedRig): object {
  const devices = Object.fromEntries(handle.devices.map(({ name, specs }) => [name, specs]));
  return { ...facts, carrierHz: handle.carrierHz, devices };
}

/** A matrix is refused, since languages differ in how they flatten one, and pictures in which row comes first. */
function withFlatCodes(args: Args, device: string): Args {
  const setting = { ...args };
  for (const key of CODE_KEYS) {
    const codes = args[key];
    if (codes === undefined || Array.isArray(codes)) continue;
    const cure = 'Give whole numbers in one flat list, in element order.';
    if (!isNumericArray(codes) || codes.kind !== 'real') throw badSetting([device, key], 'is no list of codes.', cure);
    if (codes.shape.length !== 1) throw badSetting([device, key], `has the shape ${formatShape(codes.shape)}.`, cure);
    setting[key] = codes.data;
  }
  return setting;
}

function withCodesAsBytes(state: object): object {
  const result: Record<string, unknown> = { ...state };
  for (const key of CODE_KEYS) if (Array.isArray(result[key])) result[key] = new Int32Array(result[key] as number[]);
  return result;
}
