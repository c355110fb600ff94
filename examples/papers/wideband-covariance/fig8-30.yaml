# Fig. 8 with 30 paths: the channel from 25 symbols, with the paths found after spatial smoothing.
name: wideband-covariance-fig8-30
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
scene: { paths: 30 }
sweep:
  scene.snrDb: [-5, 10, 20]
trials: 15
estimators:
  - { use: wideband-channel, label: lmmse-paper, identifyBy: ss, paths: 30, method: lmmse, select: largest, gainFit: ls }
  - { use: wideband-channel, label: dg, identifyBy: ss, paths: 30 }
  - { use: wideband-channel, label: dg-paper, identifyBy: ss, paths: 30, select: largest, gainFit: ls, dgFit: paper }
  - { use: wideband-channel, label: dg-true-paths, data: known }
metrics: [beamEfficiency]
keep: metrics
