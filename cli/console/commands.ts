/** What the console can do. The devices' handles check the values. */
import { z } from 'zod';
import type { LevelWatch, WatchedLevel } from '../../controller/open-rig/level-watch.js';
import type { OpenRig } from '../../controller/open-rig/open-rig.js';
import type { DeviceHandle, Level } from '../../controller/procedures/device-handle.js';
import { TONE } from '../../controller/procedures/tone.js';
import { range, slice, stack } from '../../core/arrays.js';
import { matchName, suggestName } from '../../core/names.js';
import { validate } from '../../core/validation.js';
import { formatHz } from '../../drivers/ranges.js';
import { ANGLE_AXES, LINEAR_AXES } from '../../drivers/roles/positioner.js';
import { ROLE_NAMES } from '../../drivers/roles/roles.js';
import { formatTable } from '../output.js';
import { takeDevice, usageError, valuesOf, wordsOf, type Syntax, type Values } from './command-line.js';
import { describeLevel, describeState } from './wording.js';

export interface ConsoleContext {
  readonly rig: OpenRig;
  readonly watch: LevelWatch;
  /** Shows each level of a watch. Absent in a script, where nobody could stop one. */
  readonly showLive?: (level: WatchedLevel) => void;
}

/** `value` for programs, `text` for people. */
export interface Answer {
  readonly value: unknown;
  readonly text: string;
}

interface RigCommand extends Syntax {
  run(values: Values, context: ConsoleContext): Answer | Promise<Answer>;
}

interface DeviceCommand extends Syntax {
  onDevice(device: DeviceHandle, values: Values, context: ConsoleContext): Promise<Answer>;
}

const LISTENERS = ['meter', 'receiver'] as const;
const SCRIPT_WATCH_READINGS = 10;

const stateAnswer = ({ name }: DeviceHandle, state: object): Answer => ({
  value: state,
  text: `${name}: ${describeState(state)}`,
});

function levelAnswer({ capture, ...level }: Level | WatchedLevel): Answer {
  return { value: level, text: describeLevel(level) };
}

function listDevices({ devices }: OpenRig): Answer {
  const rows = devices.flatMap(({ name, state }) =>
    ROLE_NAMES.flatMap((role) => (state[role] ? [[name, role, describeState(state[role])]] : [])),
  );
  const value = Object.fromEntries(devices.map(({ name, state }) => [name, state]));
  return { value, text: formatTable(['device', 'role', 'state'], rows) };
}

async function watchLevel(device: DeviceHandle, values: Values, { watch, showLive }: ConsoleContext): Promise<Answer> {
  const schema = z.object({ readings: z.int().min(1).optional(), log: z.boolean().optional() });
  const { readings = showLive ? Infinity : SCRIPT_WATCH_READINGS, log } = validate(schema, values);
  let count = 0;
  const onLevel = (level: WatchedLevel): void => {
    showLive?.(level);
    if (++count >= readings) watch.stop();
  };
  watch.on('level', onLevel);
  await watch.run(device, { log }).finally(() => watch.off('level', onLevel));
  return watch.latest ? levelAnswer(watch.latest) : { value: null, text: 'Stopped before the first reading.' };
}

