import { hostname } from 'node:os';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { memoryRoute } from '../../drivers/links/memory.js';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage } from '../../drivers/native/message.js';
import { sessionCommands } from '../../drivers/native/session.js';
import { ownSignature } from '../../drivers/native/signature.js';
import { controllerOn, failureOf, LONG_REPLY, note, noteTaker } from '../support/native.js';

/** A device behind a line whose two directions a test can replace. The first note is its third frame. */
async function connectClient(settings, faults) {
  const device = noteTaker({ faults });
  const wire = { toDevice: (bytes, pass) => pass(bytes), toController: (bytes, pass) => pass(bytes) };
  const route = memoryRoute((send, line) => {
    const take = device.endpoint((bytes) => wire.toController(bytes, send), line);
    return (bytes) => wire.toDevice(bytes, take, send);
  });
  return { device, wire, route, ...(await controllerOn(route, settings)) };
}

/** Runs the clock until the promise settles. Gives its value or its error, and the time that this took. */
async function outcomeOf(promise) {
  const startMs = performance.now();
  let outcome;
  const settle = (value) => (outcome = { value, ms: performance.now() - startMs });
  promise.then(settle, settle);
  await vi.advanceTimersByTimeAsync(0);
  while (!outcome) await vi.advanceTimersToNextTimerAsync();
  return outcome;
}

