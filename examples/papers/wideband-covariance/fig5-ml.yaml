# Fig. 5 for ML, which the paper leaves out. It has an experiment of its own because it is slow on long rulers.
name: wideband-covariance-fig5-ml
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { scoredBlocks: 1 }
scene: { paths: 70 }
sweep:
  settings.blocks: [20, 100, 200]
  scene.snrDb: [0, 30]
trials: 15
estimators:
  - { use: covariance, label: ml, method: ml }
metrics: [covarianceNmse]
keep: metrics
