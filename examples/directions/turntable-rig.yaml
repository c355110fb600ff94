# A 4 × 4 panel with coupling and element errors, on a positioner that turns and tilts. The source is straight ahead.
name: turntable
carrierHz: 5.8e9
seed: 1

devices:
  array:
    geometry: { kind: planar, rows: 4, columns: 4, spacing: 0.5 }
    receiver: {}
    twin: { couplingDb: -15, gainErrorDb: 1, phaseErrorDeg: 10 }
  source:
    transmitter: {}
  table:
    positioner:
      carries: [array]
      azimuthDeg: [-90, 90]
      elevationDeg: [-75, 75]

scene:
  snrDb: 30
  paths: [{ angleDeg: 0 }]