const messageIn = (frame) => decodeMessage(new FrameDecoder().push(frame)[0]);
const delayBy = (ms) => (bytes, pass) => setTimeout(pass, ms, bytes);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe('a request', () => {
  it('fails once its tries are spent, naming device, link and command', async () => {
    const { say, events } = await connectClient({ timeoutMs: 300, attempts: 3 }, { hangAt: 4 });
    await say('a');
    const { value, ms } = await outcomeOf(say('b', 50));
    expect(value.code).toBe('DEVICE_NO_REPLY');
    expect(value.message).toMatch(/"board" on the in-memory link did not answer "note" in 3 tries of 300 ms/);
    expect(ms).toBe(3 * 350);
    expect(new Set(events)).toEqual(new Set(['RETRY']));
  });

  it.each([1, 2])('has a time limit in step %i of connecting, too', async (hangAt) => {
    const { say } = await connectClient({ timeoutMs: 300, attempts: 2 }, { hangAt });
    expect(await outcomeOf(say('a'))).toMatchObject({ value: { code: 'DEVICE_NO_REPLY' }, ms: 600 });
  });

  it('is not kept waiting by a device that babbles, and the error suggests the baud rate', async () => {
    const { say, wire } = await connectClient({ timeoutMs: 300, attempts: 1 });
    wire.toDevice = (_bytes, _pass, answer) => setInterval(answer, 10, Buffer.from('\xfe\x1c'));
    const { value, ms } = await outcomeOf(say('a'));
    expect([value.cure, ms]).toEqual([expect.stringContaining('baud rate'), 300]);
  });

  it('never takes the late reply to an earlier one', async () => {
    const { say, wire } = await connectClient({ timeoutMs: 100, attempts: 1, watchdogMs: 60_000 });
    await say('a');
    wire.toController = delayBy(120);
    expect((await outcomeOf(say('late'))).value.code).toBe('DEVICE_NO_REPLY');
    wire.toController = delayBy(50);
    expect(await outcomeOf(say('next'))).toEqual({ value: 'next', ms: 50 });
    wire.toController = (bytes, pass) => pass(bytes);
  });

  it('passes over its own echo', async () => {
    const { say, wire } = await connectClient();
    wire.toDevice = (bytes, pass, answer) => [answer(bytes), pass(bytes)];
    expect(await say('long')).toBe(LONG_REPLY);
  });

  it('is not executed by a device that reads it after the controller gave up', async () => {
    const { say, device } = await connectClient({ timeoutMs: 100 }, { hangAt: 4, hangMs: 400 });
    await say('a');
    expect((await outcomeOf(say('given up'))).value.code).toBe('DEVICE_NO_REPLY');
    await vi.advanceTimersByTimeAsync(500);
    await say('b');
    expect(device.executed).toEqual(['a', 'b']);
  });

  it('succeeds when a hung device wakes in its last try, and finds the earlier tries stale', async () => {
    const { say, device } = await connectClient({ timeoutMs: 100 }, { hangAt: 3, hangMs: 250 });
    expect(await outcomeOf(say('a'))).toEqual({ value: 'a', ms: 250 });
    expect(device.executed).toEqual(['a']);
  });

  it('waits for a long reply on a slow line without asking again', async () => {
    const { say, wire, events } = await connectClient({ timeoutMs: 500, attempts: 1 });
    wire.toController = (bytes, pass) => {
      const { part, parts } = messageIn(bytes);
      return parts > 1 ? setTimeout(pass, 400 * (part + 1), bytes) : pass(bytes);
    };
    expect(await outcomeOf(say('long'))).toEqual({ value: LONG_REPLY, ms: 4000 });
    expect(events).toEqual([]);
  });

  it('costs a whole time limit at the first loss alone', async () => {
    const { say, wire } = await connectClient();
    const dropNext = () => {
      const { toDevice } = wire;
      wire.toDevice = () => (wire.toDevice = toDevice);
    };
    await say('a');
    dropNext();
    expect((await outcomeOf(say('b'))).ms).toBe(2000);
    dropNext();
    expect((await outcomeOf(say('c'))).ms).toBe(25);
  });

  it('is not taken for lost because it is longer than the last', async () => {
    const { say, wire, events } = await connectClient();
    await say('a');
    wire.toDevice = () => (wire.toDevice = (bytes, pass) => setTimeout(pass, 2 * bytes.length, bytes));
    for (const text of ['lost', 'next', 'last', 'x'.repeat(100)]) expect((await outcomeOf(say(text))).value).toBe(text);
    expect(events).toEqual(['RETRY']);
  });

  it.each(['drop', 'repeat', 'corrupt', 'noise', 'delay'])(
    'is executed once and in order when a tenth of the frames meet %s',
    async (fault) => {
      const { say, device, client } = await connectClient({}, { [fault]: 0.1, delayMs: 3000 });
      const notes = Array.from({ length: 200 }, (_, i) => (i % 50 === 49 ? 'long' : `note ${i}`));
      const { value } = await outcomeOf(Promise.all(notes.map((each) => say(each))));
      expect(value).toEqual(notes.map((each) => (each === 'long' ? LONG_REPLY : each)));
      expect(device.executed).toEqual(notes);
      await outcomeOf(client.close());
    },
  );

  it("fails with the device's own words when that refuses it", async () => {
    const { client } = await connectClient();
    const { code, problem } = await failureOf(client.call({ ...note, code: 0xf1 }, ''));
    expect([code, problem]).toEqual(['DEVICE_REFUSED', expect.stringContaining('it has no command 0xf1')]);
  });
});

describe('a device that restarts', () => {
  const slowBoot = { bootMs: 2000, banner: 'Phase shifter board v1.2\r\n' };

  it('is reached as soon as it wakes, though it was deaf for 2 s and printed a banner', async () => {
    const { say } = await connectClient({}, { resetAt: 1, ...slowBoot, bootMs: 2100 });
    expect(await outcomeOf(say('a'))).toEqual({ value: 'a', ms: 2250 });
  });

  it('does not execute the request that met the reset, is reported, and takes the next', async () => {
    const { say, device, events } = await connectClient({}, { resetAt: 4, ...slowBoot });
    await say('on');
    const { value } = await outcomeOf(say('lost'));
    expect([value.code, value.problem]).toEqual(['DEVICE_RESET', expect.stringContaining('restarted')]);
    await say('b');
    expect([device.on, device.executed, events.at(-1)]).toEqual([false, ['on', 'b'], 'DEVICE_RESET']);
  });

  it('is refused if another board answers in its place', async () => {
    const { say, wire } = await connectClient();
    await say('a');
    const other = noteTaker({ name: 'other' });
    wire.toDevice = (bytes, _pass, answer) => other.endpoint(answer)(bytes);
    expect((await failureOf(say('b'))).code).toBe('DEVICE_RESET');
    expect((await failureOf(say('c'))).code).toBe('DEVICE_CHANGED');
    expect(other.executed).toEqual([]);
  });
});

