# One path, four symbols and no direct link: the paper's figure 3.
name: ris-example1
rig: ../../rigs/ris-paper.yaml
procedure: ris-training
settings: { symbols: 4, directLink: none, efficiency: 0.5, heldOutPatterns: 0 }
scene:
  paths:
    - { delaySamples: 0.5, dopplerHz: 150, azimuthDeg: 0, elevationDeg: 30 }
sweep:
  scene.snrDb: [-20, -14, -2, 10]
trials: 200
seed: 1
keep: metrics
estimators: [zc-ml]
metrics: [foundRate, delayRmseSamples, dopplerRmseHz, azimuthRmseDeg, elevationRmseDeg, surfaceRmse]
