# Fig. 4: the covariance on 16 subcarriers, from 50 symbols a block. With a fixed ruler, DCOMP is COMP.
name: wideband-covariance-fig4
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { ruler: { count: 50 }, scoredBlocks: 1 }
sweep:
  settings.blocks: [20, 100]
  scene.snrDb: [0, 30]
trials: 30
estimators:
  - { use: covariance-genie, label: genie, data: known }
  - { use: covariance, label: comp, method: comp, paths: 15 }
  - { use: covariance, label: music, method: music, paths: 15 }
  - { use: covariance, label: music-paper, method: music, paths: 15, select: largest, gainFit: ls }
  - { use: covariance, label: ss, method: ss, paths: 15 }
  - { use: covariance, label: ss-paper, method: ss, paths: 15, select: largest, gainFit: ls }
metrics: [covarianceNmse]
keep: metrics
