# Fig. 6: the number of paths is known (15), counted from the eigenvalues, or guessed too high.
name: wideband-covariance-fig6
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { ruler: { count: 50 }, scoredBlocks: 1 }
sweep:
  scene.snrDb: [0, 10, 30]
trials: 20
estimators:
  - { use: covariance, label: music, method: music, paths: 15 }
  - { use: covariance, label: music-counted, method: music }
  - { use: covariance, label: music-20, method: music, paths: 20 }
  - { use: covariance, label: ss, method: ss, paths: 15 }
  - { use: covariance, label: ss-counted, method: ss }
metrics: [covarianceNmse, anglesFound]
keep: metrics
