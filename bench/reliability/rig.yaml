# Two chains of 12 bits, so that 128 samples are a capture of 1 KB.
carrierHz: 5.8e9
devices:
  array:
    geometry: { kind: line, elements: 4, spacing: 0.5 }
    beamformer: { chains: 2, phaseBits: 4 }
    receiver: { adcBits: 12, gainDb: -30 }
    twin: { phaseErrorDeg: 5, linewidthHz: 10, settlingTimeS: 1e-6 }
  user:
    transmitter: {}
scene: { paths: 2 }
