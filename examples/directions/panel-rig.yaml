# An ideal digital 8 × 8 panel, and two users who each reach it by one path at 0 dB.
name: panel
carrierHz: 28e9

devices:
  array:
    geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.5 }
    receiver: {}
  first:
    transmitter: {}
  second:
    transmitter: {}

scene:
  snrDb: 0
  paths:
    - { from: first, angleDeg: -20.3, elevationDeg: 10.4 }
    - { from: second, angleDeg: 25.6, elevationDeg: 35.2 }
