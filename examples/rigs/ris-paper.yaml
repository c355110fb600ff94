# The ideal rig of Zhou, Yang, Zhang and Jiang: a 32 × 32 two-bit surface, and six antennas in its near field.
# Each experiment brings its own paths.
name: ris-paper
carrierHz: 28e9
sampleRateHz: 50e6

devices:
  ris:
    geometry: { kind: planar, rows: 32, columns: 32, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 2, absorbing: true, tablePatterns: 64 }
    twin: { efficiency: 0.5 }
  station:
    geometry: { kind: line, elements: 6, spacing: 4 }
    pose: { positionM: [0, 0, 1], facingM: [0, 0, 0] }
    receiver: { synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: ris-paths
  snrDb: 0
