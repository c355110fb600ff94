# Fig. 2: NMSE over the cell against the angular spread, with the covariance known.
name: holographic-spread
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { pastBlocks: 0, blocks: 20, heldOutPilots: 0 }
scene: # 20 dBm, a gain of −148.1 dB at 1 km and −87 dBm of noise
  snrDb: -41.1
  cell: { positions: 19 }
sweep:
  scene.spreadDeg: [1, 5, 10, 15, 20]
trials: 57 # three at each position
estimators:
  - { use: holographic, label: ls, method: ls }
  - { use: holographic, label: mmse, method: mmse, data: known }
  - { use: holographic, label: dft, method: dft, data: known }
  - { use: holographic, label: iso, method: iso, data: known }
  - { use: holographic, label: los, method: los, data: known }
metrics: [nmse, errorOverExact]
keep: metrics
