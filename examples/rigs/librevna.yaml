# An Open Source RIS between the antennas of a LibreVNA.
# No device has a link, so all are simulated. Try: beamrig run examples/ris-search.yaml --rig THIS_FILE
name: librevna
carrierHz: 5.53e9

devices:
  ris:
    driver: open-source-ris
    # link: { kind: serial, path: /dev/ttyUSB0 }
    pose: { positionM: [0, 0, 0] }
  analyser:
    driver: scpi-network-analyser
    # link: { kind: tcp, host: localhost, port: 19542 }
    dialect: librevna
    rangeHz: [100e3, 6e9]
    rangeDbm: [-40, 0]
    source: { pose: { positionM: [-1, 0, 2], facingM: [0, 0, 0] } }
    pose: { positionM: [2, 0, 2], facingM: [0, 0, 0] }

scene:
  kind: room
  noiseDbm: -85
  directLossDb: 30
