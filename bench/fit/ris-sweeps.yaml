# What is known of the bench of github.com/RISurfaces/Python_RIS before any fit. The antennas' angles are a guess.
name: ris-sweeps
carrierHz: 5.5e9

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.02, 0.013] }
    surface: { bits: 1 }
    pose: { positionM: [0, 0, 0] }
  analyser:
    meter: { quantity: s21 }
    pose: { positionM: [1.813, 0, 0.845] } # 2 m away, at azimuth 65°
    source:
      pose: { positionM: [1.813, 0, -0.845] } # at 115°
  table:
    positioner: { azimuthDeg: [-10, 190], elevationDeg: [-30, 30], carries: ris }

scene: { kind: room, directBlocked: true, noiseDbm: -150 }