describe('the watchdog', () => {
  const silence = async (wire, ms) => {
    const { toDevice } = wire;
    wire.toDevice = () => {};
    await vi.advanceTimersByTimeAsync(ms);
    wire.toDevice = toDevice;
  };

  it('is fed through a long pause, and through a long wait for a reply', async () => {
    const { say, device, wire } = await connectClient({ watchdogMs: 1000 });
    await say('on');
    await vi.advanceTimersByTimeAsync(60_000);
    wire.toController = (bytes, pass) => (messageIn(bytes).id === 2 ? setTimeout(pass, 5000, bytes) : pass(bytes));
    expect((await outcomeOf(say('slow', 5000))).value).toBe('slow');
    expect(device.on).toBe(true);
  });

  it('switches off after its time, and the controller hears that the state is lost', async () => {
    const { say, device, wire } = await connectClient({ watchdogMs: 1000 });
    await say('on');
    await silence(wire, 999);
    expect(device.on).toBe(true);
    await silence(wire, 1);
    expect(device.on).toBe(false);
    expect(await failureOf(say('b'))).toMatchObject({
      code: 'DEVICE_RESET',
      cure: expect.stringMatching(/watchdogMs/),
    });
  });

  it('lets a slow controller go on where there was nothing to switch off', async () => {
    const { say, wire } = await connectClient({ watchdogMs: 1000 });
    await say('a');
    await silence(wire, 5000);
    expect(await say('b')).toBe('b');
  });
});

describe('a second controller', () => {
  it.each([
    ['this host', 0, 'b'],
    ['another host', 1, 'DEVICE_BUSY'],
  ])('finds the holder dead on %s, and every reply comes twice', async (_where, otherSpace, outcome) => {
    const { say, wire, route } = await connectClient();
    const signature = Buffer.from(ownSignature());
    signature[4] ^= otherSpace;
    signature.writeUInt32LE(0x7fffffff, 8); // above every system's highest process id
    wire.toDevice = (bytes, pass) => {
      const message = messageIn(bytes);
      const payload = Buffer.concat([message.payload.subarray(0, 5), signature]);
      pass(message.command === sessionCommands.open.code ? encodeMessage({ ...message, payload }) : bytes);
    };
    await say('a');
    wire.toDevice = (bytes, pass) => pass(bytes);
    wire.toController = (bytes, pass) => [1, 1].map((ms) => setTimeout(pass, ms, bytes));
    const { value } = await outcomeOf((await controllerOn(route)).say('b'));
    expect(value.code ?? value).toBe(outcome);
    wire.toController = (bytes, pass) => pass(bytes);
  });

  it('is told who has the device, may still describe it, and gets in once the first has closed', async () => {
    vi.setSystemTime('2030-01-02T03:04:05Z');
    const { say, client, route, device } = await connectClient();
    await say('a');
    const second = await controllerOn(route);
    const { code, problem } = await failureOf(second.say('intruding'));
    expect(code).toBe('DEVICE_BUSY');
    expect(problem).toContain(`pid ${process.pid} on ${hostname().slice(0, 40)}, since 2030-01-02T03:04:05Z`);
    expect((await second.client.describe()).description.serial).toBe('board');
    await say('b');
    await client.close();
    await second.say('c');
    expect(device.executed).toEqual(['a', 'b', 'c']);
  });
});
