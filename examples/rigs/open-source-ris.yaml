# An Open Source RIS on a turntable, lit by a horn that turns with it. A network analyser reads S21 to a second horn.
# No device has a link, so all are simulated. To go on air, give each the link in its comment.
name: open-source-ris
carrierHz: 5.53e9
seed: 1

devices:
  ris:
    driver: open-source-ris
    # link: { kind: serial, path: /dev/ttyUSB0 }
    pose: { positionM: [0, 0, 0] }
    surface: { settleS: 0.001 }
    twin: { patternExponent: 1, phaseErrorDeg: 5 }
  analyser:
    driver: scpi-network-analyser
    # link: { kind: tcp, host: 192.0.2.10, port: 5025 }
    dialect: rohde-schwarz
    rangeHz: [9e3, 8.5e9]
    rangeDbm: [-55, 10]
    meter: { spanHz: 200e6, points: 21, bandwidthHz: 1000, powerDbm: 0 }
    source:
      pose: { positionM: [0, -0.5, 1], facingM: [0, 0, 0] }
      twin: { patternExponent: 10 }
    pose: { positionM: [0, 0, 4], facingM: [0, 0, 0] }
    twin: { patternExponent: 10 }
  turntable:
    driver: rotctld
    # link: { kind: tcp, host: localhost, port: 4533 }
    positioner: { azimuthDeg: [-90, 90], settleS: 0.5, carries: [ris, analyser.source] }
    twin: { backlashDeg: 0.3 }

scene:
  kind: room
  noiseDbm: -85
  directLossDb: 30
