import { z } from 'zod';
import { section } from '../../core/validation.js';
import { beamformerSettings, nativeSettings } from '../native/settings.js';
import { rangeSchema } from '../ranges.js';
import { meterSettings, surfaceSettings, turntableSettings } from '../roles/role-settings.js';

/** The question by which a twin is told from a real device, and its answer. No real device is ever asked. */
export const TWIN = { question: '\x05beamrig twin?\n', answer: '\x06beamrig twin\n' };

const bytes = z.string().regex(/^[^\u0100-\uffff]*$/, 'Each character is one byte: write others as "\\xNN".');
const duration = z.int().min(0).max(3_600_000).default(0);

const command = z.strictObject({
  send: bytes.min(1).describe('With fields such as {codes}'),
  reply: bytes.optional().describe('What it answers, with {*} for any text; left out if it answers nothing'),
  replyBytes: z.int().min(1).optional().describe('The length of a reply that has no end'),
  busyMs: duration.describe('How long the command takes, on top of timeoutMs'),
});

const codes = z.strictObject({
  format: z
    .enum(['hex', 'packed', 'bytes', 'text'])
    .default('text')
    .describe('Bits packed into hexadecimal digits or into raw bytes; a raw byte each; or text for each'),
  bitOrder: z.enum(['msb-first', 'lsb-first']).default('msb-first').describe('Within each code, and each packed byte'),
  firstRow: z
    .enum(['top', 'bottom'])
    .default('top')
    .describe('Of a surface seen from the front, unless it has `wiring`'),
  symbols: z
    .array(z.coerce.string().pipe(bytes.min(1)))
    .optional()
    .describe('The text of each code; by default its decimal number'),
  separator: bytes.default(',').describe('Between the texts of two codes'),
  rowCodes: z.int().min(1).optional().describe('After so many codes, rowSeparator stands in its place'),
  rowSeparator: bytes.default(';').describe('Between rows'),
});

const beams = z.union([
  z.array(z.array(z.int().min(0))).min(1),
  z.strictObject({ anglesDeg: z.array(z.number().min(-90).max(90)).min(1), atHz: z.number().positive() }),
]);

const protocol = z.strictObject({
  model: z.coerce.string().default('a declared device').describe('For the log'),
  sendEnd: bytes.default('\n').describe('Added to each command; may be empty'),
  replyEnd: bytes.default('\n').describe('A line end or a prompt; empty for replies of fixed length and MQTT messages'),
  echo: z.boolean().default(false).describe('Whether it repeats each command before it answers'),
  error: bytes.min(1).optional().describe('What it answers to a command that it refuses'),
  banner: bytes.min(1).optional().describe('The last words that it prints on starting; later they mean a reset'),
  awaitBanner: z.boolean().default(false).describe('For a board that restarts when its port is opened'),
  startMs: duration.describe('A pause after opening, for a board with neither a banner nor `identify`'),
  gapMs: duration.describe('The least pause between commands'),
  identify: command.optional().describe('A harmless question, with an optional {serial} in its reply'),
  init: z.array(command).default([]).describe('Sent before the first change, and again after a fault'),
  codes: section(codes).prefault({}).describe('How {codes} and {gains} are written'),
  beams: beams.optional().describe('Stored in the device: the codes of each, or `{ anglesDeg, atHz }`'),
  partCodes: z.int().min(1).optional().describe('Codes in each `set`: 1 for a command an element; by default all'),
  firstIndex: z.int().min(0).default(0).describe('The number of the first {part} or {beam}'),
  set: command.optional().describe('Sends {codes}, with {gains} and {part}; or {beam}'),
  latch: command.optional().describe('Makes what was set take effect'),
  read: command.optional().describe('Its reply has all {codes} and {gains}, or {beam}'),
  tune: command.optional().describe('Tells a meter the carrier: {hz}, {mhz} or {ghz}'),
  measure: command.optional().describe('Its reply has {value}'),
  dbPerValue: z
    .number()
    .refine((slope) => slope !== 0, 'It cannot be 0.')
    .default(1)
    .describe('For a detector that gives volts or counts'),
  zeroDb: z.number().default(0).describe('The level at a {value} of 0'),
  move: command.optional().describe('Sends {azimuth} and {elevation}'),
  position: command.optional().describe('Its reply has them. Without it, the reply to `move` must mean arrival'),
  stop: command.optional().describe('Halts a move'),
  stepsPerDeg: z.number().positive().default(1).describe('The unit of those angles'),
});

export const declaredSettings = z.strictObject({
  ...nativeSettings.pick({ geometry: true, wiring: true }).shape,
  positioner: section(turntableSettings).optional().describe('The device turns others'),
  surface: section(surfaceSettings.omit({ tablePatterns: true }))
    .optional()
    .describe('The device is a reflecting surface'),
  beamformer: section(beamformerSettings.omit({ tableStates: true, sweepStates: true }))
    .optional()
    .describe('The device has phase shifters'),
  meter: section(meterSettings.pick({ unit: true, behind: true, bandwidthHz: true }))
    .optional()
    .describe('The device reads power'),
  rangeHz: rangeSchema.optional().describe('The carriers at which it works'),
  protocol: protocol.describe('Its commands'),
  expectTwin: z.boolean().default(false).describe('Set by `beamrig twin`: the link leads to a twin, which must say so'),
});

export type DeclaredSettings = z.output<typeof declaredSettings>;
export type DeclaredProtocol = z.output<typeof protocol>;
export type Command = z.output<typeof command>;
export type CodeFormat = z.output<typeof codes>;

/** The commands by their keys, and the fields that each may send and get. */
export const COMMAND_FIELDS = {
  identify: { send: [], reply: ['serial'] },
  set: { send: ['codes', 'gains', 'part', 'beam'], reply: ['codes', 'gains', 'part', 'beam'] },
  latch: { send: [], reply: [] },
  read: { send: [], reply: ['codes', 'gains', 'beam'] },
  tune: { send: ['hz', 'mhz', 'ghz'], reply: [] },
  measure: { send: [], reply: ['value'] },
  move: { send: ['azimuth', 'elevation'], reply: [] },
  position: { send: [], reply: ['azimuth', 'elevation'] },
  stop: { send: [], reply: [] },
} as const;

export type CommandKey = keyof typeof COMMAND_FIELDS;

/** Those that the rig gives, each under its key. */
export function commandsOf(protocol: DeclaredProtocol): (readonly [CommandKey | 'init', Command])[] {
  const keyed = (Object.keys(COMMAND_FIELDS) as CommandKey[]).flatMap((key) =>
    protocol[key] ? [[key, protocol[key]] as const] : [],
  );
  return [...keyed, ...protocol.init.map((each) => ['init', each] as const)];
}
