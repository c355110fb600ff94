# A home-made 8 × 8 surface on an Arduino, described here alone, between a signal generator and a spectrum analyser.
# No device has a link, so all are simulated. Try: beamrig run examples/ris-search.yaml --rig THIS_FILE
name: arduino-ris
carrierHz: 3.5e9

devices:
  ris:
    driver: declared
    # link: { kind: serial, path: /dev/ttyACM0, baudRate: 115200 }
    geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 1, settleS: 0.001 }
    protocol:
      model: Arduino RIS
      replyEnd: "\r\n"
      banner: RIS ready
      error: ERR{*}
      identify: { send: ID?, reply: 'RIS8x8 {serial}' }
      codes: { format: hex }
      set: { send: 'SET {codes}', reply: OK }
      read: { send: GET, reply: 'PATTERN {codes}' }
  generator:
    driver: scpi-generator
    # link: { kind: tcp, host: 192.0.2.12, port: 5025 }
    rangeHz: [9e3, 6e9]
    rangeDbm: [-120, 18]
    transmitter: { powerDbm: 0 }
    pose: { positionM: [-1, 0, 2], facingM: [0, 0, 0] }
  analyser:
    driver: scpi-spectrum-analyser
    # link: TCPIP::192.0.2.13::INSTR
    rangeHz: [9e3, 7e9]
    meter: { spanHz: 100e3, bandwidthHz: 10e3 }
    pose: { positionM: [2, 0, 2], facingM: [0, 0, 0] }

scene:
  kind: room
  noiseDbm: -85
  directLossDb: 30
