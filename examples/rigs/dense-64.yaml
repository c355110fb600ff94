# An ideal digital line at a quarter wavelength, and a user in a cloud of scatterers: the holographic paper's setting.
name: dense-64
carrierHz: 3e9
sampleRateHz: 100e6

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.25 }
    receiver: { synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: local-scattering
  angleDeg: -30
  spreadDeg: 10
  snrDb: 0 # of one symbol, so 10 dB after a pilot of ten
