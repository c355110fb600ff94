# A small surface that mirrors a distant source into a detector, whose driver is a plugin.
plugins: detector.mjs
carrierHz: 3.5e9

devices:
  ris:
    geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 1 }
  source:
    transmitter: { powerDbm: 20 }
    pose: { positionM: [-2, 0, 6], facingM: [0, 0, 0] }
  detector:
    driver: detector
    # link: { kind: serial, path: /dev/ttyACM0 }
    slopeMvPerDb: -25
    interceptDbm: 20
    pose: { positionM: [2, 0, 6], facingM: [0, 0, 0] }

scene: { kind: room, noiseDbm: -120, directLossDb: 90 }
