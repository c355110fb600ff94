/** A small surface with a short pilot, so that a campaign takes a moment. */
import { runExperiment } from './experiments.js';

export const PILOT = { zcLength: 256, cyclicPrefixSamples: 16, windowSamples: 128 };

export const PATH = { delaySamples: 2.4, dopplerHz: 900, azimuthDeg: 25, elevationDeg: -15, gain: 0.8, phaseDeg: 90 };

export const RIG = {
  carrierHz: 28e9,
  sampleRateHz: 10e6,
  devices: {
    ris: {
      geometry: { kind: 'planar', rows: 6, columns: 8, spacing: [0.5, 0.4] },
      pose: { positionM: [0, 0, 0] },
      surface: { bits: 2, absorbing: true },
    },
    station: { pose: { positionM: [0.5, 0.25, 2] }, receiver: { synchronized: true } },
    user: { transmitter: { powerDbm: 0 } },
  },
  scene: { kind: 'ris-paths', snrDb: 20, paths: [PATH] },
};

/** Changes to the rig go under the experiment's `scene` and `devices`; `moreDevices` join or replace the rig's. */
export function runRis({ settings, moreDevices, files, ...experiment } = {}) {
  return runExperiment({
    rig: { ...RIG, devices: { ...RIG.devices, ...moreDevices } },
    experiment: { name: 'ris', procedure: 'ris-training', seed: 1, settings: { ...PILOT, ...settings }, ...experiment },
    files,
  });
}
