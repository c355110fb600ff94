# Analog Devices' CN0566 Phaser with its ADALM-Pluto, listening to the kit's HB100 source: docs/hardware/phaser.md.
# As it stands, both are simulated. On air, give each its link; the twin and scene keys then do nothing.
name: phaser
carrierHz: 10.525e9
sampleRateHz: 30e6
seed: 1

devices:
  phaser:
    driver: phaser
    # link: { kind: tcp, host: phaser.local, port: 30431 }
    settleS: 0.001
    twin: { gainErrorDb: 0.2, phaseErrorDeg: 2, settlingTimeS: 2e-5 } # as good as a calibrated board
  pluto:
    driver: phaser-pluto
    # link: { kind: tcp, host: phaser.local, port: 50901 }
    receiver: { behind: phaser, gainDb: 20 }
    twin: { chainGainDb: [0, -0.2], chainPhaseDeg: [0, 3], linewidthHz: 500, dcOffsetDbfs: -55 }

scene:
  kind: multipath
  snrDb: 5
  beacon: { frequencyHz: 10.525e9, spreadHz: 10e6 }
  paths:
    - { angleDeg: 20 }
    - { angleDeg: -31, gainDb: -6, phaseDeg: 70 }
