# A station of 64 elements and a user of 16, each with one chain of 6-bit phase shifters and no flaws.
name: two-arrays
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  station:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    beamformer: { chains: 1, phaseBits: 6, sweepStates: 64 }
    receiver: { synchronized: false }
  user:
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    beamformer: { chains: 1, phaseBits: 6 }
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 3
  gainsDb: [0, -6, -10]
  fading: none
  snrDb: 0
