# A 16 × 16 two-bit surface between an analyser's antennas, as its data sheet and a tape measure describe it.
name: ris-nominal
carrierHz: 5.5e9

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.02, 0.013] }
    surface: { bits: 2 }
    pose: { positionM: [0, 0, 0] }
  analyser:
    meter: { quantity: s21 }
    pose: { positionM: [1, 0, 1.7] }
    source:
      pose: { positionM: [-0.5, 0, 1.9] }

scene: { kind: room, directLossDb: 30 }
