# Sixteen of the measured shifters, each driven from 0 to 22 V by a 6-bit converter. It is simulated.
name: measured-shifters
carrierHz: 5.8e9

devices:
  array:
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    beamformer: { phaseBits: 6 }
    receiver: { adcBits: 12, gainDb: -18, synchronized: true }
    codeTable: &measured { files: shifter/V*.s2p, control: [0, 22] }
    twin: { codeTable: *measured }
  source:
    transmitter: { powerDbm: 0 }

scene: { paths: 1, fading: none, snrDb: 20 }
