# How many symbols four paths need: the paper's figure 6.
name: ris-example4
rig: ../../rigs/ris-paper.yaml
procedure: ris-training
settings: { directLink: none, efficiency: 0.5, heldOutPatterns: 0 }
scene:
  paths:
    - { delaySamples: 0.5, dopplerHz: 15000, azimuthDeg: -50, elevationDeg: 60, gain: 0.85 }
    - { delaySamples: 1.1, dopplerHz: -500, azimuthDeg: -25, elevationDeg: 40, gain: 0.8 }
    - { delaySamples: 1.8, dopplerHz: 50, azimuthDeg: 60, elevationDeg: 30, gain: 0.7 }
    - { delaySamples: 2.6, dopplerHz: 5000, azimuthDeg: 10, elevationDeg: 45, gain: 0.6 }
sweep:
  settings.symbols: [2, 3, 4, 5, 6, 8, 10]
trials: 60
seed: 1
keep: metrics
estimators:
  - { use: zc-sage, paths: 4 }
  - { use: zc-sage, label: paper, paths: 4, refine: sage, angleOversampling: 1 }
metrics: [foundRate, { use: surfaceNmse, statistics: [median, mean] }]
