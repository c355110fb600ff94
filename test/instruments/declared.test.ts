import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { storedNumbers } from '../../core/samples.js';
import { serve } from '../../twin/serve/serve.js';
import { runExperiment } from '../support/experiments.js';
import { instrument, scripted } from '../support/instruments.js';

const SURFACE = { geometry: { kind: 'planar', rows: 2, columns: 2, spacing: 0.5 }, surface: {} };
const LINE = { geometry: { kind: 'line', elements: 4, spacing: 0.5 }, beamformer: { phaseBits: 2 } };
/** Only the bottom left element is on. */
const CORNER = { codes: [1, 0, 0, 0] };

const declare = (roles, protocol) =>
  instrument(
    {
      carrierHz: 1e9,
      devices: { board: { driver: 'declared', pose: {}, ...roles, protocol } },
      scene: { kind: 'room' },
    },
    'board',
  );

describe('a declared surface', () => {
  it.each([
    ['digits and a CR', { sendEnd: '\r', codes: { separator: '' }, set: { send: 'P{codes}' } }, ['P0010\r']],
    ['the bottom row first', { codes: { firstRow: 'bottom' }, set: { send: '{codes}' } }, ['1,0,0,0\n']],
    [
      'an init sequence, a command an element and a latch',
      {
        init: [{ send: 'MODE 1', reply: 'OK' }],
        partCodes: 1,
        firstIndex: 1,
        set: { send: 'E{part:d2}={codes}', reply: 'OK {part}' },
        latch: { send: 'L', reply: 'OK' },
      },
      ['MODE 1\n', 'E01=0\n', 'E02=0\n', 'E03=1\n', 'E04=0\n', 'L\n'],
    ],
    [
      'an echo and a prompt',
      {
        sendEnd: '\r\n',
        replyEnd: '> ',
        echo: true,
        set: { send: 'p {codes}', reply: '' },
        read: { send: 'p', reply: '{codes}' },
      },
      ['p 0,0,1,0\r\n', 'p\r\n'],
    ],
    [
      'tiles of raw bytes, with replies of fixed length',
      {
        sendEnd: '',
        replyEnd: '',
        partCodes: 2,
        codes: { format: 'packed', bitOrder: 'lsb-first' },
        set: { send: '\xaa{part:byte}{codes}', reply: '\x06', replyBytes: 1 },
        read: { send: '\xbb', reply: '\x06{codes}', replyBytes: 2 },
      },
      ['\xaa\x00\x00', '\xaa\x01\x01', '\xbb'],
    ],
    [
      'JSON in whole messages',
      { sendEnd: '', replyEnd: '', set: { send: '{"ris":[{codes}]}', reply: '{"done":[{codes}]{*}}' } },
      ['{"ris":[0,0,1,0]}'],
    ],
  ])('takes %s', async (_, protocol, frames) => {
    const { connect, heard, world, events } = await declare(SURFACE, protocol);
    const { surface } = (await connect()).roles;
    expect(await surface.set(CORNER)).toEqual(CORNER);
    expect([heard, events]).toEqual([frames, []]);
    expect([world.read('board', 'surface'), await surface.read()]).toEqual([CORNER, CORNER]);
  });

  it('follows its wiring', async () => {
    const { connect, heard } = await declare({ ...SURFACE, wiring: [3, 0, 1, 2] }, { set: { send: '{codes}' } });
    await (await connect()).roles.surface.set(CORNER);
    expect(heard).toEqual(['0,1,0,0\n']);
  });

  it('changes nothing before its latch', async () => {
    const { terminal, world } = await declare(SURFACE, {
      set: { send: 'P{codes}' },
      latch: { send: 'L' },
      error: 'NO',
    });
    const say = terminal();
    expect([say('P0,0,1,0\n'), say('P0,0,1\n'), world.read('board', 'surface')]).toEqual([
      '',
      'NO\n',
      { codes: [0, 0, 0, 0] },
    ]);
    say('L\n');
    expect(world.read('board', 'surface')).toEqual(CORNER);
  });

  it('reads past the blank line that is left where LF is echoed as CR LF', async () => {
    const { connect } = await declare(SURFACE, { echo: true, set: { send: 'P{codes}', reply: 'OK' } });
    const { roles } = await connect(scripted((line) => `${line.trim()}\r\nOK\r\n`));
    expect(await roles.surface.set(CORNER)).toEqual(CORNER);
  });

  it('notices one flipped bit in raw codes that are repeated, though it only changes a letter’s case', async () => {
    const roles = { ...SURFACE, surface: { bits: 7 } };
    const set = { send: '{codes}', reply: '{codes}', replyBytes: 4 };
    const { connect } = await declare(roles, { codes: { format: 'bytes' }, set });
    const { surface } = (
      await connect(
        scripted(() => 'AAaA'),
        { timeoutMs: 5 },
      )
    ).roles;
    await expect(surface.set({ codes: [65, 65, 65, 65] })).rejects.toThrow('it repeated {codes} as "AAaA"');
  });

  it("is real unless it is known to be a twin, and fails in the device's own words", async () => {
    const { connect, heard } = await declare(SURFACE, { set: { send: '{codes}', reply: '{*}' }, error: 'ERR{*}' });
    const { simulated, roles } = await connect(
      scripted(() => 'ERR 7 too hot\r\n'),
      { timeoutMs: 5 },
    );
    expect([simulated, heard]).toEqual([false, []]);
    await expect(roles.surface.set(CORNER)).rejects.toThrow('it refused with "ERR 7 too hot"');
  });
});

