# Fig. 7: the channel of all 200 elements from 25 symbols, with the paths found by MUSIC.
name: wideband-covariance-fig7
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
sweep:
  scene.snrDb: [-5, 0, 5, 10, 20]
trials: 40
estimators:
  - { use: wideband-channel, label: lmmse, method: lmmse, paths: 15 }
  - { use: wideband-channel, label: lmmse-paper, method: lmmse, paths: 15, select: largest, gainFit: ls }
  - { use: wideband-channel, label: dg, paths: 15 }
  - { use: wideband-channel, label: dg-paper, paths: 15, select: largest, gainFit: ls, dgFit: paper }
  - { use: wideband-channel, label: dg-eq42, paths: 15, dgFit: paper }
  - { use: wideband-channel, label: dg-true-paths, data: known }
metrics: [beamEfficiency]
keep: metrics
