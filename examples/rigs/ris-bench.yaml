# What a lab really has: a 16 × 16 one-bit surface with unequal states, stepped from a PC; one receive antenna, placed
# with a tape measure; two radios on their own crystals; and a still room in which the direct path is the strongest.
# The station is well off the user's mirror direction, so a uniform pattern does little.
name: ris-bench
carrierHz: 5.5e9
sampleRateHz: 20e6
seed: 1

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface:
      bits: 1
      states: [{ gainDb: -1, phaseDeg: 0 }, { gainDb: -4, phaseDeg: 155 }]
      settleS: 1e-4
    twin: { patternExponent: 1, settlingTimeS: 2e-5, stepTimeS: 2e-3, stepJitterS: 1e-3, stuckShare: 0.01 }
  station:
    pose: { positionM: [-0.2, 0.1, 1.7], facingM: [0, 0, 0] }
    receiver: { adcBits: 12, gainDb: 40 }
    # For the searches that need only power. A reading takes as long as a capture of the training.
    meter: { bandwidthHz: 4000 }
    twin: { clockErrorPpm: 2, startSpreadS: 1, linewidthHz: 0.2, surveyErrorM: 0.02, dcOffsetDbfs: -60 }
  user:
    pose: { positionM: [3, -0.3, 3], facingM: [0, 0, 0] }
    transmitter: { powerDbm: 0 }

scene:
  kind: room
  noiseDbm: -80
  directLossDb: 15
  clutter: { points: 10, rcsDbsm: -20, cornersM: [[-4, -1.2, 0], [4, 1.5, 6]] }
