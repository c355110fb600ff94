# A line of 64 elements hears a user who crosses at 10 m/s. The direct path is blocked for 0.2 s, and a reflection is left.
name: crossing-user
carrierHz: 28e9
sampleRateHz: 10e3 # so that one sample is a reading of 0.1 ms

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    beamformer: { chains: 4, phaseBits: 6 }
    receiver: {}
    fullScaleDbm: 0
    pose: { positionM: [0, 0, 0] }
  user:
    transmitter: { powerDbm: 0 }
    pose: { positionM: [-10, 0, 10] }
    twin: { motion: { waypointsM: [[10, 0, 10]], speedMPerS: 10 } }

scene:
  kind: room
  noiseDbm: -86.4 # an SNR of 5 dB at one element, from 10 m
  scatterers: [{ positionM: [-12, 0, 6], belowDirectDb: 10 }]
  blockages: [{ between: [user, array], startS: 0.9, endS: 1.1, lossDb: 30 }]
