# The base station of González-Coma et al.: 200 elements behind two RF chains, no flaws, and a user with one antenna.
name: downlink-200
carrierHz: 60e9
sampleRateHz: 1.76e9

devices:
  array:
    geometry: { kind: line, elements: 200, spacing: 0.5 }
    beamformer: { chains: 2, phaseBits: 6, tableStates: 256 }
    # Each chain is split 200 ways, so this puts 0 dBm on the one element that sends.
    transmitter: { powerDbm: 23.0103 }
  user:
    receiver: { synchronized: true }

scene:
  kind: ofdm
  paths: 15
  grid: 400
  taps: 8
  snrDb: 10
