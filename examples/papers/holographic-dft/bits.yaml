# Beyond the paper: a hybrid array sweeps DFT beams through coarse phase shifters and converters.
# No estimator is given any truth. The gain leaves about 12 dB of headroom over the strongest beam.
name: holographic-bits
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { pastBlocks: 20, blocks: 10, heldOutPilots: 0, noiseSamples: 64 }
scene: { snrDb: 15 }
devices:
  array:
    geometry: { elements: 32 }
    beamformer: { chains: 8 }
    receiver: { gainDb: -22 }
sweep:
  devices.array.receiver.adcBits: [4, 6, 8, 10, 12]
  devices.array.beamformer.phaseBits: [2, 3, 4, 5, 6]
trials: 30
estimators:
  - { use: holographic, label: ls, method: ls }
  - { use: holographic, label: mmse, method: mmse }
  - { use: holographic, label: dft, method: dft }
  - { use: holographic, label: iso, method: iso }
  - { use: holographic, label: los, method: los, angleDeg: -30 }
metrics: [nmse]
keep: metrics
