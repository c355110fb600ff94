import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { NativeClient } from '../../drivers/native/client.js';
import { scratchFolder } from '../support/cli.js';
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

it.each([
  ['tcp', 1],
  ['serial', 3],
])('cuts 8,256 bytes of states only for a slow line: over %s', async (over, requests) => {
  const rig = rigWith({ chains: 4, gainBits: 0, sweepStates: 64 });
  rig.devices.array.geometry = line(64);
  const folder = scratchFolder({ 'rig.yaml': stringify(rig) });
  const writeRig = join(folder, 'served.yaml');
  const served = await serveTwin(join(folder, 'rig.yaml'), { over, writeRig });
  onTestFinished(() => served.close());
  const { captures } = await sweepOn(rig);
  expect(await sweepOn(parse(readFileSync(writeRig, 'utf8')))).toEqual({ captures, requests: [requests, 0] });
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
