# One board sets the array, turns it and reads its detector, and prints no banner. A restart during a reading
# therefore changes what is read.
carrierHz: 2e9
devices:
  board:
    driver: declared
    geometry: { kind: line, elements: 4, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    beamformer: { phaseBits: 6 }
    meter: { behind: board }
    positioner: { azimuthDeg: [-90, 90], carries: board }
    protocol:
      set: { send: 'SET {codes}', reply: OK }
      read: { send: GET, reply: 'CODES {codes}' }
      measure: { send: V?, reply: '{value:f4} dBm' }
      move: { send: 'G{azimuth:d}', reply: OK }
      position: { send: P, reply: 'P{azimuth:d}' }
  source:
    transmitter: {}
    pose: { positionM: [0, 0, 20], facingM: [0, 0, 0] }
scene:
  kind: room
