# An antenna on a turntable, measured with a NanoVNA.
# No device has a link, so all are simulated. Try: beamrig run examples/antenna-pattern.yaml
name: nanovna
carrierHz: 868e6

devices:
  analyser:
    driver: nanovna
    # link: { kind: serial, path: /dev/ttyACM0 }
    meter: { spanHz: 20e6, points: 21, bandwidthHz: 100 }
    source: { pose: { positionM: [0, 0, 3], facingM: [0, 0, 0] } }
    pose: { positionM: [0, 0, 0] }
    twin: { patternExponent: 2 }
  turntable:
    driver: rotctld
    # link: { kind: tcp, host: localhost, port: 4533 }
    positioner: { azimuthDeg: [-90, 90], carries: analyser }

scene:
  kind: room
  noiseDbm: -70
