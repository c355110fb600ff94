# An array as it comes from the workshop: every element is off by 30° and 1 dB RMS. It is simulated.
name: uncalibrated-64
carrierHz: 5.8e9
seed: 1

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    beamformer: { phaseBits: 6 }
    receiver: { adcBits: 12, gainDb: -24, synchronized: true }
    calibration: array.calibration.yaml # "beamrig calibrate" writes it
    twin: { phaseErrorDeg: 30, gainErrorDb: 1 }
  source:
    transmitter: { powerDbm: 0 }
    limits: { powerDbm: 10, frequencyHz: [5.725e9, 5.875e9] }

scene:
  paths: [{ angleDeg: 20 }]
  snrDb: 20
