import { runExperiment } from './experiments.js';

/** A band so wide that 16 elements squint plainly. One element radiates 0 dBm, and the ruler has 7 marks. */
export const DOWNLINK = `
carrierHz: 10e9
sampleRateHz: 2e9
devices:
  array:
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    beamformer: { chains: 2, phaseBits: 4, tableStates: 32 }
    transmitter: { powerDbm: 12.0412 }
  user:
    receiver: { synchronized: true }
scene:
  kind: ofdm
  snrDb: 60
  paths:
    - { angleDeg: -20, delaySamples: 1.5 }
    - { angleDeg: 10, delaySamples: 4.25, gainDb: -3 }
`;

/** Runs ruler-training on that rig, with `set` for what differs. */
export const runDownlink = (set = {}, experiment = {}) =>
  runExperiment({ rig: DOWNLINK, experiment: { procedure: 'ruler-training', ...experiment }, set });