export const COMMANDS: Readonly<Record<string, RigCommand | DeviceCommand>> = {
  devices: { usage: '', summary: 'List the devices and their states', run: (_, { rig }) => listDevices(rig) },
  set: {
    usage: '[DEVICE] KEY=VALUE',
    summary: "Set a surface's all, hex or codes; an array's phaseCodes and gainCodes; or a receiver's gainDb",
    roles: ['surface', 'beamformer', 'receiver'],
    keys: ['all', 'hex', 'codes', 'phaseCodes', 'gainCodes', 'gainDb'],
    onDevice: async (device, values) => stateAnswer(device, await device.set(values)),
  },
  steer: {
    usage: '[DEVICE] AZIMUTH [ELEVATION [RANGE]]',
    summary: "Point an array's beam or a surface's reflection, in degrees and metres",
    roles: ['beamformer', 'surface'],
    positional: ['azimuthDeg', 'elevationDeg', 'rangeM'],
    onDevice: async (device, values) => stateAnswer(device, await device.steer(values)),
  },
  tune: {
    usage: 'FREQUENCY',
    summary: 'Move every device to a carrier, such as 5.8 GHz',
    positional: ['carrierHz'],
    async run({ carrierHz }, { rig }) {
      await rig.tune(carrierHz as number);
      return { value: { carrierHz }, text: `Tuned to ${formatHz(rig.carrierHz)}.` };
    },
  },
  move: {
    usage: '[DEVICE] [AZIMUTH [ELEVATION]] [xM=X] [yM=Y] [zM=Z]',
    summary: 'Move a positioner, in degrees and metres, and wait until it is at rest',
    roles: ['positioner'],
    positional: ANGLE_AXES,
    keys: LINEAR_AXES,
    onDevice: async (device, values) => stateAnswer(device, await device.move(values)),
  },
  transmit: {
    usage: '[DEVICE] [DBM] [tone]',
    summary: 'Send a carrier, or a tone a quarter of the sample rate above it',
    roles: ['transmitter'],
    positional: ['powerDbm'],
    keys: ['tone'],
    async onDevice(device, { tone, ...values }) {
      const channels = range(device.specs.transmitter?.channels ?? 1);
      const waveform = tone ? stack(channels.map(() => slice(TONE, 0))) : undefined;
      return stateAnswer(device, await device.transmit({ ...values, waveform }));
    },
  },
  off: {
    usage: '[DEVICE]',
    summary: 'Switch a transmitter off',
    roles: ['transmitter'],
    onDevice: async (device) => stateAnswer(device, await device.switchOff()),
  },
  read: {
    usage: '[DEVICE] [tag=TAG]',
    summary: "Read and log a meter's or a receiver's level",
    roles: LISTENERS,
    keys: ['tag'],
    onDevice: async (device, values) => levelAnswer(await device.level(values)),
  },
  capture: {
    usage: '[DEVICE] [SAMPLES] [tag=TAG]',
    summary: "Log a receiver's samples, by default 1024",
    roles: ['receiver'],
    positional: ['samples'],
    keys: ['tag'],
    async onDevice(device, { samples = 1024, ...options }) {
      const { shape } = await device.capture(samples as number, options);
      return { value: { shape }, text: `${device.name}: logged ${shape[0]} × ${shape[1]} samples` };
    },
  },
  watch: {
    usage: '[DEVICE] [READINGS] [log]',
    summary: 'Show a live level and its peak, until you press Enter. It is logged only with "log"',
    roles: LISTENERS,
    positional: ['readings'],
    keys: ['log'],
    onDevice: watchLevel,
  },
  wait: {
    usage: 'SECONDS',
    summary: 'Let time pass',
    positional: ['seconds'],
    run: ({ seconds }, { rig }) => rig.wait(seconds as number).then(() => ({ value: { seconds }, text: '' })),
  },
  metric: {
    usage: 'NAME VALUE',
    summary: 'Log a number of your own',
    positional: ['name', 'value'],
    run: (metric, { rig }) =>
      rig.logMetric(metric.name as string, metric.value as number).then(() => ({ value: metric, text: '' })),
  },
  safe: {
    usage: '',
    summary: 'Switch every source off and stop every positioner',
    async run(_, { watch }) {
      await watch.makeSafe();
      return { value: { safe: true }, text: 'Every source is off, and nothing moves.' };
    },
  },
  help: {
    usage: '[COMMAND]',
    summary: 'List the commands, or explain one',
    positional: ['name'],
    run({ name }) {
      const names = typeof name === 'string' ? [commandNamed(name)] : Object.keys(COMMANDS);
      const lines = names.map((each) => `${`${each} ${COMMANDS[each].usage}`.trim()}\n    ${COMMANDS[each].summary}`);
      return { value: names, text: lines.join('\n') };
    },
  },
  quit: { usage: '', summary: 'Make the rig safe, and leave', run: () => ({ value: null, text: '' }) },
};

function commandNamed(typed: string): string {
  const names = Object.keys(COMMANDS);
  const name = matchName(typed.replace(/^exit$/i, 'quit'), names);
  if (name !== undefined) return name;
  throw usageError(`There is no command "${typed}".`, suggestName(typed, names));
}

/** Undefined for a line that holds no command. */
export async function runLine(
  line: string,
  context: ConsoleContext,
): Promise<(Answer & { command: string }) | undefined> {
  const [typed, ...words] = wordsOf(line);
  if (typed === undefined) return undefined;
  const name = commandNamed(typed);
  const command = COMMANDS[name];
  if ('run' in command) return { command: name, ...(await command.run(valuesOf(name, command, words), context)) };
  const device = takeDevice(context.rig, command, words);
  return { command: name, ...(await command.onDevice(device, valuesOf(name, command, words), context)) };
}
