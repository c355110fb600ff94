import { expect, it } from 'vitest';
import { runExperiment } from '../support/experiments.js';

const rig = `
carrierHz: 28e9
sampleRateHz: 10e6
seed: 7
devices:
  array:
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    beamformer: { chains: 4, phaseBits: 4, gainBits: 3, gainStepDb: 1, settleS: 3e-7 }
    receiver: { adcBits: 14, gainDb: -16 }
    twin:
      gainErrorDb: 0.5
      phaseErrorDeg: 5
      deadElements: [3]
      couplingDb: -18
      couplingPhaseDeg: 40
      wiring: [1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 14]
      settlingTimeS: 4e-7
      carrierOffsetHz: 1200
      linewidthHz: 300
      iqGainDb: 0.4
      iqPhaseDeg: 2
      dcOffsetDbfs: -40
  user:
    transmitter: { powerDbm: 0 }
`;

const givenPaths = [
  { angleDeg: -20, departureDeg: 10 },
  { angleDeg: 35, elevationDeg: 10, gainDb: -3, phaseDeg: 70, delayS: 1.3e-7, dopplerHz: 900 },
];

// These hashes are a promise to users: a log made by one release can be made again by the next.
// If one changes, the twin's bytes have changed. Mend the twin, not the hash.
it.each([
  {
    name: 'drawn paths in fading blocks',
    changes: { scene: { paths: 3, blockSamples: 50 } },
    hash: '1ebe770fca3d0347ca830a86b1882b76a03fdd4e2e6a632bde8a0733c12325fe',
  },
  {
    name: 'given paths with delay and Doppler',
    changes: { scene: { paths: givenPaths } },
    hash: '2c352b3dbb544f10ecb925a7cb8a310911aceca77b91b3f5c4e0df35822f56e3',
  },
  {
    name: 'subarrays',
    changes: { devices: { array: { beamformer: { architecture: 'subarrays' } } } },
    hash: '8ca95900b8e5a993f64fd72f9944f820b60604fd766065e5aaae153d6e100674',
  },
])('keeps the bytes of a plain sweep with every impairment on: $name', async ({ changes, hash }) => {
  const experiment = {
    procedure: 'beam-sweep',
    settings: { snapshots: 37, codebook: 'oversampled' },
    sweep: { 'scene.snrDb': [0, 20] },
    trials: 2,
    seed: 11,
    ...changes,
  };
  expect((await runExperiment({ rig, experiment })).capturesSha256).toBe(hash);
});
