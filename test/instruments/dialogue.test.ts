import { describe, expect, it } from 'vitest';
import { uniformPattern } from '../../drivers/roles/surface.js';
import { bytes, example, instrument, scripted, text } from '../support/instruments.js';

/** For each protocol: a device, two states, and the command that reads one back. */
const sweep = (centerHz, bandwidthHz) => ({ centerHz, spanHz: 1e6, points: 11, bandwidthHz, powerDbm: -10 });
const patterns = ({ surface }) => [0, 1].map((code) => ({ codes: uniformPattern(surface, code) }));
const PROTOCOLS = {
  'open-source-ris': { rig: 'open-source-ris', name: 'ris', role: 'surface', states: patterns, query: '?Pattern' },
  'python-ris': { rig: 'python-ris', name: 'ris', role: 'surface', states: patterns, query: '?Pattern' },
  declared: { rig: 'arduino-ris', name: 'ris', role: 'surface', states: patterns, query: 'GET' },
  scpi: {
    rig: 'open-source-ris',
    name: 'analyser',
    role: 'meter',
    states: () => [sweep(5e9, 100), sweep(6e9, 1000)],
    query: 'STAR?',
  },
  librevna: {
    rig: 'librevna',
    name: 'analyser',
    role: 'meter',
    states: () => [sweep(5e9, 100), sweep(4e9, 1000)],
    query: 'START?',
  },
  nanovna: {
    rig: 'nanovna',
    name: 'analyser',
    role: 'meter',
    states: () => [sweep(1e8, 100), sweep(2e8, 1000)],
    query: 'bandwidth\r',
  },
  rotctld: {
    rig: 'nanovna',
    name: 'turntable',
    role: 'positioner',
    states: () => [10, 20].map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0, moving: false })),
    query: 'get_pos',
  },
};

const open = ({ rig, name }, changes) => instrument(example(`rigs/${rig}`, changes), name);

/** Once armed, holds back the reply to a query until the controller has given up on it and sent something else. */
function lateOnce(endpoint, query) {
  const trap = { armed: false };
  trap.endpoint = (send, line) => {
    let withheld;
    const take = endpoint((frame) => (withheld ? withheld.push(frame) : send(frame)), line);
    return (frame) => {
      withheld?.forEach((late) => send(late));
      withheld = trap.armed && text(frame).includes(query) ? [] : undefined;
      if (withheld) trap.armed = false;
      take(frame);
    };
  };
  return trap;
}

/** Hears nothing and says nothing until it is woken, and then starts its firmware. */
function asleep(boot) {
  const board = {};
  board.endpoint = (send, line) => {
    let take;
    board.restart = () => (take = boot()(send, line));
    return (frame) => take?.(frame);
  };
  return board;
}

describe.each(Object.entries(PROTOCOLS))('%s', (_, protocol) => {
  it('never takes a late reply for the answer to a later request', async () => {
    const { boot, connect, specs, events } = await open(protocol);
    const trap = lateOnce(boot(), protocol.query);
    const role = (await connect(trap.endpoint, { timeoutMs: 50 })).roles[protocol.role];
    const [first, second] = protocol.states(specs);
    await role.set(first);
    trap.armed = true;
    expect(await role.read()).toEqual(first);
    expect(events).toEqual(['RETRY']);
    expect(await role.set(second)).toEqual(second);
    expect(await role.read()).toEqual(second);
  });

  it('gives up on a silent device, naming it, its link and the cure', async () => {
    const { connect } = await open(protocol);
    await expect(
      connect(
        scripted(() => ''),
        { timeoutMs: 10 },
      ),
    ).rejects.toMatchObject({
      code: 'DEVICE_NO_REPLY',
      message: expect.stringMatching(new RegExp(`"${protocol.name}" on the in-memory link did not answer .*timeoutMs`)),
    });
  });
});

it('connects to boards that are deaf for 2 s, and sends them nothing but probes meanwhile', async () => {
  const start = async (protocol) => {
    const { boot, connect, heard, events } = await open(protocol);
    const board = asleep(boot);
    let whileDeaf;
    setTimeout(() => ((whileDeaf = [...heard]), board.restart()), 2000);
    const { identity } = await connect(board.endpoint, { attempts: 30 });
    expect(whileDeaf.length).toBeGreaterThan(0);
    expect(whileDeaf.filter((frame) => !/\?Vext|ID\?|probe\d|\*IDN\?/.test(frame))).toEqual([]);
    expect(events).toEqual([]);
    return identity.model;
  };
  const { declared, nanovna, scpi } = PROTOCOLS;
  expect(await Promise.all([PROTOCOLS['open-source-ris'], declared, nanovna, scpi].map(start))).toEqual([
    'Open Source RIS',
    'Arduino RIS',
    'NanoVNA',
    'ZNB8-2Port',
  ]);
});

it('waits for the banner of a board that cannot be probed', async () => {
  const changes = { 'devices.array.protocol.banner': 'go', 'devices.array.protocol.awaitBanner': true };
  const shifters = { rig: 'raw-shifters', name: 'array' };
  const { boot, connect, world } = await open(shifters, { ...changes, 'devices.array.protocol.startMs': 0 });
  const board = asleep(boot);
  const { beamformer } = (await connect(board.endpoint, { attempts: 30 })).roles;
  setTimeout(() => board.restart(), 400);
  const state = { phaseCodes: Array.from({ length: 16 }, (_, element) => element), gainCodes: [] };
  await beamformer.set(state);
  expect(world.read('array', 'beamformer')).toEqual(state);
});

it.each(['open-source-ris', 'declared', 'nanovna'])('%s: takes a later banner for a reset, once', async (key) => {
  const protocol = PROTOCOLS[key];
  const { boot, connect, specs } = await open(protocol);
  const board = asleep(boot);
  const waking = (send, line) => {
    const take = board.endpoint(send, line);
    board.restart();
    return take;
  };
  const role = (await connect(waking)).roles[protocol.role];
  const [, state] = protocol.states(specs);
  board.restart();
  await expect(role.read()).rejects.toMatchObject({ code: 'DEVICE_RESET' });
  expect(await role.set(state)).toEqual(state);
});

it('quotes a stranger, and suggests the baud rate', async () => {
  const { connect } = await open(PROTOCOLS['open-source-ris']);
  await expect(
    connect(
      scripted(() => 'x\xf8x'),
      { timeoutMs: 10 },
    ),
  ).rejects.toThrow(/It said "x.*baud rate/);
});

it('never repeats a sweep whose end went unheard', async () => {
  const { boot, connect, heard } = await open(PROTOCOLS.scpi);
  const trap = lateOnce(boot(), 'INIT1:IMM');
  const { meter } = (await connect(trap.endpoint, { timeoutMs: 20 })).roles;
  await meter.set(sweep(5e9, 1e5));
  trap.armed = true;
  await expect(meter.measure()).rejects.toMatchObject({ code: 'DEVICE_DOUBT' });
  expect(heard.filter((frame) => frame.includes('INIT1:IMM'))).toHaveLength(1);
});

it('doubts a pattern that was damaged on its way, though it was acknowledged', async () => {
  const { boot, connect, specs } = await open(PROTOCOLS['open-source-ris']);
  const firmware = boot();
  const damaging = (send, line) => {
    const take = firmware(send, line);
    return (frame) => take(bytes(text(frame).replace('!0xF', '!0xD')));
  };
  const { surface } = (await connect(damaging)).roles;
  await expect(surface.set(patterns(specs)[1])).rejects.toMatchObject({ code: 'DEVICE_DOUBT' });
});
