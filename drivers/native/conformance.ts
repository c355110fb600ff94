/**
 * Whether a device keeps the rules of docs/protocol.md. The checks send session commands, one `read` and a command
 * that does not exist, so they cannot switch anything on or move it.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError, messageOf } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import type { RoleSpecs } from '../roles/roles.js';
import { meterCommands, positionerCommands, surfaceCommands } from './instrument-commands.js';
import { beamformerCommands, beamformerTableCommands, receiverCommands, transmitterCommands } from './commands.js';
import { encodeFrame, FrameDecoder } from './framing.js';
import { Kind, PROTOCOL_VERSION } from './message.js';
import { Breach, expectKind, Probe } from './probe.js';
import { busyCodec, noSessionCodec, sessionCommands } from './session.js';

/** The last of the scene's codes, which no device may use for one of its own. */
const UNKNOWN_COMMAND = 0x7f;
/** Enough for several full COBS runs, and quick on a slow line. */
const MAX_PADDING_BYTES = 600;
const SHORT_WATCHDOG_MS = 200;
const CLOCK_TOLERANCE = 0.1;
const { describe, close, feed } = sessionCommands;

export interface Verdict {
  readonly rule: string;
  /** How the device broke it, if it did. */
  readonly breach?: string;
}

interface Subject {
  /** The code of a command that only reads. */
  readonly read: number;
  readonly maxPayloadBytes: number;
}

