# Two equal waves from a user reach a 16 × 16 two-bit surface. Their Doppler shifts are 200 Hz apart.
name: beating-paths
carrierHz: 28e9
sampleRateHz: 50e6

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 2, tablePatterns: 64 }
  station:
    geometry: { kind: line, elements: 6, spacing: 4 }
    pose: { positionM: [0, 0, 0.5], facingM: [0, 0, 0] }
    receiver: { synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: ris-paths
  snrDb: -7.8 # 28 dB for each path, over the six antennas and the 600 samples that are used of a symbol
  paths:
    - { azimuthDeg: 18.3, elevationDeg: -9.8, dopplerHz: 100 }
    - { azimuthDeg: -25, elevationDeg: 6.3, dopplerHz: -100 }
