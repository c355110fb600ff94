# The fully digital scheme, on four paths and on a line of sight alone.
rig: ../../rigs/ideal-64-digital.yaml
procedure: issac
settings:
  heldOutBeams: 0
sweep:
  - { scene.paths: 4, estimators.issac.sources: 4 }
  - { scene.paths: 1, estimators.issac.sources: 1, estimators.issac.method: bartlett, estimators.issac.subarray: 64 }
trials: 1000
metrics: [nrmse]
keep: metrics
