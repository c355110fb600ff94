# The second example with two direct paths, after four symbols with the surface off: the paper's figure 5.
name: ris-example3
rig: ../../rigs/ris-paper.yaml
procedure: ris-training
settings: { symbols: 6, directLink: ris-off, offSymbols: 4, efficiency: 0.5, heldOutPatterns: 0, scoreAfterSymbols: [10, 40] }
scene:
  paths:
    - { delaySamples: 0.5, dopplerHz: 15000, azimuthDeg: -50, elevationDeg: 60, gain: 0.85 }
    - { delaySamples: 1.1, dopplerHz: -500, azimuthDeg: -25, elevationDeg: 40, gain: 0.8 }
    - { delaySamples: 1.8, dopplerHz: 50, azimuthDeg: 60, elevationDeg: 30, gain: 0.7 }
    - { delaySamples: 2.6, dopplerHz: 5000, azimuthDeg: 10, elevationDeg: 45, gain: 0.65 }
    - { delaySamples: 5.5, dopplerHz: 150, azimuthDeg: 30, elevationDeg: 50, gain: 0.6 }
    - { delaySamples: 6.4, dopplerHz: -1000, azimuthDeg: 0, elevationDeg: 35, gain: 0.5 }
  directPaths:
    - { delaySamples: 0.1, dopplerHz: 3000, angleDeg: -10, gain: 1 }
    - { delaySamples: 3.5, dopplerHz: -4500, angleDeg: 20, gain: 0.8 }
sweep:
  scene.snrDb: [-14, -2, 10]
trials: 40
seed: 1
keep: metrics
estimators:
  - { use: zc-sage, label: sage, refine: sage, paths: 6, directPaths: 2 }
  - { use: zc-sage, label: joint, paths: 6, directPaths: 2 }
metrics: [foundRate, surfaceRmse, directRmse]
