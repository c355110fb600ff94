# A station of 8 × 8 elements and a user of 4 × 4, each with one chain of 6-bit phase shifters and no flaws.
name: two-panels
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  station:
    geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.5 }
    beamformer: { chains: 1, phaseBits: 6, sweepStates: 64 }
    receiver: { synchronized: false }
  user:
    geometry: { kind: planar, rows: 4, columns: 4, spacing: 0.5 }
    beamformer: { chains: 1, phaseBits: 6 }
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 3
  gainsDb: [0, -6, -10]
  elevationRangeDeg: [-30, 30]
  fading: none
  snrDb: 0
