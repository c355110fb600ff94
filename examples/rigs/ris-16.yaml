# A 16 × 16 two-bit surface, two antennas in its near field, and a moving user whose direct path is blocked.
# All share one clock. No device has a link, so all are simulated.
name: ris-16
carrierHz: 28e9
sampleRateHz: 20e6
seed: 1

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 2, absorbing: true, settleS: 1e-6, tablePatterns: 64 }
    twin: { efficiency: 0.5, settlingTimeS: 1e-7, stuckShare: 0.01 }
  station:
    geometry: { kind: line, elements: 2, spacing: 4 }
    pose: { positionM: [0, 0, 0.5], facingM: [0, 0, 0] }
    receiver: { adcBits: 12, gainDb: -36, synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: ris-paths
  paths: 3
  maxDelaySamples: 8
  maxDopplerHz: 200
  snrDb: 0
