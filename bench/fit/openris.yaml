# The chamber of github.com/jimrains/OpenRIS. Its angles count from the tile's edge, so 90° is broadside.
# The receiver starts at 0°, and the positioner carries it round the tile.
name: openris
carrierHz: 3.58e9

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.03, 0.03] }
    surface: { bits: 1 }
    pose: { positionM: [0, 0, 0] }
  analyser:
    meter: { quantity: s21 }
    pose: { positionM: [-8.3, 0, 0] }
    source:
      pose: { positionM: [4.15, 0, 7.188] } # 8.3 m away, at 120°
  arm:
    positioner: { azimuthDeg: [-10, 190], carries: analyser }

scene: { kind: room, directBlocked: true, noiseDbm: -150 }
