# Fig. 4: NMSE of the DFT estimator over the cell, when it learns from past blocks.
name: holographic-learning
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { blocks: 1, heldOutPilots: 0 }
scene: # 20 dBm, a gain of −148.1 dB at 1 km and −87 dBm of noise
  snrDb: -41.1
  cell: { positions: 19 }
sweep:
  devices.array.geometry.elements: [16, 64, 256]
  settings.pastBlocks: [20, 50, 100]
trials: 38 # two at each position
estimators:
  - { use: holographic, label: dft, method: dft, clip: false }
  - { use: holographic, label: dft-clipped, method: dft }
metrics: [exactNmse]
keep: metrics
