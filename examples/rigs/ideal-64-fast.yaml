# The array of ideal-64.yaml, for many trials: it takes each sweep as a table, and draws its noise at the chains.
name: ideal-64-fast
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    beamformer: { chains: 4, sweepStates: 256 }
    receiver: { synchronized: true }
    twin: { noiseAt: chains }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 4
  rangeDeg: [-60, 60]
  snrDb: -10
