import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { complexArray } from '../../core/arrays.js';
import { routeTo } from '../../drivers/links/route.js';
import { transmitterCommands } from '../../drivers/native/commands.js';
import { Kind } from '../../drivers/native/message.js';
import { Probe } from '../../drivers/native/probe.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { boardContact, failureOf } from '../support/native.js';
import { describeWithPython, python } from '../support/python.js';
import { smallRig } from '../support/small-project.js';
import { breachesOf, POLLING, reach, rigFile } from './rigs.js';

const RATE = { sampleRateHz: 1e5 };
const TUNING = { carrierHz: 2.4e9, sampleRateHz: 1e5, gainDb: 10.3 };
const ON = { on: true, carrierHz: 2.4e9, powerDbm: -20.1 };

function adapter(script, ...options) {
  vi.stubEnv('PYTHONPATH', ['test/support/uhd-stand-in', 'examples/adapters'].map(projectPath).join(':'));
  const chatter = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => (vi.unstubAllEnvs(), chatter.mockRestore()));
  const link = { kind: 'stdio', command: [python, '-B', projectPath(script), ...options], cwd: '.' };
  return { device: { link, timeoutMs: 20_000 }, printed: () => chatter.mock.calls.join('') };
}

function usrp(args = ',board=X310', options = '--rx 0 1 --tx 0 --full-scale-dbm -60') {
  const diary = join(scratchFolder(), 'diary');
  const all = ['--args', `diary=${diary}${args}`, '--rate', '1e5', '--lead', '0.01', ...options.split(' ')];
  const { device, printed } = adapter('examples/adapters/usrp.py', ...all);
  return {
    device,
    printed,
    both: { ...device, receiver: { channels: 2 }, transmitter: {} },
    told: () => (existsSync(diary) ? readFileSync(diary, 'utf8').trim().split('\n') : []),
  };
}

/** I rises from sample to sample, so that each is unlike the others. */
function ramp(length, scale = 1) {
  const waveform = complexArray([1, length]);
  for (let n = 0; n < length; n++) waveform.data.set([(scale * (n + 1)) / length, -scale], 2 * n);
  return waveform;
}

describeWithPython('the Python adapter module', () => {
  it('keeps what is printed out of the stream, and unpacks a pattern', async () => {
    const { device, printed } = adapter('examples/adapters/printing_surface.py');
    const geometry = { kind: 'planar', rows: 16, columns: 16, spacing: 0.5 };
    const { roles, identity } = await reach({ ...device, geometry, surface: { bits: 1 } });
    const codes = Array.from({ length: 256 }, (_, element) => Number(element % 7 === 0));
    expect(await roles.surface.set({ codes })).toEqual({ codes });
    expect(await roles.surface.read()).toEqual({ codes });
    await vi.waitUntil(() => printed().includes(codes.join('')), POLLING);
    expect(identity).toMatchObject({ model: 'Printing surface', serial: '1' });
  });

  it('sweeps: it sets, settles and captures for each state, and keeps the last', async () => {
    const { roles } = await reach({
      ...adapter('test/hardware/sweeping-array.py').device,
      geometry: { kind: 'line', elements: 2, spacing: 0.5 },
      beamformer: { phaseBits: 6, sweepStates: 8 },
      receiver: { adcBits: 12 },
    });
    await roles.receiver.set(TUNING);
    const states = [1, 2, 3].map((code) => ({ phaseCodes: [code, 60 - code], gainCodes: [] }));
    const captures = await roles.receiver.sweep({ states, samples: 1, alignSamples: 1, settleSamples: 500 });
    expect(captures.map(({ data }) => [...new Int16Array(new Uint8Array(data).buffer)])).toEqual(
      states.map(({ phaseCodes }) => phaseCodes),
    );
    expect(captures[2].timeS - captures[0].timeS).toBeGreaterThan(0.0099);
    expect(await roles.beamformer.read()).toEqual(states[2]);
  });

  it('serves a beamformer, a meter and a positioner', async () => {
    const { roles } = await reach({
      ...adapter('test/hardware/every-role.py').device,
      geometry: { kind: 'line', elements: 2, spacing: 0.5 },
      beamformer: { phaseBits: 10, gainBits: 4 },
      meter: { quantity: 's21' },
      positioner: { carries: ['device'] },
    });
    await roles.beamformer.set({ phaseCodes: [1, 1000], gainCodes: [2, 15] });
    const refusal = await failureOf(roles.beamformer.set({ phaseCodes: [1024, 0], gainCodes: [0, 0] }));
    expect(refusal.message).toContain('a code has too many bits');
    expect(await roles.positioner.set({ azimuthDeg: 30, elevationDeg: -5 })).toMatchObject({ moving: true });
    await roles.positioner.stop();
    expect(await roles.positioner.read()).toEqual({ azimuthDeg: 30, elevationDeg: -5, moving: false });
    await roles.meter.set({ centerHz: 1e9, spanHz: 1e6, points: 2, bandwidthHz: 1e3, powerDbm: 0 });
    const { timeS, data } = await roles.meter.measure();
    expect([timeS, ...new Float64Array(new Uint8Array(data).buffer)]).toEqual([1.5, 30, -5, 1000, 15]);
  });
});

