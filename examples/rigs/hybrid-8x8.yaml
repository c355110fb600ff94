# An 8 × 8 millimetre-wave array with four RF chains and the flaws of a calibrated real one, and a user.
# No device has a link, so all are simulated.
name: hybrid-8x8
carrierHz: 28e9
sampleRateHz: 10e6
seed: 1

devices:
  array:
    geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.5 }
    beamformer: { chains: 4, architecture: full, phaseBits: 6, gainBits: 5, gainStepDb: 0.5, settleS: 2e-6 }
    receiver: { adcBits: 12, gainDb: -42, synchronized: true }
    twin:
      gainErrorDb: 0.3
      phaseErrorDeg: 3
      couplingDb: -30
      settlingTimeS: 2e-7
      linewidthHz: 0.5
      iqGainDb: 0.1
      iqPhaseDeg: 0.5
      dcOffsetDbfs: -70
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 3
  rangeDeg: [-60, 60]
  elevationRangeDeg: [-30, 30]
  snrDb: -10
