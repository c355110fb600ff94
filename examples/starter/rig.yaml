# The devices, how each is reached, and what the twin simulates in their place.
carrierHz: 5.8e9
sampleRateHz: 1e6

devices:
  array:
    # With no link, a device is simulated. For a real one, give one of these:
    # link: { kind: serial, path: /dev/ttyUSB0, baudRate: 115200 }
    # link: { kind: mqtt, url: 'mqtt://localhost:1883', topic: lab/array }
    geometry: { kind: line, elements: 16, spacing: 0.5 }
    beamformer: { chains: 2, phaseBits: 4 }
    receiver: { adcBits: 12, gainDb: -36, synchronized: true }
    twin: { gainErrorDb: 0.3, phaseErrorDeg: 3 }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  snrDb: 0
  paths:
    - { angleDeg: -20 }
    - { angleDeg: 35, gainDb: -3 }