const RULES: Readonly<Record<string, (probe: Probe, subject: Subject) => Promise<void>>> = {
  async 'drops damaged frames'(probe) {
    const altered = (id: number): Uint8Array => {
      // No byte of this session number is 0, so changing one leaves the stuffing sound.
      const frame = Buffer.from(probe.frame({ command: describe.code, session: 0x55555555, id }));
      frame[frame.indexOf(0x55)] = 0x56;
      return frame;
    };
    const newer = (id: number): Uint8Array => {
      const [body] = new FrameDecoder().push(probe.frame({ command: describe.code, id }));
      return encodeFrame(body.fill(PROTOCOL_VERSION + 1, 0, 1));
    };
    if (await probe.answers(altered)) throw new Breach('answered a frame with a wrong CRC');
    if (await probe.answers(newer)) throw new Breach('answered a frame of another version');
  },

  async 'finds the next frame after noise'(probe, { maxPayloadBytes }) {
    const noise = Buffer.alloc(Math.min(2 * maxPayloadBytes, MAX_PADDING_BYTES), 'noise\xff', 'latin1');
    const noisy = (id: number): Uint8Array => Buffer.concat([noise, probe.frame({ command: describe.code, id })]);
    // The second try is for a frame that the link has lost.
    if (!(await probe.answers(noisy)) && !(await probe.answers(noisy))) throw new Breach('missed that frame');
  },

  async 'takes a long payload'(probe, { maxPayloadBytes }) {
    const payload = Buffer.alloc(Math.min(maxPayloadBytes, MAX_PADDING_BYTES), 0xa5);
    expectKind(await probe.ask({ command: describe.code, payload }), 'done', `a payload of ${payload.length} bytes`);
  },

  async 'refuses an unknown command'(probe) {
    const session = await probe.openSession();
    expectKind(await probe.ask({ command: UNKNOWN_COMMAND, session, id: 1 }), 'refused', 'an unknown command');
  },

  async 'executes a repeated id once'(probe, { read }) {
    const session = await probe.openSession();
    const first = await probe.ask({ command: read, session, id: 1 });
    expectKind(first, 'done', 'a read');
    expectKind(await probe.ask({ command: feed.code, session }), 'done', '"feed"');
    // Only a stored reply can answer this one with "done".
    const again = await probe.ask({ command: UNKNOWN_COMMAND, session, id: 1 });
    if (again.kind !== Kind.done || Buffer.compare(again.payload, first.payload) !== 0) {
      throw new Breach('did not send its stored reply');
    }
  },

  async 'executes nothing late or out of order'(probe, { read }) {
    const session = await probe.openSession();
    expectKind(await probe.ask({ command: read, session, id: 5 }), 'done', 'an id after a gap');
    expectKind(await probe.ask({ command: read, session, id: 3 }), 'stale', 'an earlier id');
    const late = { command: read, session, id: 6, clockMs: probe.nowMs - 1000 };
    expectKind(await probe.ask(late), 'stale', 'a request past its deadline');
  },

  async 'obeys only the current session'(probe, { read }) {
    const { bootId } = await probe.describe();
    const session = await probe.openSession();
    expectKind(await probe.tryOpen({ session }), 'done', 'a repeated "open"');
    const stranger = await probe.ask({ command: read, session: (session ^ 0x4000_0000) >>> 0, id: 1 });
    expectKind(stranger, 'noSession', 'another session');
    if (noSessionCodec.decode(stranger.payload).bootId !== bootId) throw new Breach('gave two boot ids');
    await probe.ask({ command: close.code, session });
    expectKind(await probe.ask({ command: read, session, id: 2 }), 'noSession', 'a request after "close"');
    expectKind(await probe.tryOpen({ session }), 'noSession', 'a recorded "open"');
  },

  async 'serves one controller at a time'(probe) {
    await probe.openSession();
    const answer = await probe.tryOpen({ rival: true });
    expectKind(answer, 'busy', 'a second controller');
    const holder = busyCodec.decode(answer.payload).rest;
    if (Buffer.compare(holder, probe.signature) !== 0) throw new Breach("did not give the holder's signature");
    expectKind(await probe.tryOpen({ rival: true, force: true }), 'done', 'a forced "open"');
  },

  async 'lets go of a silent controller'(probe) {
    await probe.openSession(SHORT_WATCHDOG_MS);
    await sleep(1.5 * SHORT_WATCHDOG_MS);
    expectKind(await probe.tryOpen({ rival: true }), 'done', 'a second controller after the watchdog time');
  },

  async 'counts milliseconds'(probe) {
    const startMs = performance.now();
    const before = await probe.describe();
    await sleep(SHORT_WATCHDOG_MS);
    const countedMs = ((await probe.describe()).clockMs - before.clockMs) | 0;
    const maxMs = performance.now() - startMs;
    if (countedMs < SHORT_WATCHDOG_MS * (1 - CLOCK_TOLERANCE) || countedMs > maxMs * (1 + CLOCK_TOLERANCE)) {
      throw new Breach(`counted ${countedMs} in ${SHORT_WATCHDOG_MS} to ${Math.ceil(maxMs)} ms`);
    }
  },
};

export async function checkConformance(
  contact: Contact,
  specs: Partial<RoleSpecs>,
  maxPayloadBytes: number,
): Promise<Verdict[]> {
  const subject = { read: readCommandOf(specs), maxPayloadBytes };
  const probe = await Probe.open(contact);
  const verdicts: Verdict[] = [];
  try {
    for (const [rule, check] of Object.entries(RULES)) {
      const checking = check(probe, subject).finally(() => probe.closeSession());
      verdicts.push({ rule, ...(await checking.then(() => ({}), asBreach)) });
    }
  } finally {
    await probe.close();
  }
  return verdicts;
}

function asBreach(error: unknown): { breach: string } {
  if (error instanceof BeamrigError) throw error;
  return { breach: error instanceof Breach ? error.message : `gave a reply in which ${messageOf(error)}` };
}

function readCommandOf({ beamformer, receiver, transmitter, surface, meter }: Partial<RoleSpecs>): number {
  if (receiver) return receiverCommands.read.code;
  if (transmitter) return transmitterCommands.read.code;
  if (beamformer) return (beamformer.tableStates ? beamformerTableCommands : beamformerCommands).read.code;
  if (surface) return surfaceCommands.read.code;
  return (meter ? meterCommands : positionerCommands).read.code;
}
