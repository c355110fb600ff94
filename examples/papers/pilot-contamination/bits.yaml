# Beyond the paper: a hybrid array sweeps DFT beams through coarse phase shifters and converters, among weak neighbours.
# The gain leaves 18 dB of headroom over the ten users' mean power.
name: contamination-bits
rig: ../../rigs/seven-cells.yaml
procedure: pilot-contamination
settings: { ownPowerBlocks: 0, heldOutPilots: 0, noiseSamples: 64 }
scene: { crossPower: 0.001 }
devices:
  array:
    geometry: { elements: 32 }
    beamformer: { chains: 8 }
    receiver: { gainDb: -28 }
sweep:
  devices.array.receiver.adcBits: [4, 6, 8, 10, 12]
  devices.array.beamformer.phaseBits: [2, 3, 4, 5, 6]
trials: 10
estimators:
  - pilot-ls
  - { use: pilot-mmse, data: known }
  - { use: pilot-blind, data: known }
  - { use: pilot-blind, label: clamped, clamp: true, data: known }
metrics: [mse]
keep: metrics
