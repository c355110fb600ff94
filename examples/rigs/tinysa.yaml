# An antenna on a turntable, with a tinySA Ultra behind it and a signal generator across the room.
# No device has a link, so all are simulated. Try: beamrig run examples/antenna-pattern.yaml --rig THIS_FILE
name: tinysa
carrierHz: 433.92e6

devices:
  analyser:
    driver: tinysa
    # link: { kind: serial, path: /dev/ttyACM0 }
    model: ultra
    meter: { spanHz: 500e3, bandwidthHz: 30e3 }
    pose: { positionM: [0, 0, 0] }
    twin: { patternExponent: 2 }
  generator:
    driver: scpi-generator
    # link: { kind: tcp, host: 192.0.2.12, port: 5025 }
    rangeHz: [9e3, 6e9]
    rangeDbm: [-120, 18]
    transmitter: { powerDbm: -10 }
    pose: { positionM: [0, 0, 3], facingM: [0, 0, 0] }
  turntable:
    driver: rotctld
    # link: { kind: tcp, host: localhost, port: 4533 }
    positioner: { azimuthDeg: [-90, 90], carries: analyser }

scene:
  kind: room
  noiseDbm: -90
