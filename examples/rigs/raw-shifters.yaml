# Sixteen PE44820 phase shifters on an Arduino that takes one raw byte for each and answers nothing. Their sum goes to a
# logarithmic detector, and a stepper turns the array. All three are described here alone.
# No device has a link, so all are simulated. Try: beamrig run examples/array-pattern.yaml
name: raw-shifters
carrierHz: 2e9

devices:
  array:
    driver: declared
    # link: { kind: serial, path: /dev/ttyACM0, baudRate: 115200 }
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    rangeHz: [1.7e9, 2.2e9]
    beamformer: { phaseBits: 8, settleS: 0.005 } # nothing is acknowledged, so this covers the bytes' travel too
    protocol:
      model: PE44820 board
      sendEnd: ''
      startMs: 2000
      codes: { format: bytes }
      set: { send: '{codes}' }
  detector:
    driver: declared
    # link: { kind: tcp, host: 192.0.2.30, port: 23 }
    meter: { behind: array }
    pose: { positionM: [0, 0, 0] }
    protocol:
      model: log detector
      measure: { send: V?, reply: '{value:f4} V' }
      dbPerValue: -40
      zeroDb: 20
  stepper:
    driver: declared
    # link: { kind: serial, path: /dev/ttyACM1, baudRate: 9600 }
    positioner: { azimuthDeg: [-90, 90], speedDegPerS: 20, carries: array }
    protocol:
      model: stepper
      stepsPerDeg: 80
      move: { send: 'G{azimuth:d}', reply: OK }
      position: { send: P, reply: 'P{azimuth:d}' }
      stop: { send: S, reply: OK }
  generator:
    driver: scpi-generator
    # link: { kind: tcp, host: 192.0.2.12, port: 5025 }
    rangeHz: [9e3, 6e9]
    rangeDbm: [-120, 18]
    transmitter: { powerDbm: 10 }
    pose: { positionM: [0, 0, 20], facingM: [0, 0, 0] }

scene:
  kind: room
  noiseDbm: -80