describeWithPython('the USRP adapter, on a stand-in for uhd', () => {
  it('passes check, which neither tunes nor transmits', async () => {
    const { both, told } = usrp();
    const { devices } = await checkRig(rigFile({ ...RATE, devices: { radio: both } }));
    expect(devices[0]).toMatchObject({ ok: true, identity: { model: 'USRP X310', serial: '31ABCDE' } });
    expect([devices[0].conformance.length, breachesOf(devices[0]), told()]).toEqual([10, [], []]);
  });

  it('captures its own waveform from sample 0 on, coherently on both channels', async () => {
    const { both, told } = usrp();
    const { roles, close } = await reach(both, RATE);
    const [length, samples] = [700, 9000];
    expect(await roles.receiver.set(TUNING)).toEqual({ ...TUNING, gainDb: 10 });
    await roles.receiver.set(TUNING);
    await roles.transmitter.load(ramp(length));
    expect(await roles.transmitter.set(ON)).toEqual({ ...ON, powerDbm: -20 });
    const { timeS, data } = await roles.receiver.capture({ samples, alignSamples: length });
    await close();

    expect(Math.round(timeS * 1e5) % length).toBe(0);
    const values = new Float32Array(new Uint8Array(data).buffer);
    const backOff = 10 ** (-12 / 20);
    let worst = 0;
    for (let n = 0; n < samples; n++) {
      const [re, im] = [(backOff * ((n % length) + 1)) / length, -backOff];
      const found = [...values.subarray(2 * n, 2 * n + 2), ...values.subarray(2 * (samples + n)).subarray(0, 2)];
      worst = Math.max(worst, ...[re, im, -im, re].map((value, index) => Math.abs(value - found[index])));
    }
    expect(worst).toBeLessThan(1e-6);
    // -20 dBm = -60 dBm at full scale - 12 dB of back-off + 52 dB of gain.
    expect(told()).toEqual(['tune rx 0 timed', 'tune rx 1 timed', 'tune tx 0 timed', 'on at gain 52.0', 'off']);
  });

  it('refuses what UHD would silently change, and owns up to overflows and underflows', async () => {
    const { both } = usrp(',board=X310,overflow=1,underflow=1,calibrated=1', '--rx 0 1 --tx 0');
    const { receiver, transmitter } = (await reach(both, RATE)).roles;
    const refusal = async (promise) => (await failureOf(promise)).message;
    expect(await refusal(receiver.set({ ...TUNING, carrierHz: 28e9 }))).toContain('6000000000 Hz at the nearest');
    expect(await refusal(receiver.set({ ...TUNING, gainDb: 80 }))).toContain('its range is 0 to 76');
    await transmitter.load(ramp(8, 5));
    expect(await refusal(transmitter.set(ON))).toContain('raise --back-off-db by 2.0');
    await transmitter.load(ramp(4));
    expect(await refusal(transmitter.set({ ...ON, powerDbm: 5 }))).toContain('its range is -72 to 4');

    await receiver.set(TUNING);
    expect(await refusal(receiver.capture({ samples: 5000 }))).toContain('ERROR_CODE_OVERFLOW');
    expect((await receiver.capture({ samples: 5000 })).shape).toEqual([2, 5000]);
    await transmitter.set(ON);
    await vi.waitUntil(async () => !(await transmitter.read()).on, POLLING);
    expect(await transmitter.set(ON)).toEqual({ ...ON, powerDbm: -20 });
  });

  it('says what to do where a B210 is given two receive channels and one to transmit', async () => {
    const { both, printed } = usrp('');
    const { message } = await failureOf(reach(both, RATE));
    expect(message + printed()).toContain('give --rx and --tx equally many channels');
  });

  it("is refused where its rate is not the rig's", async () => {
    const { message } = await failureOf(reach(usrp().both, { sampleRateHz: 2e5 }));
    expect(message).toContain("samples at 100000 Hz, but the rig's sampleRateHz is 200000");
  });

  it.each(['falls silent', 'dies'])('switches off when its controller %s', async (fate) => {
    const { device, told } = usrp();
    const probe = await Probe.open(boardContact(routeTo(device.link), { timeoutMs: 20_000 }).contact);
    onTestFinished(() => probe.close());
    const session = await probe.openSession(fate === 'dies' ? 60_000 : 300);
    const { load, set, read } = transmitterCommands;
    const piece = { channel: 0, samples: 1, firstSample: 0, rest: new Uint8Array(8) };
    await probe.ask({ command: load.code, session, id: 1, payload: load.request.encode(piece) });
    await probe.ask({ command: set.code, session, id: 2, payload: set.request.encode(ON) });
    if (fate === 'dies') await probe.close();
    await vi.waitUntil(() => told().at(-1) === 'off', POLLING);
    if (fate !== 'dies') expect((await probe.ask({ command: read.code, session, id: 3 })).kind).toBe(Kind.noSession);
  });

  it('transmits to a simulated array in a mixed rig', async () => {
    const { device, told } = usrp('', '--tx 0 --full-scale-dbm -60');
    const experiment = { procedure: 'beam-sweep', settings: { snapshots: 16 }, trials: 2 };
    const mixed = await runExperiment({ rig: smallRig({ user: device, ...RATE }), experiment });
    const simulated = await runExperiment({ rig: smallRig(RATE), experiment });
    expect(mixed).toMatchObject({ status: 'done', source: 'mixed', runs: 2 });
    expect(mixed.capturesSha256).toBe(simulated.capturesSha256);
    expect(told()).toEqual(['tune tx 0 timed', 'on at gain 72.0', 'off', 'on at gain 72.0', 'off']);
  });
});
