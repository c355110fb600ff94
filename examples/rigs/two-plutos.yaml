# Two ADALM-Plutos three metres apart, which share nothing: docs/hardware/pluto.md.
# As it stands, both are simulated. On air, give each its link; the twin and scene keys then do nothing.
name: two-plutos
carrierHz: 2.45e9
sampleRateHz: 4e6
seed: 1

devices:
  sender:
    driver: pluto
    # link: { kind: tcp, host: 192.168.2.1, port: 30431 }
    transmitter: { powerDbm: -10 }
    pose: { positionM: [0, 0, 0] }
  listener:
    driver: pluto
    # link: { kind: tcp, host: 192.168.3.1, port: 30431 }
    receiver: { gainDb: 40 }
    pose: { positionM: [0, 0, 3], facingM: [0, 0, 0] }
    twin: { clockErrorPpm: 5, startSpreadS: 1, dcOffsetDbfs: -60 }

scene:
  kind: room
  noiseDbm: -85
