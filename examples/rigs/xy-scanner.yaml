# A probe on a GRBL gantry, 0.3 m in front of a 28 GHz surface that a horn lights from below.
# No device has a link, so all are simulated. Try: beamrig run examples/xy-scan.yaml
name: xy-scanner
carrierHz: 28e9

devices:
  ris:
    geometry: { kind: planar, rows: 24, columns: 24, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 2 }
  analyser:
    meter: { quantity: s21 }
    pose: { positionM: [0, 0, 0.3], azimuthDeg: 180 }
    source: { pose: { positionM: [0, -0.3, 0.4], facingM: [0, 0, 0] } }
  stage:
    driver: grbl
    # link: { kind: serial, path: /dev/ttyUSB0 }
    axes: { xM: X, yM: Y }
    zeroMm: { X: -100, Y: -100 }
    positioner: { xM: [-0.09, 0.09], yM: [-0.09, 0.09], speedMPerS: 0.008, settleS: 0.2, carries: analyser }

scene:
  kind: room
  noiseDbm: -100
  directBlocked: true