describe('a declared beamformer', () => {
  it('sends phases by their symbols, and gains', async () => {
    const { connect, heard, world } = await declare(
      { ...LINE, beamformer: { phaseBits: 2, gainBits: 4 } },
      {
        codes: { symbols: [0, 90, 180, 270] },
        set: { send: '{codes}/{gains}' },
        read: { send: '?', reply: '{codes}/{gains}' },
      },
    );
    const state = { phaseCodes: [0, 1, 2, 3], gainCodes: [15, 0, 1, 10] };
    expect(await (await connect()).roles.beamformer.set(state)).toEqual(state);
    expect([heard[0], world.read('board', 'beamformer')]).toEqual(['0,90,180,270/15,0,1,10\n', state]);
  });

  it('is set to the codes that are logged where it cannot be read, even by a procedure that steers nothing', async () => {
    let held = '3,2,1,0\n';
    const endpoint = scripted((line) => ((held = line), 'OK\n'));
    const { links, close } = await serve([{ name: 'board', endpoint, over: 'tcp' }]);
    onTestFinished(close);
    const board = {
      driver: 'declared',
      link: links.board,
      ...LINE,
      protocol: { set: { send: '{codes}', reply: 'OK' } },
    };
    const rig = { carrierHz: 1e9, devices: { board, radio: { receiver: { behind: 'board' } } } };
    const [{ state }] = (await runExperiment({ rig, experiment: { procedure: 'record' } })).readCaptures();
    expect(`${state.board.beamformer.phaseCodes.join()}\n`).toBe(held);
  });

  it('takes the nearest stored beam, and acknowledges that', async () => {
    const beams = { anglesDeg: [-30, 0, 30], atHz: 1e9 };
    const { connect, heard } = await declare(LINE, { beams, firstIndex: 1, set: { send: 'BEAM {beam}' } });
    const held = await (await connect()).roles.beamformer.set({ phaseCodes: [1, 0, 3, 3], gainCodes: [] });
    expect([heard, held.phaseCodes]).toEqual([['BEAM 3\n'], [0, 3, 2, 1]]);
  });
});

it('a declared meter is tuned, and turns counts into its unit', async () => {
  const protocol = {
    tune: { send: 'F{mhz}' },
    measure: { send: 'M', reply: '{value:x3}' },
    dbPerValue: 0.1,
    zeroDb: -90,
  };
  const { connect, heard } = await declare({ meter: { unit: 'dBFS' } }, protocol);
  const { meter } = (await connect(scripted((line) => line === 'M\n' && '12c\n'))).roles;
  await meter.set({ ...(await meter.read()), centerHz: 2.4125e9 });
  const reading = await meter.measure();
  expect([heard[0], reading.unit, ...storedNumbers(reading)]).toEqual(['F2412.5\n', 'dBFS', -60]);
});

it('a declared positioner without an encoder reports the whole steps that it was sent, once it can have made them', async () => {
  const { connect, heard } = await declare(
    { positioner: {} },
    { stepsPerDeg: 8, move: { send: 'G{azimuth:d4}', reply: 'done' } },
  );
  const { positioner } = (await connect()).roles;
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  await positioner.set({ azimuthDeg: -10.1, elevationDeg: 0 });
  const dueMs = (1000 * 10.125) / 6;
  clock.mockReturnValue(dueMs - 1);
  expect((await positioner.read()).moving).toBe(true);
  clock.mockReturnValue(dueMs + 1);
  const held = await positioner.read();
  expect([heard, held]).toEqual([['G-0081\n'], { azimuthDeg: -10.125, elevationDeg: 0, moving: false }]);
});

it.each([
  [SURFACE, {}, 'protocol.set.send is missing'],
  [SURFACE, { set: { send: 'P{code}' } }, 'has the field {code}. Its fields are {codes}'],
  [SURFACE, { set: { send: 'P{part:q}' } }, 'unknown format'],
  [SURFACE, { partCodes: 2, set: { send: '{codes}' } }, 'lacks {part}'],
  [SURFACE, { partCodes: 3, set: { send: '{part}{codes}' } }, "must divide the device's 4 codes"],
  [SURFACE, { set: { send: '→{codes}' } }, 'Each character is one byte'],
  [SURFACE, { codes: { symbols: ['a'] }, set: { send: '{codes}' } }, 'list 2 different ones'],
  [SURFACE, { codes: { format: 'bytes' }, set: { send: '{codes}', reply: '{codes}' } }, 'replyBytes is missing'],
  [SURFACE, { set: { send: '{codes}' }, stop: { send: 'S' } }, 'stop serves no role'],
  [LINE, { beams: [[0, 1]], set: { send: '{beam}' } }, 'Each has 4 codes below 4'],
  [{ positioner: {} }, { move: { send: '{azimuth}' } }, 'move.reply is missing'],
  [{}, {}, 'has no role'],
])('a description that could not work is refused (%#)', async (roles, protocol, message) => {
  await expect(declare(roles, protocol)).rejects.toThrow(message);
});
