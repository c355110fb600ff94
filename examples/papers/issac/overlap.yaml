# Beyond the paper: covariance reconstruction from groups of beams that overlap by half.
# Twice the steps with half the snapshots take the same air time as in angles.yaml.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  reconstruction: covariance
  advanceBeams: 2
  snapshots: 50
  baselinePilotLength: 0
  heldOutBeams: 0
sweep:
  scene.snrDb: [-20, -10, 0, 10]
trials: 500
estimators: [issac]
metrics: [pathAngleErrorDeg, missRate, nrmse]
keep: metrics
