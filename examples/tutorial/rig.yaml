# A home-made one-bit surface on a turntable, between the two horns of a network analyser. See docs/tutorial.md.
# A device without a link is simulated.
carrierHz: 5.5e9

devices:
  ris: # an Arduino with examples/firmware, so it needs no driver
    # link: { kind: serial, path: /dev/ttyACM0 }
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: 0.027 }
    pose: { positionM: [0, 0, 0] }
    surface:
      bits: 1
      states: [{ gainDb: -1, phaseDeg: 0 }, { gainDb: -3, phaseDeg: 165 }] # what codes 0 and 1 reflect
      settleS: 0.001
    twin: { phaseErrorDeg: 10, stuckShare: 0.02 }
  analyser:
    driver: scpi-network-analyser
    dialect: keysight
    # link: { kind: tcp, host: 192.0.2.10, port: 5025 }
    rangeHz: [10e6, 8.5e9]
    rangeDbm: [-30, 10]
    meter: { spanHz: 100e6, points: 5, powerDbm: 0 }
    source: { pose: { positionM: [0, -0.3, 0.8], facingM: [0, 0, 0] } } # the horn on port 1
    pose: { positionM: [0, 0, 4], facingM: [0, 0, 0] } # the horn on port 2
  table:
    driver: rotctld
    # link: { kind: tcp, host: localhost, port: 4533 }
    positioner: { azimuthDeg: [-90, 90], toleranceDeg: 0.5, carries: [ris, analyser.source] }

scene: { kind: room, noiseDbm: -90, directLossDb: 40 }
