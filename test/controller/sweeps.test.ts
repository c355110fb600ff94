import { expect, it, onTestFinished, vi } from 'vitest';
import { range } from '../../core/arrays.js';
import { NativeClient } from '../../drivers/native/client.js';
import { RequestBudget } from '../../drivers/native/request-budget.js';
import { runExperiment } from '../support/experiments.js';
import { line, openTwinRig } from '../twin/twin-rig.js';

const rigWith = (beamformer, receiver = {}) => ({
  carrierHz: 28e9,
  sampleRateHz: 10e6,
  devices: {
    array: {
      geometry: line(16),
      beamformer: { chains: 2, phaseBits: 4, gainBits: 2, settleS: 3e-7, ...beamformer },
      receiver: { adcBits: 14, gainDb: -20, ...receiver },
      twin: { settlingTimeS: 4e-7, linewidthHz: 300, stepJitterS: 1e-6 },
    },
    user: { transmitter: {} },
  },
});

async function sweepOn(rig, experiment = { procedure: 'beam-sweep', settings: { snapshots: 8 }, trials: 1 }) {
  const calls = vi.spyOn(NativeClient.prototype, 'call');
  onTestFinished(() => calls.mockRestore());
  calls.mockClear();
  const campaign = await runExperiment({ rig, experiment });
  const names = calls.mock.calls.map(([{ name }]) => name);
  return {
    captures: campaign.readCaptures().map(({ samples, state, time_s }) => ({ samples, state, time_s })),
    requests: ['sweep', 'capture'].map((name) => names.filter((each) => each === name).length),
  };
}

it('logs the samples, times and states of stepping, in as few requests as the device allows', async () => {
  const stepped = await sweepOn(rigWith({}));
  expect(stepped.requests).toEqual([0, 8]);
  expect(await sweepOn(rigWith({ sweepStates: 64 }))).toEqual({ captures: stepped.captures, requests: [1, 0] });
  expect(await sweepOn(rigWith({ sweepStates: 3 }))).toEqual({ captures: stepped.captures, requests: [3, 0] });
});

it('sends a long sweep in pieces at first, and whole once the link has carried four of them', async () => {
  const { rigDevices } = await openTwinRig(rigWith({ chains: 16, gainBits: 0, sweepStates: 16 }));
  const states = range(16).map((code) => ({ phaseCodes: Array(256).fill(code), gainCodes: [] })); // 8,256 bytes
  const calls = vi.spyOn(NativeClient.prototype, 'call');
  onTestFinished(() => calls.mockRestore());
  const requests = [];
  for (let sweep = 0; sweep < 6; sweep++) {
    calls.mockClear();
    await rigDevices.sweep('array', { states, samples: 1, alignSamples: 1, settleSamples: 0 });
    requests.push(calls.mock.calls.length);
  }
  expect([requests[0], ...requests.slice(4)]).toEqual([3, 1, 1]);
});

it('does not count what a sweep carried before a frame of it was lost', async () => {
  const { rigDevices } = await openTwinRig(rigWith({ chains: 16, gainBits: 0, sweepStates: 70 }));
  const states = range(70).map((code) => ({ phaseCodes: Array(256).fill(code % 16), gainCodes: [] }));
  const { call } = NativeClient.prototype;
  const lengths = [];
  const calls = vi.spyOn(NativeClient.prototype, 'call').mockImplementation(function (command, request, busyMs) {
    if (command.name === 'sweep' && lengths.push(request.states.length) === 10) this.sweepBudget.noteLoss();
    return call.call(this, command, request, busyMs);
  });
  onTestFinished(() => calls.mockRestore());
  for (let sweep = 0; sweep < 2; sweep++)
    await rigDevices.sweep('array', { states, samples: 1, alignSamples: 1, settleSamples: 0 });
  expect(lengths.slice(0, 11)).toEqual(Array(11).fill(7)); // of 516 bytes each, in 4096
});

it.each([
  ['a quarter of what was carried', [100_000, 1], {}, 25_000],
  ['256 KiB', [1e7, 1], {}, 256 * 1024],
  ['what an eighth of the time limit carries', [100_000, 2500], {}, 10_000],
  ['what an eighth of a shorter watchdog carries', [100_000, 2500], { watchdogMs: 1000 }, 5000],
  ['4096 bytes at 115,200 baud', [115_200, 10_000], {}, 4096],
])('limits a request to %s', (_, [bytes, elapsedMs], limits, expected) => {
  const budget = new RequestBudget({ timeoutMs: 2000, watchdogMs: 5000, ...limits });
  budget.noteCarried(bytes);
  budget.noteSpeed(8, bytes, elapsedMs);
  expect(budget.bytesFor(8)).toBe(expected);
});

it('starts with short requests again for captures of another length, and after a lost frame', () => {
  const budget = new RequestBudget({ timeoutMs: 2000, watchdogMs: 5000 });
  budget.noteCarried(100_000);
  budget.noteSpeed(8, 100_000, 1);
  expect(budget.bytesFor(8192)).toBe(4096);
  budget.noteLoss();
  expect(budget.bytesFor(8)).toBe(4096);
  budget.noteCarried(20_000);
  expect(budget.bytesFor(8)).toBe(5000);
});

it('sweeps between the steps that set something else', async () => {
  const rig = rigWith({ chains: 1, sweepStates: 64 });
  rig.devices.user = { geometry: line(3), beamformer: { chains: 1 }, transmitter: {} };
  const experiment = { procedure: 'beam-training', settings: { method: 'exhaustive' }, trials: 1 };
  // The first of each 16 pairs turns the sending end too, and so does the last measurement.
  expect((await sweepOn(rig, experiment)).requests).toEqual([3, 3 + 1]);
});

it('steps a receiver whose first captures are stale', async () => {
  expect((await sweepOn(rigWith({ sweepStates: 64 }, { staleCaptures: 1 }))).requests).toEqual([0, 16]);
});

it('knows the beam at which a refused sweep stopped', async () => {
  const { rigDevices } = await openTwinRig(rigWith({ sweepStates: 4 }));
  const states = [5, 16].map((code) => ({ phaseCodes: Array(32).fill(code), gainCodes: Array(32).fill(0) }));
  const sweep = rigDevices.sweep('array', { states, samples: 1, alignSamples: 1, settleSamples: 0 });
  await expect(sweep).rejects.toMatchObject({ code: 'DEVICE_REFUSED' });
  expect(rigDevices.state.array.beamformer).toEqual(states[0]);
});

it('refuses sweepStates on an array with no receiver', async () => {
  const devices = { array: { geometry: line(4), beamformer: { sweepStates: 4 } } };
  await expect(openTwinRig({ carrierHz: 28e9, devices })).rejects.toThrow(/sweepStates.*own receiver/s);
});
