# Six paths from six symbols, and the channel projected by their Doppler shifts: the paper's figure 4.
name: ris-example2
rig: ../../rigs/ris-paper.yaml
procedure: ris-training
settings: { symbols: 6, directLink: none, efficiency: 0.5, heldOutPatterns: 0, scoreAfterSymbols: [10, 20, 40] }
scene:
  paths:
    - { delaySamples: 0.5, dopplerHz: 15000, azimuthDeg: -50, elevationDeg: 60, gain: 0.85 }
    - { delaySamples: 1.1, dopplerHz: -500, azimuthDeg: -25, elevationDeg: 40, gain: 0.8 }
    - { delaySamples: 1.8, dopplerHz: 50, azimuthDeg: 60, elevationDeg: 30, gain: 0.7 }
    - { delaySamples: 2.6, dopplerHz: 5000, azimuthDeg: 10, elevationDeg: 45, gain: 0.65 }
    - { delaySamples: 5.5, dopplerHz: 150, azimuthDeg: 30, elevationDeg: 50, gain: 0.6 }
    - { delaySamples: 6.4, dopplerHz: -1000, azimuthDeg: 0, elevationDeg: 35, gain: 0.5 }
sweep:
  scene.snrDb: [-20, -14, -2, 10]
trials: 60
seed: 1
keep: metrics
estimators: [{ use: zc-sage, paths: 6 }]
metrics: [foundRate, delayRmseSamples, dopplerRmseHz, azimuthRmseDeg, elevationRmseDeg, surfaceRmse]
