# A 16 × 16 two-bit surface serves a user who walks past it for 4.3 s. A wall blocks the direct path.
name: walking-user
carrierHz: 28e9

devices:
  source:
    transmitter: { powerDbm: 0 }
    pose: { positionM: [-1, 0, 1] }
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 2 }
  user:
    meter: { quantity: power, bandwidthHz: 1000 } # 1 ms a reading
    pose: { positionM: [-3, -0.5, 3] }
    twin: { motion: { waypointsM: [[3, -0.5, 3]], speedMPerS: 1.4 } }

scene:
  kind: room
  directBlocked: true
  noiseDbm: -75 # in 1 MHz, so −105 dBm in a reading
