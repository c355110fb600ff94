import { expect, it, onTestFinished, vi } from 'vitest';
import { NativeClient } from '../../drivers/native/client.js';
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

async function sweepOn(rig) {
  const calls = vi.spyOn(NativeClient.prototype, 'call');
  onTestFinished(() => calls.mockRestore());
  calls.mockClear();
  const experiment = { procedure: 'beam-sweep', settings: { snapshots: 8 }, trials: 1 };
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
