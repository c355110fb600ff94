# Fig. 5: 70 paths, which is more than a block has symbols.
name: wideband-covariance-fig5
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { scoredBlocks: 1 }
scene: { paths: 70 }
sweep:
  settings.blocks: [20, 100, 200]
  scene.snrDb: [0, 30]
  settings.ruler.count: [25, 50]
trials: 15
estimators:
  - { use: covariance-genie, label: genie, data: known }
  - { use: covariance, label: ss, method: ss, paths: 70 }
  - { use: covariance, label: ss-paper, method: ss, paths: 70, select: largest, gainFit: ls }
metrics: [covarianceNmse]
keep: metrics
