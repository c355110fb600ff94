# One ADALM-Pluto that sends and receives, on two horns that face an Open Source RIS: docs/hardware/pluto.md.
# As it stands, both are simulated. On air, give each its link; the twin and scene keys then do nothing.
name: pluto-ris
carrierHz: 5.53e9
sampleRateHz: 20e6
seed: 1

devices:
  ris:
    driver: open-source-ris
    # link: { kind: serial, path: /dev/ttyUSB0 }
    pose: { positionM: [0, 0, 0] }
    surface: { settleS: 0.001 }
    twin: { patternExponent: 1, phaseErrorDeg: 5 }
  pluto:
    driver: pluto
    # link: { kind: tcp, host: 192.168.2.1, port: 30431 }
    rangeHz: [70e6, 6e9] # in its AD9364 mode; as delivered it stops at 3.8 GHz
    transmitter: { powerDbm: -5 }
    source: # the horn on TX
      pose: { positionM: [1.2, -0.2, 1.6], facingM: [0, 0, 0] }
      twin: { patternExponent: 10 }
    receiver: { gainDb: 30 }
    pose: { positionM: [-0.2, 0.1, 1.5], facingM: [0, 0, 0] } # the horn on RX
    twin: { patternExponent: 10, surveyErrorM: 0.02, leakageDb: -55, startSpreadS: 1, dcOffsetDbfs: -60 }

scene:
  kind: room
  noiseDbm: -90
  clutter: { points: 10, rcsDbsm: -25, cornersM: [[-4, -1.2, -1], [4, 1.5, 4]] }
