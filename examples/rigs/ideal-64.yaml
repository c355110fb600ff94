# The array of Xu et al.: 64 elements, four RF chains, and no flaws. Its samples are floating point.
name: ideal-64
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    beamformer: { chains: 4 }
    receiver: { synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 4
  rangeDeg: [-60, 60]
  snrDb: -10
