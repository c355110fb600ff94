# Each phase shifter has a fixed gain error of its own, so the 199 elements that should be silent leak.
# Null symbols measure that leak, and it is taken from the other symbols.
name: wideband-covariance-gain-errors
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { scoredBlocks: 2 }
sweep:
  devices.array.twin.shifterGainErrorDb: [0, 0.1, 0.25, 0.5, 1]
  settings.nullSymbols: [0, 4]
trials: 10
estimators:
  - { use: covariance, label: music, paths: 15 }
  - { use: wideband-channel, label: dg, paths: 15 }
metrics: [covarianceNmse, beamEfficiency]
keep: metrics
