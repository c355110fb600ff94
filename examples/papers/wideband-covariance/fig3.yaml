# Fig. 3: the covariance of a flat channel, from 25 symbols a block.
name: wideband-covariance-fig3
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { subcarriers: 1, cyclicPrefixSamples: 0, scoredBlocks: 1 }
scene: { taps: 1 }
sweep:
  settings.blocks: [20, 60, 200]
  scene.snrDb: [0, 30]
trials: 100
estimators:
  - { use: covariance-genie, label: genie, data: known }
  - { use: covariance, label: comp, method: comp, paths: 15 }
  - { use: covariance, label: comp-paper, method: comp, paths: 15, gainFit: direct }
  - { use: covariance, label: music, method: music, paths: 15 }
  - { use: covariance, label: music-paper, method: music, paths: 15, select: largest, gainFit: ls }
  - { use: covariance, label: ss, method: ss, paths: 15 }
  - { use: covariance, label: ss-paper, method: ss, paths: 15, select: largest, gainFit: ls }
  - { use: covariance, label: ml, method: ml }
metrics: [covarianceNmse]
keep: metrics
