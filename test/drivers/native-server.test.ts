import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, Kind } from '../../drivers/native/message.js';
import { note, noteTaker } from '../support/native.js';
import { bodyOf, frameOf, littleEndian } from './reference.js';

const [DESCRIBE, OPEN, CLOSE, FEED] = [1, 2, 3, 4];
const WATCHDOG_MS = 1000;

/** Talks to a device frame by frame, with an open session. */
async function rawController() {
  const device = noteTaker();
  const decoder = new FrameDecoder();
  const replies = [];
  const take = device.endpoint((bytes) => replies.push(...decoder.push(bytes).map(decodeMessage)));
  const ask = async (request) => {
    take(frameOf(bodyOf({ clockMs: Math.floor(performance.now()) + 100, ...request })));
    await vi.advanceTimersByTimeAsync(0);
    return replies.splice(0)[0];
  };
  const offer = async () => (await ask({ command: DESCRIBE })).payload.readUInt32LE(4);
  const open = (session, name, force = 0) =>
    ask({ command: OPEN, session, payload: [...littleEndian(WATCHDOG_MS, 4), force, ...Buffer.from(name)] });
  const session = await offer();
  await open(session, 'first');
  const say = (id, text, rest) => ask({ command: note.code, session, id, payload: Buffer.from(text), ...rest });
  return { device, ask, offer, open, session, say };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe('a native device', () => {
  it('answers a repeated id again, and does not execute it again', async () => {
    const { device, say } = await rawController();
    const first = await say(1, 'a');
    expect(await say(1, 'a')).toEqual(first);
    expect(device.executed).toEqual(['a']);
  });

  it('does not execute a request that a later one overtook, or that missed its deadline', async () => {
    const { device, say } = await rawController();
    await say(2, 'b');
    expect((await say(1, 'overtaken')).kind).toBe(Kind.stale);
    await vi.advanceTimersByTimeAsync(500);
    expect((await say(3, 'late', { clockMs: 499 })).kind).toBe(Kind.stale);
    expect(device.executed).toEqual(['b']);
  });

  it('keeps deadlines across the wrap of its clock', async () => {
    const { device, say } = await rawController();
    vi.spyOn(performance, 'now').mockReturnValue(2 ** 32 - 10);
    await say(1, 'in time', { clockMs: 50 });
    vi.spyOn(performance, 'now').mockReturnValue(2 ** 32 + 10);
    await say(2, 'late', { clockMs: 2 ** 32 - 50 });
    expect(device.executed).toEqual(['in time']);
  });

  it('executes nothing from a recording of an earlier session', async () => {
    const { device, ask, open, session, say } = await rawController();
    await say(1, 'a');
    await ask({ command: CLOSE, session });
    const replayed = [await open(session, 'first'), await say(1, 'a'), await say(2, 'b')];
    expect(replayed.map(({ kind }) => kind)).toEqual(Array(3).fill(Kind.noSession));
    expect(device.executed).toEqual(['a']);
  });

  it('gives a new session no reply that was stored for the last one', async () => {
    const { offer, open, say } = await rawController();
    await say(1, 'old');
    const session = await offer();
    await open(session, 'second', 1);
    expect(String((await say(1, 'new', { session })).payload)).toBe('new');
  });

  it('shows a second controller the holder, until that has been silent for the watchdog time', async () => {
    const { ask, offer, open, session } = await rawController();
    await vi.advanceTimersByTimeAsync(900);
    await ask({ command: FEED, session });
    await vi.advanceTimersByTimeAsync(700);
    const { kind, payload } = await open(await offer(), 'second');
    expect([kind, payload.readUInt32LE(), String(payload.subarray(4))]).toEqual([Kind.busy, 300, 'first']);
    await vi.advanceTimersByTimeAsync(300);
    expect((await open(await offer(), 'second')).kind).toBe(Kind.done);
  });

  it('lets only one of two controllers force their way past a dead one, and makes itself safe', async () => {
    const { device, offer, open, say } = await rawController();
    await say(1, 'on');
    const session = await offer();
    expect((await open(session, 'second', 1)).kind).toBe(Kind.done);
    expect((await open(session, 'third', 1)).kind).toBe(Kind.busy);
    expect(device.on).toBe(false);
  });

  it('answers any sound frame with its own command, session and id', async () => {
    const { ask, session } = await rawController();
    const request = fc.record({
      command: fc.oneof(fc.constantFrom(DESCRIBE, OPEN, FEED, note.code), fc.nat(255)),
      session: fc.oneof(fc.constant(session), fc.nat()),
      id: fc.nat(),
    });
    await fc.assert(
      fc.asyncProperty(request, fc.uint8Array(), async (header, payload) => {
        expect(await ask({ ...header, payload })).toMatchObject(header);
      }),
    );
  });
});
